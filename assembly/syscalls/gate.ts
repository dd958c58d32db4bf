/**
 * The way into and out of every call. Each export is generated from the table of calls in this shape:
 *
 *   do {
 *     if (!Gate.enter()) break;
 *     result = sys_name(arguments);
 *     if (!cpu.needsCare) return result;
 *   } while (leave(result));
 *   return gate.result;
 *
 * Only here does a thread park, with no other kernel frame on its stack. If its image can unwind, the call returns
 * and is made again when the stack has been rewound. Otherwise `suspend` returns when the thread is next scheduled.
 */
import { EINTR, ERESTART, ERESTARTNOHAND, ERESTARTSYS, PARKED } from "../abi/errno";
import { SA_RESTART } from "../abi/signal";
import { abandon, probe_stack } from "../host";
import { restoreMask, settleSignals } from "../signal/deliver";
import { chance } from "../task/chance";
import { CALLS_PER_TICK, cpu, FUEL_PER_TICK, Mode } from "../task/cpu";
import { current } from "../task/current";
import { Life } from "../task/process";
import { shouldPreempt, tick } from "../task/scheduler";
import { Thread } from "../task/thread";

/** Less than a tick's worth, since only every so many switches tick. */
const FUEL_ON_RESUME = FUEL_PER_TICK / 4;

export class Gate {
  /** What the call returns when `enter` or `leave` says that it is over. */
  result: i64;

  /** Returns true if the call is to be made. */
  @inline static enter(): bool {
    // Overflowing the native stack here changes nothing; further in, it would leave the kernel half-changed.
    probe_stack(0);
    return --cpu.countdown >= 0 || enterSlowly();
  }
}

export const gate = changetype<Gate>(memory.data(offsetof<Gate>(), 8));

function enterSlowly(): bool {
  cpu.countdown = 0;
  if (cpu.mode == Mode.Host) return true;
  if (cpu.mode == Mode.Stopped) abandon();
  const thread = current.thread;
  if (thread.isUnwound) {
    thread.isUnwound = false;
    thread.process.image.endRewind();
    return inline.always(resume(thread)) || leave(thread.result);
  }
  tick();
  return !shouldPreempt(thread) || leave(PARKED);
}

/** Acts on the result of an attempt. Returns true if the call is to be made again. */
export function leave(attempt: i64): bool {
  const thread = current.thread;
  if (cpu.mode == Mode.Host) {
    thread.wait.end();
    gate.result = attempt;
    return false;
  }
  for (let result = attempt; result == PARKED || !inline.always(finish(thread, result)); result = thread.result) {
    if (!park(thread)) return false;
    if (resume(thread)) return true;
  }
  return false;
}

/** Deals with signals. Returns true if the call returns now, and false if the thread must park first. */
function finish(thread: Thread, attempt: i64): bool {
  const process = thread.process;
  const wantsRestart = attempt == ERESTARTSYS || attempt == ERESTARTNOHAND;
  const wasInterrupted = wantsRestart || attempt == EINTR;
  // A call's own mask stays for the handler of the signal that interrupted it.
  if (thread.hasSavedMask && !wasInterrupted) restoreMask(thread);
  let signal = thread.isSignalled ? settleSignals(thread) : 0;
  if (wantsRestart && !signal) return false;
  if (thread.hasSavedMask && !signal) {
    restoreMask(thread);
    signal = settleSignals(thread);
  }

  let result = attempt;
  if (wantsRestart) result = attempt == ERESTARTSYS && process.actions.of(signal).flags & SA_RESTART ? ERESTART : EINTR;
  thread.wait.end();
  if (process.life != Life.Running || cpu.mustYield) {
    thread.complete(result);
    return false;
  }
  // No other thread may take the signal before this one's `signal_take`.
  if (wasInterrupted) cpu.countdown = max(cpu.countdown, 1);
  process.image.setSignalFlag(signal != 0);
  cpu.needsCare = signal != 0;
  gate.result = result;
  return true;
}

/** Returns true once the thread runs again, or false at once if its stack is unwinding. */
function park(thread: Thread): bool {
  const image = thread.process.image;
  cpu.mode = Mode.Stopped;
  cpu.image = null;
  cpu.countdown = 0;
  gate.result = 0;
  if (!image.canUnwind) {
    image.suspend();
    return true;
  }
  thread.isUnwound = true;
  image.unwind();
  return false;
}

/** Returns true if the call is to be made again, and false if it has a result. */
function resume(thread: Thread): bool {
  cpu.countdown = chance.shorten(CALLS_PER_TICK);
  cpu.needsCare = true;
  thread.process.image.setFuel(chance.shorten(FUEL_ON_RESUME));
  thread.wait.leaveQueues();
  const hasResult = thread.hasResult;
  thread.hasResult = false;
  return !hasResult;
}
