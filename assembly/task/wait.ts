import { SignalSet } from "../abi/signal";
import { Nanoseconds } from "../abi/time";
import { create, destroy } from "../base/heap";
import { drop, Shared, share } from "../base/shared";
import { OpenFile } from "../fd/open-file";
import { Timer } from "../time/timer";
import { Task } from "./run-queue";
import { Waiter } from "./wait-queue";

export class TaskWaiter extends Waiter {
  task: Task;
  /** A reference that keeps the queue alive. */
  file: OpenFile | null;
  /** The next waiter of a call that waits on several files. */
  sibling: TaskWaiter | null;

  override wake(_events: u32): bool {
    this.unlink();
    return this.task.wake();
  }
}

class Timeout extends Timer {
  task: Task;

  override fire(): void {
    this.task.wake();
  }
}

/**
 * What a thread's blocking call keeps from one attempt to the next. Its `file` is the one that the first attempt
 * found, so that closing the descriptor meanwhile changes nothing, as on Linux.
 */
export class Wait extends TaskWaiter {
  /** Armed from the first attempt until it expires. */
  timer: Timer;
  hasDeadline: bool;
  /** It joined its queue in the call's first attempt. */
  isNewcomer: bool;
  /** When the first attempt was made, for a call that has several timeouts; else 0. */
  startedAt: Nanoseconds;
  /** How far earlier attempts got, in the call's own terms: mostly bytes moved. */
  progress: i32;
  /** Messages that `sendmmsg` or `recvmmsg` has finished. */
  messagesDone: u32;
  /** Anything else that the call holds. */
  held: Shared | null;
  /** The guest address of the futex that it waits on, or 0. */
  futexWord: u32;
  /** What `sigtimedwait` waits for. */
  signals: SignalSet;

  static create(task: Task): Wait | null {
    const wait = create<Wait>();
    if (!wait) return null;
    const timeout = create<Timeout>();
    if (!timeout) {
      destroy(wait);
      return null;
    }
    timeout.init();
    timeout.task = task;
    wait.init();
    wait.task = task;
    wait.timer = timeout;
    return wait;
  }

  @inline get hasTimedOut(): bool {
    return this.hasDeadline && !this.timer.isArmed;
  }

  /** Waits on one more file. Returns false if there is no memory. */
  addFile(file: OpenFile, events: u32): bool {
    const waiter = create<TaskWaiter>();
    if (!waiter) return false;
    waiter.task = this.task;
    waiter.events = events;
    waiter.file = share(file);
    waiter.sibling = this.sibling;
    this.sibling = waiter;
    file.waitQueue().add(waiter);
    return true;
  }

  /** Before each new attempt. */
  @inline leaveQueues(): void {
    this.unlink();
    this.futexWord = 0;
    this.signals = 0;
    if (this.sibling) this.dropSiblings();
  }

  /** For a thread that will not make its next attempt, or not soon. */
  passOnWakeUp(): void {
    if (this.isInPool) this.wakeNextInPool();
    else if (this.file) this.file!.passOnWakeUp();
  }

  /** When the call is over. */
  end(): void {
    this.leaveQueues();
    if (this.isInPool && !this.file!.waiters.isEmpty) this.wakeNextInPool();
    this.isInPool = false;
    this.progress = 0;
    this.messagesDone = 0;
    this.startedAt = 0;
    if (this.hasDeadline) this.timer.unlink();
    this.hasDeadline = false;
    const file = this.file;
    this.file = null;
    if (file) file.release();
    const held = this.held;
    this.held = null;
    if (held) held.release();
  }

  delete(): void {
    // In a pool, `end` does this.
    if (!this.isInPool) this.passOnWakeUp();
    this.end();
    this.timer.delete();
    destroy(this);
  }

  private wakeNextInPool(): void {
    const file = this.file!;
    const queue = file.waiters;
    if (!(file.poll() & this.events)) return;
    for (let waiter = queue.first; waiter; waiter = queue.after(waiter!)) {
      if (waiter.isInPool && waiter != this && changetype<Wait>(waiter).task.wake()) return;
    }
  }

  private dropSiblings(): void {
    for (let waiter = this.sibling; waiter; waiter = this.sibling) {
      this.sibling = waiter.sibling;
      waiter.unlink();
      drop(waiter.file);
      destroy(waiter);
    }
  }
}
