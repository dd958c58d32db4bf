/** The limits that a realm is killed for. */
import { ENOMEM, Errno, OK } from "../abi/errno";
import { NEVER } from "../abi/time";
import { reserve_stack } from "../host";
import { cpu } from "../task/cpu";
import { current } from "../task/current";
import { Excess, Realm } from "../task/realm";
import { scheduler } from "../task/scheduler";
import { killForExcess, limitCpuTime, limitWallTime } from "../time/realm-limit";
import { catchUp, updateClocks } from "../time/timekeeping";

/** In nanoseconds, or infinity. Call it between `enter_host` and `leave_host`, just before the first process starts. */
export function limit_time(address: usize, cpuTime: f64, wallTime: f64): Errno {
  const realm = changetype<Realm>(address);
  updateClocks();
  if (cpuTime < f64(NEVER) && !limitCpuTime(realm, i64(cpuTime))) return ENOMEM;
  return wallTime < f64(NEVER) && !limitWallTime(realm, i64(wallTime)) ? ENOMEM : OK;
}

/** For the limits that the host keeps. */
export function exceed(realm: usize, excess: Excess): void {
  reserve_stack();
  killForExcess(changetype<Realm>(realm), excess);
}

/** The limit that the realm was killed for, if any. */
export function excess_of(realm: usize): Excess {
  return changetype<Realm>(realm).excess;
}

/**
 * Called from guest code at any point, even while its stack unwinds. Returns -1 if its process is dying, and else a
 * number that changes with each tick. With `mayHurry`, timers fire now and the next tick comes as soon as it can.
 */
export function watch_guest(mayHurry: bool): i32 {
  reserve_stack();
  if (mayHurry) {
    catchUp();
    // Not 0: the call after an interrupted one must not be preempted.
    cpu.countdown = min(cpu.countdown, 1);
    scheduler.switchesLeft = 0;
  }
  return current.process.hasEnded ? -1 : scheduler.ticks;
}
