/**
 * How the kernel asks for files. Names and contents live with the host (host/files), which loads them only for guests
 * that use them. The kernel keeps what belongs to a process: descriptors, offsets and the working directory.
 *
 *   request -> | FileRequest | first path | second path | times | ...                      |
 *                            | BUFFER, which then carries file data or the call's result  |
 */
import { EFBIG } from "../abi/errno";
import { PATH_MAX } from "../abi/file";
import { RLIM_INFINITY, RLIMIT_FSIZE } from "../abi/process";
import { SIGXFSZ } from "../abi/signal";
import { close_file, file_call, reserve_stack } from "../host";
import { signalCaller } from "../signal/send";
import { cpu } from "../task/cpu";
import { current } from "../task/current";
import { Realm } from "../task/realm";

/** In the order of `OPERATIONS` in host/files/operations.ts, which says what each one takes. */
export const enum Operation {
  Read,
  Write,
  Size,
  Truncate,
  Allocate,
  Sync,
  ReadDirectory,
  PathOf,
  Open,
  Stat,
  Access,
  Make,
  Remove,
  Rename,
  Link,
  Symlink,
  ReadLink,
  SetTimes,
  SetPermissions,
  SetOwner,
  FindSocket,
}

/** The host's name for an open file. */
export type Handle = i32;
/** The root of the caller's realm. */
export const ROOT: Handle = 0;
/** The directory that the realm's first process started in. */
export const FIRST_DIRECTORY: Handle = 1;

/** A call into a WASI runtime takes about as long as this many simple calls. */
const CALL_COST: u32 = 32;

/** One of a call's paths. Its bytes are in the buffer. */
@unmanaged
export class Path {
  /** Where it starts. `~fd` for a descriptor that is no file of the host's. */
  directory: Handle;
  length: u32;
}

/** host/files/request.ts has the same layout. */
@unmanaged
class FileRequest {
  private firstStorage: u64;
  private secondStorage: u64;
  maxFileSize: f64;
  realm: Realm;
  pid: i32;
  umask: u32;
  uid: u32;
  gid: u32;
  /** WASI's rule: the paths may not leave their directories. */
  isConfined: i32;

  // Results.
  /** The `S_IFMT` bits of what was opened; 0 for one of the caller's own descriptors. */
  type: u32;
  /** The number of that descriptor, or else a number that no other file has. */
  key: i32;
  /** Of the next entry of a directory. */
  position: i32;
}

export const BUFFER_BYTES: u32 = 64 * 1024;
const HEADER_BYTES = 64;
const STORAGE = memory.data(HEADER_BYTES + BUFFER_BYTES, 16);

export const request = changetype<FileRequest>(STORAGE);
export const BUFFER = STORAGE + HEADER_BYTES;
/** Two timespecs. */
export const TIMES = BUFFER + 2 * PATH_MAX;

/** Says in the request who the caller is. Returns its address. */
export function identifyCaller(): usize {
  const process = current.process;
  request.maxFileSize = f64(process.limit(RLIMIT_FSIZE).soft);
  request.realm = process.realm;
  request.pid = process.pid;
  request.umask = process.umask;
  request.uid = process.uid.effective;
  request.gid = process.gid.effective;
  return STORAGE;
}

/** Makes a request for the caller, and returns a count or an errno. */
export function ask(operation: Operation, handle: Handle, first: i64 = 0, second: i64 = 0, third: i32 = 0): i64 {
  reserve_stack();
  const result = i64(file_call(identifyCaller(), operation, handle, f64(first), f64(second), third));
  cpu.spend(CALL_COST);
  if (result == EFBIG && current.process.limit(RLIMIT_FSIZE).soft != RLIM_INFINITY) signalCaller(SIGXFSZ);
  return result;
}

/** Makes a request about the paths that have been put in the buffer. */
export function askOfPaths(operation: Operation, first: i32 = 0, second: i32 = 0, third: i32 = 0): i32 {
  return i32(ask(operation, ROOT, first, second, third));
}

/** May happen in the middle of any change. */
export function closeHandle(handle: Handle): void {
  if (handle > FIRST_DIRECTORY) close_file(handle);
}

/** `index` is 0 or 1. */
export function pathAt(index: u32): Path {
  return changetype<Path>(STORAGE + index * offsetof<Path>());
}

export function pathBytes(index: u32): usize {
  return BUFFER + index * PATH_MAX;
}
