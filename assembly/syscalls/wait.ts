import { ECHILD, EFAULT, EINVAL, ERESTARTSYS, ESRCH, Errno } from "../abi/errno";
import {
  P_ALL,
  P_PGID,
  P_PID,
  WAIT_CLONE_FLAGS,
  WALL,
  WCLONE,
  WCONTINUED,
  WEXITED,
  WNOHANG,
  WNOTHREAD,
  WNOWAIT,
  WSTOPPED,
} from "../abi/process";
import { CLD_CONTINUED, CLD_EXITED, CLD_STOPPED, SIGCONT, SignalInfo } from "../abi/signal";
import { Pointer, user } from "../guest/memory";
import { describeChild } from "../signal/send";
import { block, waitOn } from "../task/block";
import { cpu } from "../task/cpu";
import { current, findProcess } from "../task/current";
import { Life, Process } from "../task/process";
import { creatorOf } from "../task/thread";
import { ANY_EVENT } from "../task/wait-queue";
import { writeUsage } from "./resources";
import { writeSignalInfo } from "./signals";

const CONTINUED_STATUS = 0xffff;
const STOPPED_STATUS = 0x7f;

/** What `waitForChild` found. */
const report = changetype<SignalInfo>(memory.data(offsetof<SignalInfo>(), 8));

export function sys_wait4(pid: i32, status: Pointer, options: i32, usage: Pointer): i32 {
  if (options & ~(WNOHANG | WSTOPPED | WCONTINUED | WAIT_CLONE_FLAGS)) return EINVAL;
  if (pid == i32.MIN_VALUE) return ESRCH;
  if (status && !user.holds(status, 4)) return EFAULT;
  const result = waitForChild(pid > 0 ? P_PID : pid == -1 ? P_ALL : P_PGID, abs(pid), options | WEXITED, usage);
  if (result > 0 && status) user.store32(status, statusOf(report));
  return result;
}

export function sys_waitid(type: i32, id: i32, info: Pointer, options: i32, usage: Pointer): Errno {
  const changes = WEXITED | WSTOPPED | WCONTINUED;
  if (options & ~(WNOHANG | WNOWAIT | changes | WAIT_CLONE_FLAGS) || !(options & changes)) return EINVAL;
  if (u32(type) > u32(P_PGID) || (type == P_PID && id <= 0) || (type == P_PGID && id < 0)) return EINVAL;
  if (info && writeSignalInfo(info, report.set(0, 0))) return EFAULT;
  const result = waitForChild(type, id, options, usage);
  if (result > 0 && info) writeSignalInfo(info, report);
  return min(result, 0);
}

function statusOf(info: SignalInfo): i32 {
  if (info.code == CLD_EXITED) return info.value << 8;
  if (info.code == CLD_STOPPED) return (info.value << 8) | STOPPED_STATUS;
  return info.code == CLD_CONTINUED ? CONTINUED_STATUS : info.value;
}

/** Returns the pid of the child that `report` now describes, or 0 under WNOHANG. */
function waitForChild(type: i32, id: i32, options: i32, usage: Pointer): i32 {
  // No child is a clone.
  if (options & WCLONE && !(options & WALL)) return ECHILD;
  const parent = current.process;
  const group = id ? id : parent.processGroup;
  let mayChange = false;
  let child = type == P_PID ? findProcess(id) : parent.children.first;
  for (; child && child.parent == parent; child = type == P_PID ? null : parent.children.after(child!)) {
    cpu.spend(1);
    if (type == P_PGID && child.processGroup != group) continue;
    if (options & WNOTHREAD && creatorOf(child) != current.thread) continue;
    if (options & changeOf(child)) return collect(child, options, usage);
    if (child.life != Life.Zombie) mayChange = true;
  }
  if (!mayChange) return ECHILD;
  if (options & WNOHANG) return 0;
  waitOn(parent.childWaiters, ANY_EVENT);
  return block(ERESTARTSYS);
}

/** The option that asks for what the child has to report, or 0. */
function changeOf(child: Process): i32 {
  if (child.hasEnded) return child.life == Life.Zombie ? WEXITED : 0;
  if (!child.unreportedChange) return 0;
  return child.unreportedChange == SIGCONT ? WCONTINUED : WSTOPPED;
}

function collect(child: Process, options: i32, usage: Pointer): i32 {
  const pid = child.pid;
  const cpuTime = child.cpuClock.used + child.childrenCpuTime;
  if (usage && writeUsage(usage, cpuTime)) return EFAULT;
  describeChild(child, child.unreportedChange, report);
  if (options & WNOWAIT) return pid;
  child.unreportedChange = 0;
  if (child.life == Life.Zombie) {
    current.process.childrenCpuTime += cpuTime;
    child.delete();
  }
  return pid;
}
