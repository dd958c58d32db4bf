import { EBADF, EFAULT, EINVAL, ENOMEM, Errno, OK } from "../abi/errno";
import {
  CLOSE_RANGE_CLOEXEC,
  CLOSE_RANGE_UNSHARE,
  F_DUPFD,
  F_DUPFD_CLOEXEC,
  F_GETFD,
  F_GETFL,
  F_SETFD,
  F_SETFL,
  FD_CLOEXEC,
  FIOCLEX,
  FIONBIO,
  FIONCLEX,
  O_APPEND,
  O_CLOEXEC,
  O_DIRECT,
  O_NOATIME,
  O_NONBLOCK,
  STAT_BYTES,
  Stat,
} from "../abi/file";
import { share } from "../base/shared";
import { stage } from "../base/staging";
import { OpenFile } from "../fd/open-file";
import { Pointer, user } from "../guest/memory";
import { cpu } from "../task/cpu";
import { current, installFile, openedFile } from "../task/current";

export function sys_close(fd: i32): Errno {
  return current.descriptors.close(fd);
}

export function sys_close_range(first: u32, last: u32, flags: u32): Errno {
  if (flags & ~(CLOSE_RANGE_UNSHARE | CLOSE_RANGE_CLOEXEC) || first > last) return EINVAL;
  const table = current.descriptors;
  const process = current.process;
  // The threads of a process cannot have tables of their own.
  if (flags & CLOSE_RANGE_UNSHARE && process.threads.next != process.threads.previous) return ENOMEM;
  const end = last < table.capacity ? last + 1 : table.capacity;
  if (first >= end) return OK;
  cpu.spend(end - first);
  if (!(flags & CLOSE_RANGE_CLOEXEC)) table.closeRange(first, end, false);
  else for (let fd = first; fd < end; fd++) if (table.get(fd)) table.setCloseOnExec(fd, true);
  return OK;
}

export function sys_dup(fd: i32): i32 {
  const file = current.descriptors.get(fd);
  return file ? installFile(share(file), 0) : EBADF;
}

export function sys_dup2(fd: i32, target: i32): i32 {
  if (fd != target) return sys_dup3(fd, target, 0);
  return current.descriptors.get(fd) ? fd : EBADF;
}

export function sys_dup3(fd: i32, target: i32, flags: i32): i32 {
  if (flags & ~O_CLOEXEC || fd == target) return EINVAL;
  const table = current.descriptors;
  const file = table.get(fd);
  if (!file || u32(target) >= current.process.descriptorLimit) return EBADF;
  if (!table.makeRoomFor(target)) return ENOMEM;
  file.retain();
  table.set(target, file, flags != 0);
  return target;
}

export function sys_fcntl(fd: i32, command: i32, argument: i32): i32 {
  const table = current.descriptors;
  const file = table.get(fd);
  if (!file) return EBADF;
  switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
      if (u32(argument) >= current.process.descriptorLimit) return EINVAL;
      return installFile(share(file), command == F_DUPFD ? 0 : O_CLOEXEC, argument);
    case F_GETFD:
      return table.closesOnExec(fd) ? FD_CLOEXEC : 0;
    case F_SETFD:
      table.setCloseOnExec(fd, (argument & FD_CLOEXEC) != 0);
      return OK;
    case F_GETFL:
      return file.flags;
    default:
      if (file.isPathOnly) return EBADF;
      return command == F_SETFL ? setStatusFlags(file, argument) : file.fcntl(command, argument);
  }
}

export function sys_ioctl(fd: i32, request: i32, argument: Pointer): i32 {
  const file = openedFile(fd);
  if (!file) return EBADF;
  if (request == FIOCLEX || request == FIONCLEX) return sys_fcntl(fd, F_SETFD, request == FIOCLEX ? FD_CLOEXEC : 0);
  if (request != FIONBIO) return file.ioctl(request, argument);
  if (!user.holds(argument, 4)) return EFAULT;
  file.flags = user.load32(argument) ? file.flags | O_NONBLOCK : file.flags & ~O_NONBLOCK;
  return OK;
}

export function sys_fstat(fd: i32, address: Pointer): Errno {
  const file = current.descriptors.get(fd);
  if (!file) return EBADF;
  const status = stage<Stat>(STAT_BYTES);
  const error = file.stat(status);
  return error ? error : user.write(address, status, STAT_BYTES);
}

function setStatusFlags(file: OpenFile, flags: i32): Errno {
  const settable = O_APPEND | O_NONBLOCK | O_NOATIME | file.settableFlags();
  if (flags & O_DIRECT & ~settable) return EINVAL;
  file.flags = (file.flags & ~settable) | (flags & settable);
  return OK;
}
