/**
 * The names of AF_UNIX sockets. A node holds nothing but a key, which is positive and which no other node gets,
 * so the socket that was bound to it is found by that key. The path is `length` bytes of kernel memory.
 */
import { EADDRINUSE, EEXIST } from "../abi/errno";
import { AT_FDCWD, S_IFSOCK } from "../abi/file";
import { startPath } from "./path";
import { askOfPaths, Operation, pathBytes, request } from "./request";

function setPath(path: usize, length: u32): void {
  memory.copy(pathBytes(0), path, length);
  startPath(0, AT_FDCWD, length);
}

/** For `bind`. Returns the new node's key, or an errno. */
export function createSocketNode(path: usize, length: u32): i32 {
  setPath(path, length);
  const error = askOfPaths(Operation.Make, S_IFSOCK | 0o777);
  if (error == EEXIST) return EADDRINUSE;
  return error ? error : request.key;
}

/** For `connect` and `sendto`. Returns the key or an errno, which is ECONNREFUSED for a file of another type. */
export function findSocketNode(path: usize, length: u32): i32 {
  setPath(path, length);
  return askOfPaths(Operation.FindSocket);
}
