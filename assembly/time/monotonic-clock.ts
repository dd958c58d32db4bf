import { Nanoseconds, SECOND } from "../abi/time";
import { create } from "../base/heap";
import { now as hostNow } from "../host";
import { Happening, journal } from "../task/journal";
import { Clock, Timer } from "./timer";
import { wheel } from "./wheel";

/** Programs subtract from the monotonic time as if the machine had been up for a while. */
export const UPTIME_AT_BOOT: Nanoseconds = 1000 * SECOND;

class MonotonicClock extends Clock {
  override now(): Nanoseconds {
    return time.now;
  }

  override schedule(timer: Timer): void {
    const deadline = timer.deadline;
    inline.always(wheel.add(timer, deadline));
  }
}

class Time {
  /** The last reading of the host's clock. Every clock derives from it, so one call costs one reading. */
  now: Nanoseconds;
  monotonic: Clock;
}

export const time = changetype<Time>(memory.data(offsetof<Time>(), 8));

export function initTime(): void {
  wheel.init();
  time.monotonic = create<MonotonicClock>()!;
  time.monotonic.timers.init();
  readHostClock();
}

export function readHostClock(): void {
  time.now = max(time.now, UPTIME_AT_BOOT + i64(hostNow()));
}

/** Fires what is due. Timers of other clocks wait in the wheel at an estimate, so each is checked against its own. */
export function expireWheel(): void {
  journal.note(Happening.Firing, 0, 0, 1);
  for (let entry = wheel.takeExpired(time.now); entry; entry = wheel.takeExpired(time.now)) {
    const timer = changetype<Timer>(entry);
    const clock = timer.clock!;
    if (clock.now() >= timer.deadline) timer.fire();
    else clock.schedule(timer);
  }
  journal.note(Happening.Firing, 0, 0, 0);
}
