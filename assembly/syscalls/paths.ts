/** Calls that take a path. The host checks their flags, as it gives them their meaning. */
import { EBADF, EINVAL, ENOMEM, ENOTDIR, EPERM, ERANGE, Errno, OK } from "../abi/errno";
import { AT_EMPTY_PATH, AT_FDCWD, O_DIRECTORY, O_PATH, S_IFDIR, S_IFMT, STAT_BYTES, Stat } from "../abi/file";
import { drop, share } from "../base/shared";
import { stage } from "../base/staging";
import { createFile } from "../fd/open-file";
import { HostFile } from "../fs/host-file";
import { attach, openPath, statPath } from "../fs/open";
import { nodeOf, startPath, takePath, workingDirectory } from "../fs/path";
import { ask, askOfPaths, BUFFER, Operation, TIMES } from "../fs/request";
import { Pointer, user } from "../guest/memory";
import { reserve_stack_ahead } from "../host";
import { current, openedFile, wrongFile } from "../task/current";

const TWO_TIMESPECS: u32 = 32;

function onPath(operation: Operation, directory: i32, path: Pointer, first: i32, second: i32 = 0, third: i32 = 0): i32 {
  const error = takePath(0, directory, path);
  return error ? error : askOfPaths(operation, first, second, third);
}

function onPaths(
  operation: Operation,
  directory: i32,
  path: Pointer,
  newDirectory: i32,
  newPath: Pointer,
  flags: i32,
): Errno {
  const error = takePath(1, newDirectory, newPath);
  return error ? error : onPath(operation, directory, path, flags);
}

/** Gives the caller as much of the host's answer as it has room for. */
export function copyAnswer(length: i32, buffer: Pointer, capacity: u32): i32 {
  if (length < 0) return length;
  const count = min(u32(length), capacity);
  const error = user.write(buffer, BUFFER, count);
  return error ? error : count;
}

export function sys_openat(directory: i32, path: Pointer, flags: i32, mode: i32): i32 {
  const error = takePath(0, directory, path);
  return error ? error : openPath(flags, mode);
}

export function sys_newfstatat(directory: i32, path: Pointer, address: Pointer, flags: i32): Errno {
  const status = stage<Stat>(STAT_BYTES);
  let error = takePath(0, directory, path);
  if (!error) error = statPath(flags, status);
  return error ? error : user.write(address, status, STAT_BYTES);
}

export function sys_faccessat2(directory: i32, path: Pointer, access: i32, flags: i32): Errno {
  return onPath(Operation.Access, directory, path, flags, access);
}

export function sys_mkdirat(directory: i32, path: Pointer, mode: i32): Errno {
  return onPath(Operation.Make, directory, path, S_IFDIR | (mode & 0o1777));
}

export function sys_mknodat(directory: i32, path: Pointer, mode: i32, _device: u32): Errno {
  return (mode & S_IFMT) == S_IFDIR ? EPERM : onPath(Operation.Make, directory, path, mode);
}

export function sys_unlinkat(directory: i32, path: Pointer, flags: i32): Errno {
  return onPath(Operation.Remove, directory, path, flags);
}

export function sys_renameat2(directory: i32, path: Pointer, newDirectory: i32, newPath: Pointer, flags: i32): Errno {
  return onPaths(Operation.Rename, directory, path, newDirectory, newPath, flags);
}

export function sys_linkat(directory: i32, path: Pointer, newDirectory: i32, newPath: Pointer, flags: i32): Errno {
  return onPaths(Operation.Link, directory, path, newDirectory, newPath, flags);
}

export function sys_symlinkat(contents: Pointer, directory: i32, path: Pointer): Errno {
  return onPaths(Operation.Symlink, directory, path, AT_FDCWD, contents, 0);
}

export function sys_readlinkat(directory: i32, path: Pointer, buffer: Pointer, count: u32): i32 {
  return i32(count) <= 0 ? EINVAL : copyAnswer(onPath(Operation.ReadLink, directory, path, 0), buffer, count);
}

export function sys_utimensat(directory: i32, path: Pointer, times: Pointer, flags: i32): Errno {
  let error = times ? user.read(TIMES, times, TWO_TIMESPECS) : OK;
  if (error) return error;
  // With no path it is `futimens`.
  if (path || directory == AT_FDCWD) error = takePath(0, directory, path);
  else error = openedFile(directory) ? startPath(0, directory, 0) : EBADF;
  return error ? error : askOfPaths(Operation.SetTimes, path ? flags : flags | AT_EMPTY_PATH, times);
}

export function sys_fchmodat2(directory: i32, path: Pointer, mode: i32, flags: i32): Errno {
  return onPath(Operation.SetPermissions, directory, path, flags, mode);
}

export function sys_fchownat(directory: i32, path: Pointer, owner: i32, group: i32, flags: i32): Errno {
  return onPath(Operation.SetOwner, directory, path, flags, owner, group);
}

function enter(directory: HostFile): Errno {
  const previous = current.process.workingDirectory;
  current.process.workingDirectory = share(directory);
  drop(previous);
  return OK;
}

export function sys_chdir(path: Pointer): Errno {
  reserve_stack_ahead();
  const directory = createFile<HostFile>(O_PATH);
  if (!directory) return ENOMEM;
  let error = takePath(0, AT_FDCWD, path);
  if (!error) error = attach(directory, O_PATH | O_DIRECTORY, 0);
  if (!error) enter(directory);
  directory.release();
  return error;
}

export function sys_fchdir(fd: i32): Errno {
  const file = current.descriptors.get(fd);
  const node = file ? nodeOf(file) : null;
  return node && node.type == S_IFDIR ? enter(node) : wrongFile(file, ENOTDIR);
}

export function sys_getcwd(buffer: Pointer, count: u32): i32 {
  const length = i32(ask(Operation.PathOf, workingDirectory()));
  return length > 0 && u32(length) > count ? ERANGE : copyAnswer(length, buffer, count);
}
