/** Calls that send signals. */
import { EFAULT, EINVAL, EPERM, ESRCH, Errno, OK } from "../abi/errno";
import { SI_TKILL, SI_USER, SIGCONT, SIGRTMAX, SignalInfo } from "../abi/signal";
import { Pointer, user } from "../guest/memory";
import { outgoing, sendSignal } from "../signal/send";
import { current, findOwnerOf, findThread } from "../task/current";
import { firstInRealm, HOST_PID, Process } from "../task/process";
import { Thread } from "../task/thread";

export function sys_kill(pid: i32, signal: i32): Errno {
  const info = fromCaller(signal, SI_USER);
  if (pid > 0) return signalProcess(pid, info);
  const caller = current.process;
  const group = pid ? -pid : caller.processGroup;
  let result = ESRCH;
  for (let process = firstInRealm(caller.realm); process; process = process!.nextInRealm) {
    if (pid == -1 ? process == caller : process.processGroup != group) continue;
    const error = checkAndSend(process, null, info);
    if (result != OK) result = pid == -1 && error == EPERM ? OK : error;
  }
  return result;
}

export function sys_tkill(tid: i32, signal: i32): Errno {
  return tid <= 0 ? EINVAL : signalThread(0, tid, fromCaller(signal, SI_TKILL));
}

export function sys_tgkill(pid: i32, tid: i32, signal: i32): Errno {
  return pid <= 0 || tid <= 0 ? EINVAL : signalThread(pid, tid, fromCaller(signal, SI_TKILL));
}

export function sys_rt_sigqueueinfo(pid: i32, signal: i32, info: Pointer): Errno {
  const error = readInfo(info, signal, pid);
  if (error) return error;
  return pid > 0 ? signalProcess(pid, outgoing) : ESRCH;
}

export function sys_rt_tgsigqueueinfo(pid: i32, tid: i32, signal: i32, info: Pointer): Errno {
  const error = readInfo(info, signal, tid);
  if (error != EFAULT && (pid <= 0 || tid <= 0)) return EINVAL;
  return error ? error : signalThread(pid, tid, outgoing);
}

function fromCaller(signal: i32, code: i32): SignalInfo {
  return outgoing.set(signal, code, current.process.pid, current.process.uid.real);
}

function readInfo(address: Pointer, signal: i32, target: i32): Errno {
  if (user.read(outgoing, address)) return EFAULT;
  outgoing.signal = signal;
  // No one may pose to another as the kernel or as `kill`.
  return (outgoing.code >= 0 || outgoing.code == SI_TKILL) && target != current.thread.tid ? EPERM : OK;
}

function signalProcess(id: i32, info: SignalInfo): Errno {
  const process = findOwnerOf(id);
  return process ? checkAndSend(process, null, info, findThread(id)) : ESRCH;
}

function signalThread(pid: i32, tid: i32, info: SignalInfo): Errno {
  const thread = findThread(tid);
  return thread && (!pid || thread.process.pid == pid) ? checkAndSend(thread.process, thread, info) : ESRCH;
}

function checkAndSend(
  process: Process,
  thread: Thread | null,
  info: SignalInfo,
  preferred: Thread | null = null,
): Errno {
  if (u32(info.signal) > u32(SIGRTMAX)) return EINVAL;
  if (!maySignal(current.process, process, info.signal)) return EPERM;
  return info.signal ? sendSignal(process, thread, info, preferred) : OK;
}

function maySignal(sender: Process, target: Process, signal: i32): bool {
  if (target.pid == HOST_PID) return signal == 0 && sender.isPrivileged;
  if (sender == target || sender.isPrivileged || (signal == SIGCONT && sender.session == target.session)) return true;
  const real = target.uid.real;
  const saved = target.uid.saved;
  const uid = sender.uid;
  return uid.real == real || uid.real == saved || uid.effective == real || uid.effective == saved;
}
