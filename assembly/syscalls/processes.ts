import { EACCES, ENOENT, ENOMEM, EPERM, ESRCH, Errno, EINVAL, OK, PARKED } from "../abi/errno";
import { PATH_MAX } from "../abi/file";
import { exitStatus } from "../abi/process";
import { drop } from "../base/shared";
import { STAGING } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { load_program, reserve_stack_ahead } from "../host";
import { killProcess } from "../signal/send";
import { awaitCompletion, parkWithResult } from "../task/block";
import { current, findOwnerOf, findProcess } from "../task/current";
import { Invocation } from "../task/exec";
import { forkProcess } from "../task/fork";
import { processTable } from "../task/process";
import { findGroupMember } from "../task/process-group";

export function sys_fork(unusedStart: Pointer, unusedEnd: Pointer): i32 {
  const pid = forkProcess(unusedStart, unusedEnd);
  return pid < 0 ? pid : parkWithResult(pid);
}

export function sys_vfork(unusedStart: Pointer, unusedEnd: Pointer): i32 {
  const pid = forkProcess(unusedStart, unusedEnd);
  if (pid < 0) return pid;
  processTable.find(pid)!.vforkCaller = current.thread.tid;
  current.wait.progress = pid;
  return awaitCompletion();
}

export function sys_execve(path: Pointer, argv: Pointer, envp: Pointer): Errno {
  reserve_stack_ahead();
  const length = user.readString(STAGING, path, PATH_MAX);
  if (length <= 0) return length ? length : ENOENT;
  const invocation = Invocation.read(argv, envp, 1);
  const error = invocation ? invocation.error : ENOMEM;
  if (error) {
    drop(invocation);
    return error;
  }
  drop(current.wait.held);
  current.wait.held = invocation;
  load_program(STAGING, length);
  return awaitCompletion();
}

export function sys_exit_group(code: i32): Errno {
  killProcess(current.process, exitStatus(code));
  return PARKED;
}

export function sys_getpid(): i32 {
  return current.process.pid;
}

export function sys_getppid(): i32 {
  return current.process.parent.pid;
}

export function sys_getpgid(pid: i32): i32 {
  const process = findOwnerOf(pid);
  return process ? process.processGroup : ESRCH;
}

export function sys_getsid(pid: i32): i32 {
  const process = findOwnerOf(pid);
  return process ? process.session : ESRCH;
}

export function sys_setpgid(pid: i32, wanted: i32): Errno {
  if (wanted < 0 || (wanted == 0 && pid < 0)) return EINVAL;
  const caller = current.process;
  const process = findProcess(pid);
  if (!process || (process != caller && process.parent != caller)) return ESRCH;
  if (process.session != caller.session) return EPERM;
  if (process != caller && process.hasExeced) return EACCES;
  if (process.session == process.pid) return EPERM;
  const group = wanted ? wanted : process.pid;
  if (group != process.pid) {
    const member = findGroupMember(caller.realm, group);
    if (!member || member.session != caller.session) return EPERM;
  }
  process.processGroup = group;
  return OK;
}

export function sys_setsid(): i32 {
  const process = current.process;
  if (findGroupMember(process.realm, process.pid)) return EPERM;
  process.session = process.pid;
  process.processGroup = process.pid;
  return process.pid;
}

export function sys_umask(mask: u32): i32 {
  const old = current.process.umask;
  current.process.umask = mask & 0o777;
  return old;
}
