/** WASI's calls on files and paths, in terms of Linux's. */
import { EBADF, EFAULT, EINVAL, ENAMETOOLONG, ENOTDIR, Errno } from "../../abi/errno";
import {
  AT_EMPTY_PATH,
  AT_REMOVEDIR,
  AT_SYMLINK_FOLLOW,
  AT_SYMLINK_NOFOLLOW,
  O_APPEND,
  O_CREAT,
  O_DIRECTORY,
  O_DSYNC,
  O_EXCL,
  O_NOFOLLOW,
  O_NONBLOCK,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  S_IFDIR,
  STAT_BYTES,
  Stat,
  UTIME_NOW,
  UTIME_OMIT,
} from "../../abi/file";
import { SECOND } from "../../abi/time";
import { FDFLAG_APPEND, FDFLAG_NONBLOCK, FDFLAGS_SYNC, RIGHT_READ, RIGHT_WRITE } from "../../abi/wasi";
import { stage } from "../../base/staging";
import { asHostFile } from "../../fs/host-file";
import { openPath, statPath } from "../../fs/open";
import { startPath, takeWasiPath } from "../../fs/path";
import { ask, askOfPaths, BUFFER_BYTES, Operation, request, TIMES } from "../../fs/request";
import { Pointer, user } from "../../guest/memory";
import { current, wrongFile } from "../../task/current";
import { sys_fadvise64, sys_fallocate, sys_fsync, sys_ftruncate } from "../files";
import { copyAnswer } from "../paths";
import { storeCount, writeFilestat } from "./descriptors";

const LOOKUP_FOLLOW = 1;
const OFLAG_CREAT = 1;
const OFLAG_DIRECTORY = 2;
const OFLAG_EXCL = 4;
const OFLAG_TRUNC = 8;
/** For the access time. The next two bits are for the modification time. */
const TIME_GIVEN = 1;
const TIME_NOW = 2;
const PREOPEN_DIRECTORY: u64 = 0;
const PREOPEN_OTHER: u64 = 1;
const SLASH = 0x2f;

function onPath(operation: Operation, fd: i32, path: Pointer, length: u32, first: i32, second: i32 = 0): i32 {
  const error = takeWasiPath(0, fd, path, length);
  return error ? error : askOfPaths(operation, first, second);
}

function atFlags(lookup: i32): i32 {
  return lookup & LOOKUP_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW;
}

function isPreopen(fd: i32): bool {
  const file = asHostFile(current.descriptors.get(fd));
  return file != null && file.isPreopen;
}

/** A library stops looking at the first EBADF, so an inherited descriptor below the preopen must not give that. */
export function wasi_fd_prestat_get(fd: i32, address: Pointer): Errno {
  for (let next = fd; fd > 2 && current.descriptors.get(next); next++) {
    if (isPreopen(next))
      return user.write64(address, (next == fd ? PREOPEN_DIRECTORY : PREOPEN_OTHER) | (u64(1) << 32));
  }
  return EBADF;
}

export function wasi_fd_prestat_dir_name(fd: i32, name: Pointer, capacity: u32): Errno {
  if (!isPreopen(fd)) return EBADF;
  if (!capacity) return ENAMETOOLONG;
  if (!user.holds(name, 1)) return EFAULT;
  user.store8(name, SLASH);
  return 0;
}

export function wasi_path_open(
  fd: i32,
  lookup: i32,
  path: Pointer,
  length: u32,
  how: i32,
  rights: u64,
  _inherited: u64,
  status: i32,
  opened: Pointer,
): Errno {
  if (!user.holds(opened, 4)) return EFAULT;
  let flags = lookup & LOOKUP_FOLLOW ? 0 : O_NOFOLLOW;
  if (rights & RIGHT_WRITE) flags |= rights & RIGHT_READ ? O_RDWR : O_WRONLY;
  if (how & OFLAG_CREAT) flags |= O_CREAT;
  if (how & OFLAG_DIRECTORY) flags |= O_DIRECTORY;
  if (how & OFLAG_EXCL) flags |= O_EXCL;
  if (how & OFLAG_TRUNC) flags |= O_TRUNC;
  if (status & FDFLAG_APPEND) flags |= O_APPEND;
  if (status & FDFLAG_NONBLOCK) flags |= O_NONBLOCK;
  if (status & FDFLAGS_SYNC) flags |= O_DSYNC;
  const error = takeWasiPath(0, fd, path, length);
  return error ? error : storeCount(openPath(flags, 0o666), opened);
}

export function wasi_path_filestat_get(fd: i32, lookup: i32, path: Pointer, length: u32, address: Pointer): Errno {
  const status = stage<Stat>(STAT_BYTES);
  let error = takeWasiPath(0, fd, path, length);
  if (!error) error = statPath(atFlags(lookup), status);
  return error ? error : writeFilestat(address, status);
}

export function wasi_path_create_directory(fd: i32, path: Pointer, length: u32): Errno {
  return onPath(Operation.Make, fd, path, length, S_IFDIR | 0o777);
}

export function wasi_path_remove_directory(fd: i32, path: Pointer, length: u32): Errno {
  return onPath(Operation.Remove, fd, path, length, AT_REMOVEDIR);
}

export function wasi_path_unlink_file(fd: i32, path: Pointer, length: u32): Errno {
  return onPath(Operation.Remove, fd, path, length, 0);
}

export function wasi_path_rename(
  fd: i32,
  path: Pointer,
  length: u32,
  newFd: i32,
  newPath: Pointer,
  newLength: u32,
): Errno {
  const error = takeWasiPath(1, newFd, newPath, newLength);
  return error ? error : onPath(Operation.Rename, fd, path, length, 0);
}

export function wasi_path_link(
  fd: i32,
  lookup: i32,
  path: Pointer,
  length: u32,
  newFd: i32,
  newPath: Pointer,
  newLength: u32,
): Errno {
  const error = takeWasiPath(1, newFd, newPath, newLength);
  return error ? error : onPath(Operation.Link, fd, path, length, lookup & LOOKUP_FOLLOW ? AT_SYMLINK_FOLLOW : 0);
}

export function wasi_path_symlink(text: Pointer, textLength: u32, fd: i32, path: Pointer, length: u32): Errno {
  const error = takeWasiPath(1, fd, text, textLength);
  return error ? error : onPath(Operation.Symlink, fd, path, length, 0);
}

export function wasi_path_readlink(
  fd: i32,
  path: Pointer,
  length: u32,
  buffer: Pointer,
  capacity: u32,
  used: Pointer,
): Errno {
  if (!user.holds(used, 4)) return EFAULT;
  return storeCount(copyAnswer(onPath(Operation.ReadLink, fd, path, length, 0), buffer, capacity), used);
}

/** Asking for a time and for now as well makes a timespec that the host refuses. */
function putTime(address: usize, time: u64, which: i32): void {
  let nanoseconds = which & TIME_NOW ? UTIME_NOW : UTIME_OMIT;
  if (which & TIME_GIVEN) nanoseconds = which & TIME_NOW ? -1 : i32(time % SECOND);
  store<u64>(address, time / SECOND);
  store<i32>(address, nanoseconds, 8);
}

function setTimes(flags: i32, accessed: u64, modified: u64, which: i32): Errno {
  putTime(TIMES, accessed, which);
  putTime(TIMES + 16, modified, which >> 2);
  return askOfPaths(Operation.SetTimes, flags, 1);
}

export function wasi_path_filestat_set_times(
  fd: i32,
  lookup: i32,
  path: Pointer,
  length: u32,
  accessed: u64,
  modified: u64,
  which: i32,
): Errno {
  const error = takeWasiPath(0, fd, path, length);
  return error ? error : setTimes(atFlags(lookup), accessed, modified, which);
}

export function wasi_fd_filestat_set_times(fd: i32, accessed: u64, modified: u64, which: i32): Errno {
  const error = startPath(0, fd, 0, true);
  return error ? error : setTimes(AT_EMPTY_PATH, accessed, modified, which);
}

export function wasi_fd_filestat_set_size(fd: i32, size: i64): Errno {
  return sys_ftruncate(fd, size);
}

/** Only a full buffer says that there is more, so one larger than the kernel's is filled in several steps. */
export function wasi_fd_readdir(fd: i32, buffer: Pointer, capacity: u32, cookie: i64, used: Pointer): Errno {
  const file = current.descriptors.get(fd);
  const directory = asHostFile(file);
  if (!directory) return wrongFile(file, ENOTDIR);
  if (!user.holds(used, 4)) return EFAULT;
  if (cookie < 0) return EINVAL;
  let done: u32 = 0;
  for (let position = cookie; done < capacity; position = request.position) {
    const length = copyAnswer(
      i32(ask(Operation.ReadDirectory, directory.handle, position, capacity - done, 1)),
      buffer + done,
      BUFFER_BYTES,
    );
    if (length < 0) return length;
    if (!length) break;
    done += length;
  }
  return storeCount(done, used);
}

export function wasi_fd_allocate(fd: i32, offset: i64, length: i64): Errno {
  return sys_fallocate(fd, 0, offset, length);
}

export function wasi_fd_advise(fd: i32, offset: i64, length: i64, advice: i32): Errno {
  return sys_fadvise64(fd, offset, length, advice);
}

export function wasi_fd_sync(fd: i32): Errno {
  return sys_fsync(fd);
}

export function wasi_fd_datasync(fd: i32): Errno {
  return sys_fsync(fd);
}
