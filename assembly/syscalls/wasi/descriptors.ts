import { EBADF, EFAULT, EINVAL, EISDIR, EOPNOTSUPP, Errno, OK } from "../../abi/errno";
import {
  F_SETFL,
  O_APPEND,
  O_DSYNC,
  O_NONBLOCK,
  S_IFDIR,
  S_IFMT,
  SEEK_CUR,
  SEEK_END,
  STAT_BYTES,
  Stat,
} from "../../abi/file";
import { SECOND } from "../../abi/time";
import {
  ALL_RIGHTS,
  FDFLAG_APPEND,
  FDFLAG_NONBLOCK,
  FDFLAGS_SYNC,
  RIGHT_READ,
  RIGHT_SEEK,
  RIGHT_TELL,
  RIGHT_WRITE,
  RIGHTS_SET_SIZE,
  wasiFileType,
} from "../../abi/wasi";
import { stage } from "../../base/staging";
import { asHostFile } from "../../fs/host-file";
import { Pointer, user } from "../../guest/memory";
import { current } from "../../task/current";
import { sys_close, sys_dup2, sys_fcntl } from "../descriptors";
import { sys_lseek, sys_preadv, sys_pwritev, sys_readv, sys_writev } from "../read-write";

const FDSTAT_BYTES: u32 = 24;
const FILESTAT_BYTES: u32 = 64;

/** Stores the count that a call returned. `address` was checked before the call, so that no data is lost. */
export function storeCount(result: i32, address: Pointer): Errno {
  if (result >= 0) user.store32(address, result);
  return result;
}

export function writeFilestat(address: Pointer, status: Stat): Errno {
  if (!user.holds(address, FILESTAT_BYTES)) return EFAULT;
  user.store128(address, status.device, status.inode);
  user.store128(address + 16, wasiFileType(status.mode), status.links);
  user.store128(address + 32, status.size, status.accessedSeconds * SECOND + status.accessedNanoseconds);
  user.store64(address + 48, status.modifiedSeconds * SECOND + status.modifiedNanoseconds);
  user.store64(address + 56, status.changedSeconds * SECOND + status.changedNanoseconds);
  return OK;
}

export function wasi_fd_read(fd: i32, iov: Pointer, count: i32, done: Pointer): Errno {
  return user.holds(done, 4) ? storeCount(sys_readv(fd, iov, count), done) : EFAULT;
}

export function wasi_fd_write(fd: i32, iov: Pointer, count: i32, done: Pointer): Errno {
  return user.holds(done, 4) ? storeCount(sys_writev(fd, iov, count), done) : EFAULT;
}

export function wasi_fd_pread(fd: i32, iov: Pointer, count: i32, offset: i64, done: Pointer): Errno {
  return user.holds(done, 4) ? storeCount(sys_preadv(fd, iov, count, offset), done) : EFAULT;
}

export function wasi_fd_pwrite(fd: i32, iov: Pointer, count: i32, offset: i64, done: Pointer): Errno {
  return user.holds(done, 4) ? storeCount(sys_pwritev(fd, iov, count, offset), done) : EFAULT;
}

export function wasi_fd_seek(fd: i32, offset: i64, whence: i32, address: Pointer): Errno {
  if (!user.holds(address, 8)) return EFAULT;
  // WASI reads a directory by cookie, and gives it no offset.
  const file = asHostFile(current.descriptors.get(fd));
  if (file && file.type == S_IFDIR) return EISDIR;
  const position = u32(whence) > u32(SEEK_END) ? EINVAL : sys_lseek(fd, offset, whence);
  return position < 0 ? i32(position) : user.write64(address, position);
}

export function wasi_fd_tell(fd: i32, address: Pointer): Errno {
  return wasi_fd_seek(fd, 0, SEEK_CUR, address);
}

export function wasi_fd_close(fd: i32): Errno {
  return sys_close(fd);
}

export function wasi_fd_renumber(fd: i32, target: i32): Errno {
  const result = current.descriptors.get(target) ? sys_dup2(fd, target) : EBADF;
  return result < 0 || fd == target ? result : sys_close(fd);
}

export function wasi_fd_fdstat_get(fd: i32, address: Pointer): Errno {
  const file = current.descriptors.get(fd);
  if (!file) return EBADF;
  if (!user.holds(address, FDSTAT_BYTES)) return EFAULT;
  const status = stage<Stat>(STAT_BYTES);
  const error = file.stat(status);
  if (error) return error;
  let flags = (file.flags & O_APPEND ? FDFLAG_APPEND : 0) | (file.isNonBlocking ? FDFLAG_NONBLOCK : 0);
  if (file.flags & O_DSYNC) flags |= FDFLAGS_SYNC;
  let rights = ALL_RIGHTS;
  if (!file.isReadable) rights &= ~RIGHT_READ;
  if (!file.isWritable) rights &= ~RIGHT_WRITE;
  if (!file.hasPositions()) rights &= ~(RIGHT_SEEK | RIGHT_TELL);
  if ((status.mode & S_IFMT) == S_IFDIR) rights &= ~(RIGHT_SEEK | RIGHT_TELL | RIGHTS_SET_SIZE);
  user.store128(address, wasiFileType(status.mode) | (flags << 16), rights);
  user.store64(address + 16, ALL_RIGHTS);
  return OK;
}

export function wasi_fd_fdstat_set_flags(fd: i32, flags: i32): Errno {
  return sys_fcntl(fd, F_SETFL, (flags & FDFLAG_APPEND ? O_APPEND : 0) | (flags & FDFLAG_NONBLOCK ? O_NONBLOCK : 0));
}

/** Rights follow from the access mode and cannot be narrowed. */
export function wasi_fd_fdstat_set_rights(fd: i32, _base: u64, _inheriting: u64): Errno {
  return current.descriptors.get(fd) ? EOPNOTSUPP : EBADF;
}

export function wasi_fd_filestat_get(fd: i32, address: Pointer): Errno {
  const file = current.descriptors.get(fd);
  if (!file) return EBADF;
  const status = stage<Stat>(STAT_BYTES);
  const error = file.stat(status);
  return error ? error : writeFilestat(address, status);
}
