/** A thread's side of signals: its mask, taking what is pending, and default actions. */
import { SIG_DFL, SIGALRM, SIGSTOP, SignalInfo, SignalSet, setOf, UNBLOCKABLE } from "../abi/signal";
import { cpu } from "../task/cpu";
import { Happening, journal } from "../task/journal";
import { Life, Process } from "../task/process";
import { isInOrphanedGroup } from "../task/process-group";
import { firstThread, Thread } from "../task/thread";
import { updateClocks } from "../time/timekeeping";
import { Disposition } from "./actions";
import { firstOf } from "./pending";
import { killProcess, notifyParent, outgoing, retarget, sendSignal } from "./send";

/** Where `takeSignal` leaves what it took. */
export const taken = changetype<SignalInfo>(memory.data(offsetof<SignalInfo>(), 8));

/** The signal of `wanted` that the thread would take next, or 0. Its own come before its process's. */
export function nextSignal(thread: Thread, wanted: SignalSet): i32 {
  const own = thread.pending.set & wanted;
  return firstOf(own ? own : thread.process.pending.set & wanted);
}

/** Moves a signal that `nextSignal` returned to `taken`. */
export function takeSignal(thread: Thread, signal: i32): void {
  const process = thread.process;
  const isOwn = (thread.pending.set & setOf(signal)) != 0;
  (isOwn ? thread.pending : process.pending).take(signal, taken);
  const timer = process.realTimer;
  if (signal == SIGALRM && !isOwn && timer && timer.interval && !timer.isArmed) {
    updateClocks();
    timer.resume();
  }
}

/** For the running thread only. */
export function setMask(thread: Thread, mask: SignalSet): void {
  const newlyBlocked = mask & ~thread.mask;
  thread.mask = mask & ~UNBLOCKABLE;
  if (thread.isSignalled) retarget(thread.process, newlyBlocked);
  if (thread.allPending & ~thread.mask) thread.interrupt();
}

/** Sets a mask until the call ends or, if it is interrupted, until the handler returns. */
export function setMaskForCall(thread: Thread, mask: SignalSet): void {
  cpu.needsCare = true;
  if (thread.hasSavedMask) return;
  thread.hasSavedMask = true;
  thread.savedMask = thread.mask;
  setMask(thread, mask);
}

export function restoreMask(thread: Thread): void {
  thread.hasSavedMask = false;
  setMask(thread, thread.savedMask);
}

/** Carries out default actions up to the first signal that has a handler. Returns that signal, still pending, or 0. */
export function settleSignals(thread: Thread): i32 {
  const process = thread.process;
  while (process.life == Life.Running) {
    const signal = nextSignal(thread, ~thread.mask);
    if (!signal) {
      thread.isSignalled = false;
      break;
    }
    const disposition = process.actions.dispositionOf(signal);
    if (disposition == Disposition.Handle) return signal;
    takeSignal(thread, signal);
    if (disposition == Disposition.Terminate) killProcess(process, signal);
    if (disposition == Disposition.Stop && (signal == SIGSTOP || !isInOrphanedGroup(process))) stop(process, signal);
  }
  return 0;
}

/** Raises the signal of a trap, which cannot be blocked or ignored. Returns true if a handler is to run. */
export function raiseFault(thread: Thread, signal: i32, code: i32): bool {
  const process = thread.process;
  const action = process.actions.of(signal);
  if (thread.mask & setOf(signal)) action.handler = SIG_DFL;
  if (process.actions.dispositionOf(signal) == Disposition.Handle)
    sendSignal(process, thread, outgoing.set(signal, code));
  else killProcess(process, signal);
  return !process.hasEnded;
}

function stop(process: Process, signal: i32): void {
  journal.note(Happening.Stopped, process.pid, 0, signal);
  process.life = Life.Stopped;
  process.unreportedChange = signal;
  // Calls that never restart, such as `epoll_wait`, fail with EINTR after a stop.
  for (let thread = firstThread(process); thread; thread = thread!.nextInProcess) thread.interrupt();
  notifyParent(process);
}
