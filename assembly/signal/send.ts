/** Generating signals, and what happens at that moment whether or not they are blocked. Linux: kernel/signal.c. */
import { EAGAIN, Errno, OK } from "../abi/errno";
import { RLIMIT_SIGPENDING } from "../abi/process";
import {
  CLD_CONTINUED,
  CLD_EXITED,
  CLD_KILLED,
  CLD_STOPPED,
  SA_NOCLDSTOP,
  SI_KERNEL,
  SI_USER,
  SIG_IGN,
  SIGCHLD,
  SIGCONT,
  SIGKILL,
  SIGRTMIN,
  STOP_SIGNALS,
  SignalInfo,
  SignalSet,
  setOf,
} from "../abi/signal";
import { CLOCK_TICK } from "../abi/time";
import { cpu } from "../task/cpu";
import { current } from "../task/current";
import { Happening, journal } from "../task/journal";
import { HOST_PID, Life, Process } from "../task/process";
import { Resource } from "../task/realm";
import { runQueue } from "../task/run-queue";
import { creatorOf, firstThread, Thread } from "../task/thread";
import { ANY_EVENT } from "../task/wait-queue";
import { CpuClock } from "../time/cpu-clock";
import { Clock } from "../time/timer";
import { Disposition } from "./actions";
import { createSignal, QueuedSignal } from "./pending";

/** For a sender to fill in and pass to `sendSignal`. */
export const outgoing = changetype<SignalInfo>(memory.data(offsetof<SignalInfo>(), 8));
/** Apart from `outgoing`, since sending SIGCONT sends SIGCHLD too. */
const childInfo = changetype<SignalInfo>(memory.data(offsetof<SignalInfo>(), 8));

/**
 * Sends to one thread or, if that is null, to the process, whose `preferred` thread then stands in for its first.
 * Fails only for a realtime signal that finds no room.
 */
export function sendSignal(
  process: Process,
  thread: Thread | null,
  info: SignalInfo,
  preferred: Thread | null = null,
): Errno {
  const signal = info.signal;
  if (!admitSignal(process, thread ? thread : preferred, signal)) return OK;
  const isRealtime = signal >= SIGRTMIN;
  if (!isRealtime && (thread ? thread.pending : process.pending).set & setOf(signal)) return OK;

  const quota = process.realm.quota(Resource.Signals);
  const hasRoom = u64(quota.used) < process.limit(RLIMIT_SIGPENDING).soft || (!isRealtime && info.code >= 0);
  const record = hasRoom ? createSignal<QueuedSignal>(quota) : null;
  if (record) record.info.copyFrom(info);
  else if (isRealtime && info.code != SI_USER) return EAGAIN;
  queueSignal(process, thread, signal, record, preferred);
  return OK;
}

export function sendKernelSignal(process: Process, signal: i32, preferred: Thread | null = null): void {
  sendSignal(process, null, outgoing.set(signal, SI_KERNEL), preferred);
}

/** The thread that a timer on `clock` prefers. Profilers count on a CPU timer to interrupt the one that used the time. */
export function consumerOf(clock: Clock, process: Process): Thread | null {
  return clock instanceof CpuClock && current.process == process ? current.thread : null;
}

/** For the likes of SIGPIPE, which a call sends to the thread that made it. */
export function signalCaller(signal: i32): void {
  const process = current.process;
  sendSignal(process, current.thread, outgoing.set(signal, SI_USER, process.pid, process.uid.real));
}

/** Applies what stop and continue signals do to each other. Returns false if the signal is to be dropped. */
export function admitSignal(process: Process, thread: Thread | null, signal: i32): bool {
  if (process.hasEnded || process.pid == HOST_PID) return false;
  if (setOf(signal) & STOP_SIGNALS) discardPending(process, setOf(SIGCONT));
  if (signal == SIGCONT) continueProcess(process);
  // The disposition of a blocked signal may have changed by the time it is unblocked.
  const receiver = thread ? thread : firstThread(process)!;
  return (receiver.mask & setOf(signal)) != 0 || process.actions.dispositionOf(signal) != Disposition.Ignore;
}

/** Makes an admitted signal pending, and finds a thread to act on it. */
export function queueSignal(
  process: Process,
  thread: Thread | null,
  signal: i32,
  record: QueuedSignal | null,
  preferred: Thread | null,
): void {
  if (record) journal.note(Happening.SignalQueued, process.pid, record.info.source, (record.info.code << 8) | signal);
  (thread ? thread.pending : process.pending).add(signal, record);
  process.signalWaiters.wake(ANY_EVENT);
  if (signal == SIGKILL) killProcess(process, signal);
  else if (preferred && !thread && wants(preferred, signal) && isFree(preferred)) notify(preferred, signal);
  else if (!thread) offerToThreads(process, signal);
  else if (wants(thread, signal)) notify(thread, signal);
}

/** Finds other threads for the process's pending `signals`, when the one that was chosen will not take them. */
export function retarget(process: Process, signals: SignalSet): void {
  for (let left = process.pending.set & signals; left; left &= left - 1) offerToThreads(process, i32(ctz(left)) + 1);
}

export function discardPending(process: Process, signals: SignalSet): void {
  process.pending.discard(signals);
  for (let thread = firstThread(process); thread; thread = thread!.nextInProcess) thread.pending.discard(signals);
}

/** Decides a process's status. The scheduler does the rest, so this is safe from anywhere. */
export function killProcess(process: Process, status: i32): void {
  if (process.hasEnded) return;
  thaw(process);
  process.life = Life.Dying;
  process.status = status;
  cpu.needsCare = true;
  firstThread(process)!.wakeToDie();
}

/** Fills `info` with what has happened to `child`: its end, or else `change`, a stop signal or SIGCONT. */
export function describeChild(child: Process, change: i32, info: SignalInfo): SignalInfo {
  let code = change == SIGCONT ? CLD_CONTINUED : CLD_STOPPED;
  let status = change;
  if (child.life == Life.Zombie) {
    const signal = child.status & 0x7f;
    code = signal ? CLD_KILLED : CLD_EXITED;
    status = signal ? signal : child.status >> 8;
  }
  info.set(SIGCHLD, code, child.pid, child.uid.real, status);
  info.userTicks = i32(child.cpuClock.used / CLOCK_TICK);
  return info;
}

/** Tells the parent that `child` has ended, stopped or continued. */
export function notifyParent(child: Process): void {
  const parent = child.parent;
  const action = parent.actions.of(SIGCHLD);
  const isMuted = action.handler == SIG_IGN || (child.life != Life.Zombie && (action.flags & SA_NOCLDSTOP) != 0);
  if (!isMuted) sendSignal(parent, null, describeChild(child, child.unreportedChange, childInfo), creatorOf(child));
  parent.childWaiters.wakeAll();
}

function continueProcess(process: Process): void {
  discardPending(process, STOP_SIGNALS);
  if (process.life != Life.Stopped) return;
  process.life = Life.Running;
  process.unreportedChange = SIGCONT;
  thaw(process);
  notifyParent(process);
}

function thaw(process: Process): void {
  for (let task = process.frozen.takeFirst(); task; task = process.frozen.takeFirst()) runQueue.add(task, true);
}

function wants(thread: Thread, signal: i32): bool {
  return !thread.isExiting && ((~thread.mask | thread.wait.signals) & setOf(signal)) != 0;
}

function isFree(thread: Thread): bool {
  return !thread.awaitsCompletion && (!thread.isSignalled || thread == current.thread);
}

/** The main thread if it will have the signal, else the oldest that will; one that is busy with a signal comes last. */
function offerToThreads(process: Process, signal: i32): void {
  let busy: Thread | null = null;
  for (let thread = firstThread(process); thread; thread = thread!.nextInProcess) {
    if (!wants(thread, signal)) continue;
    if (isFree(thread)) {
      notify(thread, signal);
      return;
    }
    if (!busy) busy = thread;
  }
  if (busy) notify(busy, signal);
}

function notify(thread: Thread, signal: i32): void {
  const process = thread.process;
  const isBlocked = (thread.mask & setOf(signal)) != 0;
  if (!isBlocked && process.life == Life.Running && process.actions.dispositionOf(signal) == Disposition.Terminate) {
    killProcess(process, signal);
  } else if (thread.wait.signals & setOf(signal)) {
    // It takes one signal, so the next must look for another thread.
    thread.wait.signals = 0;
    thread.wake();
  } else {
    thread.interrupt();
  }
}
