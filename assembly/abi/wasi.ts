/** WASI preview 1: its numbers, and how Linux's map to them. */
import { EINTR, ERESTART, Errno } from "./errno";
import { S_IFCHR, S_IFDIR, S_IFLNK, S_IFMT, S_IFREG, S_IFSOCK } from "./file";

/** Linux's number for each WASI errno, in WASI's order. */
const LINUX_ERRNOS = memory.data<u8>([
  0, 7, 13, 98, 99, 97, 11, 114, 9, 74, 16, 125, 10, 103, 111, 104, 35, 89, 33, 122, 17, 14, 27, 113, 43, 84, 115, 4,
  22, 5, 106, 21, 40, 24, 31, 90, 72, 36, 100, 102, 101, 23, 105, 19, 2, 8, 37, 67, 12, 42, 92, 28, 38, 107, 20, 39,
  131, 88, 95, 25, 6, 75, 130, 1, 32, 71, 93, 91, 34, 30, 29, 3, 116, 110, 26, 18,
]);
const ERRNO_COUNT = 76;
const WASI_EIO = 29;

/** WASI's result for a call that returned `result`. */
export function wasiErrno(result: Errno): i32 {
  if (result >= 0) return 0;
  const wanted = -(result == ERESTART ? EINTR : result);
  for (let errno = 1; errno < ERRNO_COUNT; errno++) {
    if (i32(load<u8>(LINUX_ERRNOS + errno)) == wanted) return errno;
  }
  return WASI_EIO;
}

/** WASI has no type for a pipe or an anonymous inode: they are "unknown". */
export function wasiFileType(mode: u32): u32 {
  const type = mode & S_IFMT;
  if (type == S_IFCHR) return 2;
  if (type == S_IFDIR) return 3;
  if (type == S_IFREG) return 4;
  if (type == S_IFSOCK) return 6;
  return type == S_IFLNK ? 7 : 0;
}

export const FDFLAG_APPEND = 1;
export const FDFLAG_NONBLOCK = 4;
/** DSYNC and SYNC, which no file tells apart. */
export const FDFLAGS_SYNC = 2 | 16;

export const RIGHT_READ: u64 = 1 << 1;
export const RIGHT_SEEK: u64 = 1 << 2;
export const RIGHT_TELL: u64 = 1 << 5;
export const RIGHT_WRITE: u64 = 1 << 6;
/** By path and by descriptor. */
export const RIGHTS_SET_SIZE: u64 = (1 << 19) | (1 << 22);
export const ALL_RIGHTS: u64 = (1 << 30) - 1;

/** The four clock ids are Linux's first four. */
export const WASI_CLOCK_COUNT: u32 = 4;
