/** Calls on the descriptor of a file or a directory. */
import { EAGAIN, EBADF, EFAULT, EINVAL, ENODEV, ENOTDIR, EOPNOTSUPP, ESPIPE, Errno, OK, PARKED } from "../abi/errno";
import {
  FALLOC_FL_COLLAPSE_RANGE,
  FALLOC_FL_INSERT_RANGE,
  FALLOC_FL_KEEP_SIZE,
  FALLOC_FL_PUNCH_HOLE,
  FALLOC_FL_ZERO_RANGE,
  MAX_TRANSFER,
  O_APPEND,
  S_IFDIR,
} from "../abi/file";
import { POLLOUT } from "../abi/poll";
import { share } from "../base/shared";
import { OpenFile } from "../fd/open-file";
import { PipeEnd } from "../files/pipe";
import { asHostFile } from "../fs/host-file";
import { ask, Operation, request } from "../fs/request";
import { sendBytes } from "../fs/sendfile";
import { Pointer, user } from "../guest/memory";
import { blockOnFile, fileOfCall, mayBlock, renewTimeout } from "../task/block";
import { current, openedFile } from "../task/current";
import { copyAnswer } from "./paths";

const POSIX_FADV_NOREUSE: u32 = 5;

export function sys_getdents64(fd: i32, entries: Pointer, count: u32): i32 {
  const file = openedFile(fd);
  if (!file) return EBADF;
  const directory = asHostFile(file);
  if (!directory) return ENOTDIR;
  const length = ask(Operation.ReadDirectory, directory.handle, directory.offset, count);
  const result = copyAnswer(i32(length), entries, count);
  if (result > 0) directory.offset = request.position;
  return result;
}

export function sys_ftruncate(fd: i32, length: i64): Errno {
  if (length < 0) return EINVAL;
  const file = openedFile(fd);
  if (!file) return EBADF;
  const regular = asHostFile(file);
  return regular && file.isWritable ? i32(ask(Operation.Truncate, regular.handle, length)) : EINVAL;
}

export function sys_fsync(fd: i32): Errno {
  const file = openedFile(fd);
  if (!file) return EBADF;
  const stored = asHostFile(file);
  return stored ? i32(ask(Operation.Sync, stored.handle)) : EINVAL;
}

export function sys_fdatasync(fd: i32): Errno {
  return sys_fsync(fd);
}

/** No backend can use the advice. */
export function sys_fadvise64(fd: i32, _offset: i64, length: i64, advice: i32): Errno {
  const file = openedFile(fd);
  if (!file) return EBADF;
  if (file instanceof PipeEnd) return ESPIPE;
  return length < 0 || u32(advice) > POSIX_FADV_NOREUSE ? EINVAL : OK;
}

function isFallocateMode(mode: i32): bool {
  if (!(mode & ~(FALLOC_FL_KEEP_SIZE | FALLOC_FL_ZERO_RANGE))) return true;
  if (mode == (FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE)) return true;
  return mode == FALLOC_FL_COLLAPSE_RANGE || mode == FALLOC_FL_INSERT_RANGE;
}

export function sys_fallocate(fd: i32, mode: i32, offset: i64, length: i64): Errno {
  const file = openedFile(fd);
  if (!file) return EBADF;
  if (offset < 0 || length <= 0) return EINVAL;
  if (!isFallocateMode(mode)) return EOPNOTSUPP;
  if (!file.isWritable) return EBADF;
  const regular = asHostFile(file);
  if (regular) return i32(ask(Operation.Allocate, regular.handle, offset, length, mode));
  return file instanceof PipeEnd ? ESPIPE : ENODEV;
}

/** The offset moves with each attempt, and `progress` only counts what the call will return. */
export function sys_sendfile(destinationFd: i32, sourceFd: i32, offset: Pointer, count: u32): i32 {
  if (offset && !user.holds(offset, 8)) return EFAULT;
  const wait = current.wait;
  const input = wait.held ? changetype<OpenFile>(wait.held) : openedFile(sourceFd);
  if (!input || !input.isReadable) return EBADF;
  const source = asHostFile(input);
  if (offset && !source) return ESPIPE;
  let position = offset ? i64(user.load64(offset)) : source ? source.offset : 0;
  if (position < 0 || i32(count) < 0) return EINVAL;
  const destination = fileOfCall(destinationFd);
  if (!destination || !destination.isWritable) return EBADF;
  if (!source || source.type == S_IFDIR) return EINVAL;
  if (destination.flags & O_APPEND && !(destination instanceof PipeEnd)) return EINVAL;

  let done = wait.progress;
  let result: i32;
  do {
    result = sendBytes(destination, source, position, min(count, MAX_TRANSFER) - done);
    if (result <= 0) break;
    done += result;
    renewTimeout();
    position += result;
    if (offset) user.store64(offset, position);
    else source.offset = position;
    // As on Linux, a pipe takes what fits and no more.
  } while (destination.continuesShortWrites() && !(destination instanceof PipeEnd));
  if (result == EAGAIN && mayBlock(destination)) result = blockOnFile(destination, POLLOUT);
  if (result != PARKED) return done ? done : result;
  wait.progress = done;
  // Like the destination, it outlives its descriptor.
  if (!wait.held) wait.held = share(source);
  return PARKED;
}
