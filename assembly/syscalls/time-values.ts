/** Times between a guest's structs and nanoseconds. A reader returns an errno in place of a time. */
import { EFAULT, EINVAL, Errno, OK } from "../abi/errno";
import { later, MICROSECOND, MILLISECOND, NEVER, Nanoseconds, SECOND, TIMESPEC_BYTES } from "../abi/time";
import { Pointer, user } from "../guest/memory";

/** The unit of a struct's second field, in nanoseconds. */
export const TIMESPEC: Nanoseconds = 1;
export const TIMEVAL: Nanoseconds = MICROSECOND;

export function toNanoseconds(seconds: i64, fraction: Nanoseconds): Nanoseconds {
  return seconds >= NEVER / SECOND ? NEVER : inline.always(later(seconds * SECOND, fraction));
}

export function readTime(address: Pointer, unit: Nanoseconds = TIMESPEC): i64 {
  if (!user.holds(address, TIMESPEC_BYTES)) return EFAULT;
  const fields = user.load128(address);
  const seconds = i64x2.extract_lane(fields, 0);
  const fraction = unit == TIMESPEC ? u64(u32(i32x4.extract_lane(fields, 2))) : u64(i64x2.extract_lane(fields, 1));
  if (seconds < 0 || fraction >= u64(unit == TIMESPEC ? SECOND : SECOND / TIMEVAL)) return EINVAL;
  return inline.always(toNanoseconds(seconds, i64(fraction) * unit));
}

/** A negative count means no timeout. */
export function fromMilliseconds(count: i32): Nanoseconds {
  return count < 0 ? NEVER : i64(count) * MILLISECOND;
}

/** A null pointer means no timeout. */
export function readTimeout(address: Pointer): i64 {
  return address ? readTime(address) : NEVER;
}

export function writeTime(address: Pointer, time: Nanoseconds, unit: Nanoseconds = TIMESPEC): Errno {
  if (!user.holds(address, TIMESPEC_BYTES)) return EFAULT;
  const fraction = time % SECOND;
  user.store128(address, time / SECOND, unit == TIMESPEC ? fraction : fraction / TIMEVAL);
  return OK;
}

/** An `itimerspec` or an `itimerval`. */
class TimerSetting {
  interval: Nanoseconds;
  value: Nanoseconds;

  read(address: Pointer, unit: Nanoseconds = TIMESPEC): Errno {
    if (!user.holds(address, 2 * TIMESPEC_BYTES)) return EFAULT;
    this.interval = inline.always(readTime(address, unit));
    this.value = inline.always(readTime(address + TIMESPEC_BYTES, unit));
    return (this.interval | this.value) < 0 ? EINVAL : OK;
  }
}

export const setting = changetype<TimerSetting>(memory.data(offsetof<TimerSetting>(), 8));

export function writeSetting(address: Pointer, value: i64, interval: i64, unit: Nanoseconds = TIMESPEC): Errno {
  if (!user.holds(address, 2 * TIMESPEC_BYTES)) return EFAULT;
  writeTime(address, interval, unit);
  return writeTime(address + TIMESPEC_BYTES, value, unit);
}
