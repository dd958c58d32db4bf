/** A realm's time limits. Set them between `enter_host` and `leave_host`, just before its first process starts. */
import { ENOMEM, Errno, OK } from "../abi/errno";
import { NEVER } from "../abi/time";
import { Realm } from "../task/realm";
import { limitCpuTime, limitWallTime } from "../time/realm-limit";
import { updateClocks } from "../time/timekeeping";

/** In nanoseconds, or infinity. */
export function limit_time(address: usize, cpuTime: f64, wallTime: f64): Errno {
  const realm = changetype<Realm>(address);
  updateClocks();
  if (cpuTime < f64(NEVER) && !limitCpuTime(realm, i64(cpuTime))) return ENOMEM;
  return wallTime < f64(NEVER) && !limitWallTime(realm, i64(wallTime)) ? ENOMEM : OK;
}

/** The limit that the realm was killed for, if any. */
export function excess_of(realm: usize): i32 {
  return changetype<Realm>(realm).excess;
}
