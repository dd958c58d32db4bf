import { NEVER, Nanoseconds } from "../abi/time";
import { create } from "../base/heap";
import { List } from "../base/list";
import { time } from "./monotonic-clock";
import { Clock, Timer } from "./timer";

/** The processor time of a thread, a process or a realm. It moves only when the scheduler charges it. */
export class CpuClock extends Clock {
  private armedStorage: u64;
  used: Nanoseconds;
  /** No armed timer is due before this. */
  private earliest: Nanoseconds;

  static create(): CpuClock | null {
    const clock = create<CpuClock>();
    if (!clock) return null;
    clock.timers.init();
    clock.armed.init();
    clock.earliest = NEVER;
    return clock;
  }

  @inline private get armed(): List<Timer> {
    return changetype<List<Timer>>(changetype<usize>(this) + offsetof<CpuClock>("armedStorage"));
  }

  override now(): Nanoseconds {
    return this.used;
  }

  override schedule(timer: Timer): void {
    this.armed.prepend(timer);
    this.earliest = min(this.earliest, timer.deadline);
  }

  @inline expireTimers(): void {
    if (this.used >= this.earliest) this.fireDueTimers();
  }

  private fireDueTimers(): void {
    this.earliest = NEVER;
    for (let timer = this.armed.first; timer; ) {
      const next: Timer | null = this.armed.after(timer);
      if (timer.deadline <= this.used) {
        timer.unlink();
        timer.fire();
      } else {
        this.earliest = min(this.earliest, timer.deadline);
      }
      timer = next;
    }
  }
}

/** Says whose clocks the passing time goes to. */
class Meter {
  thread: CpuClock | null;
  process: CpuClock | null;
  realm: CpuClock | null;
  private chargedUntil: Nanoseconds;

  /** Charges the time up to the last reading of the host's clock. */
  @inline charge(): void {
    const thread = this.thread;
    if (thread) {
      const elapsed = time.now - this.chargedUntil;
      thread.used += elapsed;
      this.process!.used += elapsed;
      if (this.realm) this.realm!.used += elapsed;
    }
    this.chargedUntil = time.now;
  }

  @inline expireTimers(): void {
    const thread = this.thread;
    if (!thread) return;
    thread.expireTimers();
    this.process!.expireTimers();
    if (this.realm) this.realm!.expireTimers();
  }
}

export const meter = changetype<Meter>(memory.data(offsetof<Meter>(), 8));
