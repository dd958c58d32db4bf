/**
 * POSIX timers. Linux: kernel/time/posix-timers.c.
 *
 * A timer owns the one record that carries its signal, so firing cannot fail. It is armed again when that signal is
 * taken, and the periods that passed meanwhile are its overrun.
 */
import { cpu } from "../task/cpu";
import { SI_TIMER } from "../abi/signal";
import { later, Nanoseconds } from "../abi/time";
import { HashTable } from "../base/hash-table";
import { create, trailing } from "../base/heap";
import { Shared, share } from "../base/shared";
import { createSignal, PendingSignals, QueuedSignal } from "../signal/pending";
import { admitSignal, consumerOf, queueSignal } from "../signal/send";
import { Process } from "../task/process";
import { Resource } from "../task/realm";
import { threadTable } from "../task/thread";
import { updateClocks } from "./timekeeping";
import { Clock, Timer } from "./timer";
import { clockForDeadline } from "./wall-clock";

class TimerSignal extends QueuedSignal {
  override willDeliver(): void {
    const timer = changetype<PosixTimer>(this.owner);
    if (timer.interval) updateClocks();
    timer.overrun = timer.interval ? i32(min(timer.resume(), u64(i32.MAX_VALUE))) : 0;
    this.info.uid = timer.overrun;
  }

  override finish(): void {}
}

export class PosixTimer extends Timer {
  id: i32;
  nextInBucket: PosixTimer | null;
  /** Of the signal that was last taken. */
  overrun: i32;
  /** The thread to signal, or 0 for the process. */
  tid: i32;
  /** Its `info.signal` is 0 for SIGEV_NONE. */
  record: QueuedSignal;
  process: Process;
  /** The clock that it was created on. */
  ownClock: Clock;
  /** Where the record is, while it is queued. */
  private queue: PendingSignals;

  @inline get key(): u32 {
    return this.id;
  }

  /** The clocks are up to date. A `value` of 0 disarms. */
  set(isAbsolute: bool, value: Nanoseconds, interval: Nanoseconds): void {
    this.unlink();
    if (this.record.isQueued) this.queue.remove(this.record);
    this.overrun = 0;
    this.interval = value ? interval : 0;
    const clock = clockForDeadline(this.ownClock, isAbsolute);
    if (value) this.start(clock, isAbsolute ? value : later(clock.now(), value));
  }

  /** The clocks are up to date. */
  get value(): Nanoseconds {
    if (this.isArmed) return max(this.timeLeft(), 1);
    return this.interval ? this.timeLeft() : 0;
  }

  override fire(): void {
    const signal = this.record.info.signal;
    const thread = this.tid ? threadTable.find(this.tid) : null;
    if (!signal || (this.tid && (!thread || thread.process != this.process))) return;
    const preferred = thread ? thread : consumerOf(this.ownClock, this.process);
    if (!admitSignal(this.process, preferred, signal)) return;
    this.queue = thread ? thread.pending : this.process.pending;
    queueSignal(this.process, thread, signal, this.record, preferred);
  }

  /** A periodic timer whose signal was ignored stands still until someone wants that signal. */
  retryIgnored(signal: i32): void {
    if (this.interval && !this.isArmed && !this.record.isQueued && this.record.info.signal == signal) this.fire();
  }
}

/** The timers of one process. */
export class PosixTimers extends Shared {
  private nextId: i32;

  static of(process: Process): PosixTimers | null {
    return changetype<PosixTimers | null>(process.posixTimers);
  }

  /** Makes a timer with no signal, or returns null if over a limit. */
  static add(process: Process, clock: Clock): PosixTimer | null {
    if (!process.posixTimers) process.posixTimers = create<PosixTimers>(offsetof<HashTable<PosixTimer>>());
    const timers = PosixTimers.of(process);
    const quota = process.realm.quota(Resource.Timers);
    if (!timers || quota.used >= quota.limit) return null;
    const record = createSignal<TimerSignal>(process.realm.quota(Resource.Signals));
    if (!record) return null;
    const timer = create<PosixTimer>();
    if (!timer) {
      record.delete();
      return null;
    }
    quota.used++;
    timer.init();
    timer.process = process;
    timer.ownClock = share(clock);
    timer.record = record;
    do {
      timer.id = timers.nextId++ & i32.MAX_VALUE;
    } while (timers.table.find(timer.id));
    timers.table.insert(timer);
    record.owner = changetype<usize>(timer);
    record.info.set(0, SI_TIMER, timer.id);
    return timer;
  }

  @inline get table(): HashTable<PosixTimer> {
    return changetype<HashTable<PosixTimer>>(trailing<PosixTimers>(this));
  }

  remove(timer: PosixTimer): void {
    this.table.remove(timer);
    timer.set(false, 0, 0);
    timer.record.delete();
    timer.ownClock.release();
    timer.process.realm.quota(Resource.Timers).giveBack();
    timer.delete();
  }

  retryIgnored(signal: i32): void {
    cpu.spend(this.table.count);
    for (let timer = this.table.first; timer; timer = this.table.after(timer!)) timer.retryIgnored(signal);
  }

  override dispose(): void {
    for (let timer = this.table.first; timer; ) {
      const next: PosixTimer | null = this.table.after(timer);
      this.remove(timer);
      timer = next;
    }
  }
}
