import { later, Nanoseconds } from "../abi/time";
import { create } from "../base/heap";
import { cpu } from "../task/cpu";
import { time } from "./monotonic-clock";
import { Clock, Timer } from "./timer";
import { wheel } from "./wheel";

/** `adjtime` gains or loses one part in this many: 500 ppm. */
const SLEW_DIVISOR: i64 = 2000;

/** A realm's CLOCK_REALTIME: an offset from the monotonic clock, so setting it moves nothing outside the realm. */
export class WallClock extends Clock {
  private offset: Nanoseconds;
  /** The correction that began at the monotonic time `slewStart`. */
  private slew: Nanoseconds;
  private slewStart: Nanoseconds;

  static create(now: Nanoseconds): WallClock | null {
    const clock = create<WallClock>();
    if (!clock) return null;
    clock.timers.init();
    clock.offset = now - time.now;
    return clock;
  }

  override now(): Nanoseconds {
    return time.now + this.offset + this.slewDone;
  }

  override schedule(timer: Timer): void {
    const left = max(timer.deadline - this.now(), 0);
    // While the clock runs fast the deadline comes sooner.
    wheel.add(timer, later(time.now, this.slewLeft > 0 ? left - left / SLEW_DIVISOR : left));
  }

  get slewLeft(): Nanoseconds {
    return this.slew - this.slewDone;
  }

  set(now: Nanoseconds): void {
    this.offset = now - time.now;
    this.slew = 0;
    this.rescheduleTimers(true);
  }

  startSlew(correction: Nanoseconds): void {
    this.offset += this.slewDone;
    this.slew = correction;
    this.slewStart = time.now;
    this.rescheduleTimers(false);
  }

  private get slewDone(): Nanoseconds {
    if (!this.slew) return 0;
    const most = (time.now - this.slewStart) / SLEW_DIVISOR;
    return max(-most, min(most, this.slew));
  }

  private rescheduleTimers(jumped: bool): void {
    for (let link = this.timers.first; link; link = this.timers.after(link!)) {
      const timer = Timer.ofClockLink(link);
      cpu.spend(1);
      if (timer.isArmed) timer.start(this, timer.deadline);
      if (jumped) timer.clockWasSet();
    }
  }
}

/** The clock that a deadline is kept on: setting the wall clock moves absolute ones, and not relative ones. */
export function clockForDeadline(clock: Clock, isAbsolute: bool): Clock {
  return !isAbsolute && clock instanceof WallClock ? time.monotonic : clock;
}
