/**
 * How a call waits. It joins a queue, perhaps sets a deadline, and returns `block(...)`. When the thread is woken, the
 * whole call is made again, with `current.wait` holding what must outlive an attempt. So a wake-up promises nothing,
 * and none is lost: nothing else runs between looking at an object and joining its queue.
 */
import { EAGAIN, EINTR, ERESTARTSYS, Errno, PARKED } from "../abi/errno";
import { ALWAYS_POLLED } from "../abi/poll";
import { later, NEVER, Nanoseconds } from "../abi/time";
import { Link } from "../base/list";
import { share } from "../base/shared";
import { OpenFile } from "../fd/open-file";
import { time } from "../time/monotonic-clock";
import { updateClocks } from "../time/timekeeping";
import { Clock } from "../time/timer";
import { cpu } from "./cpu";
import { current } from "./current";
import { Wait } from "./wait";
import { Waiter, WaitQueue } from "./wait-queue";

/** The file of a call that may block: the one its first attempt found. */
export function fileOfCall(fd: i32): OpenFile | null {
  const held = current.wait.file;
  return held ? held : current.descriptors.get(fd);
}

/** Has the call in progress been blocked? Then it carries on, where a new call would start afresh. */
export function hasWaited(): bool {
  return current.wait.file != null;
}

/** O_NONBLOCK counts as it was when the call began. */
export function mayBlock(file: OpenFile): bool {
  return !file.isNonBlocking || hasWaited();
}

export function holdFile(file: OpenFile): void {
  cpu.needsCare = true;
  if (!current.wait.file) current.wait.file = share(file);
}

export function waitOn(queue: WaitQueue, events: u32): void {
  cpu.needsCare = true;
  current.wait.events = events;
  queue.add(current.wait);
}

/**
 * Holds `file` and joins its queue so that callers are served by priority, then in order of arrival: one that was woken
 * and found nothing left goes back ahead of any newcomer. `isInPool` promises that if this caller finds nothing, so
 * would the others.
 */
export function waitInTurn(file: OpenFile, events: u32, isInPool: bool): void {
  const wait = current.wait;
  const queue = file.waitQueue();
  // A file that keeps no queue of its own, a signalfd, is ready for one thread and not for another.
  wait.isInPool = isInPool && queue == file.waiters;
  let before = queue.previous;
  wait.isNewcomer = !hasWaited();
  while (before != changetype<Link>(queue) && goesAhead(wait, changetype<Waiter>(before))) before = before.previous;
  inline.always(holdFile(file));
  wait.events = events;
  wait.linkAfter(before);
}

function goesAhead(wait: Wait, waiter: Waiter): bool {
  if (!(waiter instanceof Wait)) return false;
  const other = changetype<Wait>(waiter);
  const lead = wait.task.priority - other.task.priority;
  return lead > 0 || (lead == 0 && other.isNewcomer && !wait.isNewcomer);
}

/** For a call that waits on several files. Returns false if there is no memory. */
export function waitOnOneMore(file: OpenFile | null, events: u32): bool {
  cpu.needsCare = true;
  return !file || current.wait.addFile(file, events | ALWAYS_POLLED);
}

/** Sets the call's deadline, unless an earlier attempt did. The clocks are up to date. */
export function setDeadline(clock: Clock, deadline: Nanoseconds): void {
  const wait = current.wait;
  if (wait.hasDeadline) return;
  cpu.needsCare = true;
  wait.hasDeadline = true;
  wait.timer.start(clock, deadline);
  if (deadline <= clock.now()) wait.timer.unlink();
}

/** As `setDeadline`, from now. NEVER sets none. */
export function setTimeout(duration: Nanoseconds): void {
  if (duration == NEVER || current.wait.hasDeadline) return;
  if (duration) updateClocks();
  setDeadline(time.monotonic, later(time.now, duration));
}

/** For a call that Linux makes in steps, each of which has the socket's whole timeout. */
export function renewTimeout(): void {
  const wait = current.wait;
  wait.timer.unlink();
  wait.hasDeadline = false;
}

/** What is left of a timeout of `duration`. */
export function timeLeft(duration: Nanoseconds): Nanoseconds {
  if (!current.wait.hasDeadline) return duration;
  updateClocks();
  return current.wait.timer.timeLeft();
}

/** Puts the caller to sleep, or returns `interruption` if it has a signal to act on. The host gets EAGAIN. */
export function block(interruption: Errno): Errno {
  const thread = current.thread;
  cpu.needsCare = true;
  if (current.isHost) return EAGAIN;
  if (thread.isSignalled) return interruption;
  thread.isAsleep = true;
  return PARKED;
}

/** Blocks an operation that found `file` not ready for `events`. Returns EAGAIN once the file's timeout is over. */
export function blockOnFile(file: OpenFile, events: u32, isInPool: bool = false): Errno {
  const timeout = file.timeout(events);
  if (timeout != NEVER) setTimeout(timeout);
  if (current.wait.hasTimedOut) return EAGAIN;
  inline.always(waitInTurn(file, events | ALWAYS_POLLED, isInPool));
  return inline.always(block(timeout == NEVER ? ERESTARTSYS : EINTR));
}

/** Parks the caller, still runnable, so that others get a turn in the middle of long work. */
export function parkWithRetry(): Errno {
  cpu.needsCare = true;
  return PARKED;
}

/** Parks the caller, still runnable. The call then returns `result`. */
export function parkWithResult(result: i32): Errno {
  current.thread.complete(result);
  return parkWithRetry();
}

/** Puts the caller to sleep until someone calls its `complete`. Only a fatal signal ends the wait. */
export function awaitCompletion(): Errno {
  current.thread.awaitsCompletion = true;
  current.thread.isAsleep = true;
  return parkWithRetry();
}
