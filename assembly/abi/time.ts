/** A time or a duration. Sums saturate at NEVER. */
export type Nanoseconds = i64;

export const MICROSECOND: Nanoseconds = 1000;
export const MILLISECOND: Nanoseconds = 1_000_000;
export const SECOND: Nanoseconds = 1_000_000_000;
export const NEVER: Nanoseconds = i64.MAX_VALUE;
/** The unit of `times` and of the times in a `siginfo`. */
export const CLOCK_TICK: Nanoseconds = 10 * MILLISECOND;

export const CLOCK_REALTIME = 0;
export const CLOCK_MONOTONIC = 1;
export const CLOCK_PROCESS_CPUTIME_ID = 2;
export const CLOCK_THREAD_CPUTIME_ID = 3;
export const CLOCK_MONOTONIC_RAW = 4;
export const CLOCK_REALTIME_COARSE = 5;
export const CLOCK_MONOTONIC_COARSE = 6;
export const CLOCK_BOOTTIME = 7;
export const CLOCK_REALTIME_ALARM = 8;
export const CLOCK_BOOTTIME_ALARM = 9;
export const CLOCK_TAI = 11;

export const TIMER_ABSTIME = 1;
export const TFD_TIMER_CANCEL_ON_SET = 2;
export const TFD_IOC_SET_TICKS = 0x40085400;

export const ITIMER_REAL = 0;
export const ITIMER_VIRTUAL = 1;
export const ITIMER_PROF = 2;

export const TIMESPEC_BYTES: u32 = 16;

/** `time + duration`, where neither is negative. */
export function later(time: Nanoseconds, duration: Nanoseconds): Nanoseconds {
  return duration > NEVER - time ? NEVER : time + duration;
}
