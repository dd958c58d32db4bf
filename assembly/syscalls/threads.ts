import { EFAULT, EINVAL, ENAMETOOLONG, EPERM, ERANGE, ESRCH, Errno, OK, PARKED } from "../abi/errno";
import {
  exitStatus,
  MAX_PRIORITY,
  RLIMIT_RTPRIO,
  SCHED_BATCH,
  SCHED_FIFO,
  SCHED_IDLE,
  SCHED_RR,
  THREAD_NAME_BYTES,
} from "../abi/process";
import { STAGING, stage } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { killProcess } from "../signal/send";
import { parkWithResult } from "../task/block";
import { cpu } from "../task/cpu";
import { current, findThread } from "../task/current";
import { createThread } from "../task/fork";
import { MATCH_ANY, wakeFutex } from "../task/futex";
import { HOST_PID, Life } from "../task/process";
import { runQueue } from "../task/run-queue";

const SAME_POLICY = -1;

export function sys_thread_create(argument: u32, tidAddress: Pointer): i32 {
  return tidAddress && !user.holds(tidAddress, 4) ? EFAULT : createThread(argument, tidAddress);
}

export function sys_set_tid_address(address: Pointer): i32 {
  current.thread.tidAddress = address;
  return current.thread.tid;
}

export function sys_gettid(): i32 {
  return current.thread.tid;
}

export function sys_exit(code: i32): Errno {
  const thread = current.thread;
  const threads = current.process.threads;
  cpu.needsCare = true;
  thread.isExiting = true;
  if (threads.next == threads.previous) killProcess(current.process, exitStatus(code));
  else if (thread.tidAddress && user.write32(thread.tidAddress, 0) == OK) wakeFutex(thread.tidAddress, MATCH_ANY, 1);
  return PARKED;
}

export function sys_thread_name(tid: i32, name: Pointer, old: Pointer): Errno {
  const thread = findThread(tid);
  if (!thread || thread.process != current.process) return ESRCH;
  const length = name ? user.readString(stage<usize>(THREAD_NAME_BYTES), name, THREAD_NAME_BYTES) : 0;
  if (length < 0) return length == ENAMETOOLONG ? ERANGE : length;
  if (old && user.write(old, thread.name, THREAD_NAME_BYTES)) return EFAULT;
  if (name) memory.copy(thread.name, STAGING, THREAD_NAME_BYTES);
  return OK;
}

export function sys_sched_yield(): Errno {
  const thread = current.thread;
  if (!runQueue.hasWaitingTasks) return OK;
  thread.isYielding = true;
  return parkWithResult(OK);
}

export function sys_sched_setscheduler(tid: i32, policy: i32, priority: Pointer): Errno {
  return policy < 0 ? EINVAL : setScheduling(tid, policy, priority);
}

export function sys_sched_setparam(tid: i32, priority: Pointer): Errno {
  return setScheduling(tid, SAME_POLICY, priority);
}

export function sys_sched_getscheduler(tid: i32): i32 {
  const thread = findThread(tid);
  return thread ? thread.policy : tid < 0 ? EINVAL : ESRCH;
}

export function sys_sched_getparam(tid: i32, priority: Pointer): Errno {
  if (!priority || tid < 0) return EINVAL;
  const thread = findThread(tid);
  return thread ? user.write32(priority, thread.priority) : ESRCH;
}

function setScheduling(tid: i32, wanted: i32, address: Pointer): Errno {
  if (!address || tid < 0) return EINVAL;
  if (!user.holds(address, 4)) return EFAULT;
  const thread = findThread(tid);
  if (!thread) return ESRCH;
  const policy = wanted == SAME_POLICY ? thread.policy : wanted;
  const priority = i32(user.load32(address));
  const isRealtime = policy == SCHED_FIFO || policy == SCHED_RR;
  if (policy > SCHED_BATCH && policy != SCHED_IDLE) return EINVAL;
  if (u32(priority) > u32(MAX_PRIORITY) || isRealtime != (priority != 0)) return EINVAL;

  const caller = current.process;
  const target = thread.process;
  const raisesTooFar = priority > thread.priority && u64(priority) > target.limit(RLIMIT_RTPRIO).soft;
  const isOwn = target.uid.real == caller.uid.effective || target.uid.effective == caller.uid.effective;
  if (target.pid == HOST_PID || (!caller.isPrivileged && (raisesTooFar || !isOwn))) return EPERM;
  thread.policy = policy;
  thread.priority = priority;
  if (thread.isLinked && target.life != Life.Stopped) {
    thread.unlink();
    runQueue.add(thread, false);
  }
  runQueue.checkPriorities();
  return OK;
}
