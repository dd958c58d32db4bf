import { later, Nanoseconds } from "../abi/time";
import { destroy } from "../base/heap";
import { Link, List } from "../base/list";
import { drop, Shared } from "../base/shared";
import { WheelEntry } from "./wheel";

export abstract class Clock extends Shared {
  /** It counted for a thread or a process that is gone. */
  isDefunct: bool;
  private timersStorage: u64;

  /** The `clockLink` of every timer that is set to this clock, armed or not. */
  @inline get timers(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<Clock>("timersStorage"));
  }

  /** The time as of the last `readHostClock`. */
  abstract now(): Nanoseconds;

  /** Queues a timer so that it is looked at no later than its deadline. */
  abstract schedule(timer: Timer): void;
}

/**
 * A deadline on a clock. It is linked while it is armed.
 *
 * A periodic timer does not arm itself again: its owner calls `resume` once the last expiry has been consumed, and
 * missed periods are computed, so a short period costs no more than a long one.
 */
export abstract class Timer extends WheelEntry {
  private clockLinkStorage: u64;
  deadline: Nanoseconds;
  interval: Nanoseconds;
  clock: Clock | null;

  @inline static ofClockLink(link: Link): Timer {
    return changetype<Timer>(changetype<usize>(link) - offsetof<Timer>("clockLinkStorage"));
  }

  @inline private get clockLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<Timer>("clockLinkStorage"));
  }

  /** The deadline has passed. */
  abstract fire(): void;

  /** The timer's clock has jumped. */
  clockWasSet(): void {}

  @inline get isArmed(): bool {
    return this.isLinked;
  }

  setClock(clock: Clock): void {
    const old = this.clock;
    if (old == clock) return;
    if (old) this.clockLink.unlink();
    clock.retain();
    clock.timers.append(this.clockLink);
    this.clock = clock;
    drop(old);
  }

  start(clock: Clock, deadline: Nanoseconds): void {
    this.unlink();
    if (this.clock != clock) this.setClock(clock);
    this.deadline = deadline;
    clock.schedule(this);
  }

  /** Arms a periodic timer that has fired for its first period in the future. Returns the periods it missed. */
  resume(): u64 {
    const clock = this.clock!;
    const missed = this.missedPeriods;
    this.start(clock, later(this.deadline + missed * this.interval, this.interval));
    return missed;
  }

  /** The time to the deadline or, for a periodic timer that has passed it, to the next period. */
  timeLeft(): Nanoseconds {
    const left = this.deadline - this.clock!.now();
    if (left > 0) return left;
    return this.interval ? this.interval + (left % this.interval) : 0;
  }

  delete(): void {
    this.unlink();
    if (this.clock) this.clockLink.unlink();
    drop(this.clock);
    destroy(this);
  }

  private get missedPeriods(): i64 {
    return max(this.clock!.now() - this.deadline, 0) / this.interval;
  }
}
