import { EAGAIN, EBADF, EINVAL, ESPIPE, Errno, PARKED } from "../abi/errno";
import { SEEK_HOLE } from "../abi/file";
import { READABLE, WRITABLE } from "../abi/poll";
import { OpenFile } from "../fd/open-file";
import { Pointer } from "../guest/memory";
import { AT_FILE_OFFSET, transfer } from "../guest/transfer";
import { blockOnFile, fileOfCall, mayBlock } from "../task/block";
import { current } from "../task/current";

export function sys_read(fd: i32, buffer: Pointer, count: u32): i32 {
  const file = inline.always(fileOfCall(fd));
  if (!file || !file.isReadable) return EBADF;
  const error = transfer.ofBuffer(buffer, count);
  return error ? refuse(file, false, error) : inline.always(readFile(file));
}

export function sys_write(fd: i32, buffer: Pointer, count: u32): i32 {
  const file = inline.always(fileOfCall(fd));
  if (!file || !file.isWritable) return EBADF;
  const error = transfer.ofBuffer(buffer, count);
  return error ? refuse(file, true, error) : inline.always(writeFile(file));
}

export function sys_readv(fd: i32, iov: Pointer, count: i32): i32 {
  return transferData(fd, false, true, iov, count, AT_FILE_OFFSET);
}

export function sys_writev(fd: i32, iov: Pointer, count: i32): i32 {
  return transferData(fd, true, true, iov, count, AT_FILE_OFFSET);
}

export function sys_pread64(fd: i32, buffer: Pointer, count: u32, offset: i64): i32 {
  return offset < 0 ? EINVAL : transferData(fd, false, false, buffer, count, offset);
}

export function sys_pwrite64(fd: i32, buffer: Pointer, count: u32, offset: i64): i32 {
  return offset < 0 ? EINVAL : transferData(fd, true, false, buffer, count, offset);
}

export function sys_preadv(fd: i32, iov: Pointer, count: i32, offset: i64): i32 {
  return offset < 0 ? EINVAL : transferData(fd, false, true, iov, count, offset);
}

export function sys_pwritev(fd: i32, iov: Pointer, count: i32, offset: i64): i32 {
  return offset < 0 ? EINVAL : transferData(fd, true, true, iov, count, offset);
}

export function sys_lseek(fd: i32, offset: i64, whence: i32): i64 {
  const file = current.descriptors.get(fd);
  if (!file) return EBADF;
  return u32(whence) > u32(SEEK_HOLE) ? EINVAL : file.seek(offset, whence);
}

function transferData(fd: i32, isWrite: bool, isVector: bool, data: Pointer, count: u32, position: i64): i32 {
  const file = fileOfCall(fd);
  if (!file) return EBADF;
  if (position != AT_FILE_OFFSET && !file.hasPositions()) return ESPIPE;
  if (isWrite ? !file.isWritable : !file.isReadable) return EBADF;
  const error = isVector ? transfer.ofVector(data, count) : transfer.ofBuffer(data, count);
  if (error || (isVector && transfer.remaining == 0)) return refuse(file, isWrite, error);
  transfer.position = position;
  return isWrite ? writeFile(file) : readFile(file);
}

/** The result of a call that does not reach the file, for a bad buffer or an empty vector. */
function refuse(file: OpenFile, isWrite: bool, error: Errno): Errno {
  return file.hasTransfer(isWrite) ? error : EINVAL;
}

function readFile(file: OpenFile): i32 {
  const result = file.read(transfer);
  return result == EAGAIN && mayBlock(file) ? blockOnFile(file, READABLE, true) : result;
}

/** Writes all of `transfer`. If it cannot, the bytes that were written count, and the error is dropped. */
function writeFile(file: OpenFile): i32 {
  let done = current.wait.progress;
  if (done) transfer.skip(done);
  let result: i32;
  do {
    result = file.write(transfer);
    done += max(result, 0);
  } while (result > 0 && transfer.remaining && file.continuesShortWrites());
  if (result == EAGAIN && mayBlock(file)) {
    result = blockOnFile(file, WRITABLE);
    current.wait.progress = done;
  }
  return done && result != PARKED ? done : result;
}
