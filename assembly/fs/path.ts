/** Putting a call's paths in the request. */
import { EBADF, EFAULT, ENAMETOOLONG, Errno, OK } from "../abi/errno";
import { AT_FDCWD, PATH_MAX } from "../abi/file";
import { OpenFile } from "../fd/open-file";
import { Pointer, user } from "../guest/memory";
import { current } from "../task/current";
import { FifoEnd } from "./fifo";
import { asHostFile, HostFile } from "./host-file";
import { FIRST_DIRECTORY, Handle, pathAt, pathBytes, request } from "./request";

const SLASH = 0x2f;

/** The host's half of an open file, if it has one. */
export function nodeOf(file: OpenFile): HostFile | null {
  return file instanceof FifoEnd ? changetype<FifoEnd>(file).node : asHostFile(file);
}

export function workingDirectory(): Handle {
  const directory = changetype<HostFile | null>(current.process.workingDirectory);
  return directory ? directory.handle : FIRST_DIRECTORY;
}

/** Says where the path that is already in the buffer starts. An absolute one ignores `directory`. */
export function startPath(index: u32, directory: i32, length: u32, isConfined: bool = false): Errno {
  const path = pathAt(index);
  path.length = length;
  path.directory = workingDirectory();
  request.isConfined = i32(isConfined);
  if (!isConfined && (directory == AT_FDCWD || (length && load<u8>(pathBytes(index)) == SLASH))) return OK;
  const file = current.descriptors.get(directory);
  if (!file) return EBADF;
  const node = nodeOf(file);
  path.directory = node ? node.handle : ~directory;
  return OK;
}

/** Takes a C string. */
export function takePath(index: u32, directory: i32, path: Pointer): Errno {
  const length = user.readString(pathBytes(index), path, PATH_MAX);
  return length < 0 ? length : startPath(index, directory, length);
}

/** Takes a WASI string. */
export function takeWasiPath(index: u32, directory: i32, path: Pointer, length: u32): Errno {
  if (length >= u32(PATH_MAX)) return ENAMETOOLONG;
  return user.read(pathBytes(index), path, length) ? EFAULT : startPath(index, directory, length, true);
}
