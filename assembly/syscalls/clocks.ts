import { EFAULT, EINVAL, EOPNOTSUPP, EPERM, ERESTARTNOHAND, Errno, OK, PARKED } from "../abi/errno";
import {
  CLOCK_BOOTTIME_ALARM,
  CLOCK_MONOTONIC,
  CLOCK_MONOTONIC_COARSE,
  CLOCK_MONOTONIC_RAW,
  CLOCK_PROCESS_CPUTIME_ID,
  CLOCK_REALTIME,
  CLOCK_REALTIME_ALARM,
  CLOCK_REALTIME_COARSE,
  CLOCK_TAI,
  CLOCK_THREAD_CPUTIME_ID,
  later,
  MICROSECOND,
  MILLISECOND,
  Nanoseconds,
  SECOND,
  TIMER_ABSTIME,
  TIMESPEC_BYTES,
} from "../abi/time";
import { Pointer, user } from "../guest/memory";
import { block, setDeadline, timeLeft } from "../task/block";
import { current, findProcess, findThread } from "../task/current";
import { Process } from "../task/process";
import { scheduler } from "../task/scheduler";
import { time } from "../time/monotonic-clock";
import { catchUp, expireTimers, updateClocks } from "../time/timekeeping";
import { Clock } from "../time/timer";
import { clockForDeadline } from "../time/wall-clock";
import { readTime, TIMEVAL, writeTime } from "./time-values";

const COARSE_RESOLUTION = MILLISECOND;
/** Linux keeps thirty years of uptime below the end of 64-bit time. */
const LATEST_WALL_TIME: Nanoseconds = 8_277_292_036 * SECOND;
const MAX_SLEW_SECONDS: i64 = 2145;

// The low bits of a negative id; the rest is the complement of a pid or a thread id.
const CPU_CLOCK_KIND = 3;
const CPU_CLOCK_OF_THREAD = 4;

/** The clock that an id names for the caller, or null. */
export function findClock(id: i32): Clock | null {
  if (id == CLOCK_MONOTONIC) return time.monotonic;
  if (id < 0)
    return (id & CPU_CLOCK_KIND) == CPU_CLOCK_KIND ? null : findCpuClock(~(id >> 3), id & CPU_CLOCK_OF_THREAD);
  if (id == CLOCK_PROCESS_CPUTIME_ID || id == CLOCK_THREAD_CPUTIME_ID) return findCpuClock(0, id & 1);
  if (id == CLOCK_REALTIME || id == CLOCK_REALTIME_COARSE || id == CLOCK_REALTIME_ALARM || id == CLOCK_TAI) {
    return current.realm.wallClock;
  }
  return id <= CLOCK_BOOTTIME_ALARM ? time.monotonic : null;
}

/** Refuses the kinds of clock that cannot be slept on and cannot have timers. The id need not be valid. */
export function checkTimerClock(id: i32): Errno {
  const isOfDevice = id < 0 && (id & (CPU_CLOCK_KIND | CPU_CLOCK_OF_THREAD)) == CPU_CLOCK_KIND;
  if (id == CLOCK_MONOTONIC_RAW || isCoarse(id) || isOfDevice) return EOPNOTSUPP;
  return (id == CLOCK_REALTIME_ALARM || id == CLOCK_BOOTTIME_ALARM) && !current.process.isPrivileged ? EPERM : OK;
}

/** The time, or EINVAL. */
export function readClock(id: i32): i64 {
  const clock = findClock(id);
  if (!clock) return EINVAL;
  catchUp();
  const now = clock.now();
  return isCoarse(id) ? now - (now % COARSE_RESOLUTION) : now;
}

/** The resolution, or EINVAL. */
export function resolutionOf(id: i32): i64 {
  if (!findClock(id)) return EINVAL;
  return isCoarse(id) ? COARSE_RESOLUTION : 1;
}

/** From now on the process's CPU time is measured at every switch, not sampled. */
export function meterPrecisely(process: Process): void {
  process.isMetered = true;
  if (process == current.process) scheduler.wasMetered = true;
}

export function sys_clock_gettime(id: i32, address: Pointer): Errno {
  const now = readClock(id);
  return now < 0 ? i32(now) : writeTime(address, now);
}

export function sys_clock_getres(id: i32, address: Pointer): Errno {
  const resolution = resolutionOf(id);
  if (resolution < 0) return i32(resolution);
  return address ? writeTime(address, resolution) : OK;
}

export function sys_clock_settime(id: i32, address: Pointer): Errno {
  if (id > CLOCK_REALTIME) return EINVAL;
  const now = readTime(address);
  if (now == EFAULT) return EFAULT;
  if (id < 0) return findClock(id) ? EPERM : EINVAL;
  if (now < 0 || now >= LATEST_WALL_TIME) return EINVAL;
  if (!current.process.isPrivileged) return EPERM;
  catchUp();
  if (now < time.now) return EINVAL;
  current.realm.wallClock.set(now);
  expireTimers();
  return OK;
}

export function sys_adjtime(delta: Pointer, left: Pointer): Errno {
  if ((delta && !user.holds(delta, TIMESPEC_BYTES)) || (left && !user.holds(left, TIMESPEC_BYTES))) return EFAULT;
  const clock = current.realm.wallClock;
  updateClocks();
  const old = clock.slewLeft;
  if (delta) {
    const microseconds = i64(user.load64(delta + 8));
    const seconds = i64(user.load64(delta)) + microseconds / 1_000_000;
    if (seconds > MAX_SLEW_SECONDS || seconds < -MAX_SLEW_SECONDS) return EINVAL;
    if (!current.process.isPrivileged) return EPERM;
    clock.startSlew(seconds * SECOND + (microseconds % 1_000_000) * MICROSECOND);
  }
  return left ? writeTime(left, old, TIMEVAL) : OK;
}

export function sys_nanosleep(duration: Pointer, left: Pointer): Errno {
  return sys_clock_nanosleep(CLOCK_MONOTONIC, 0, duration, left);
}

export function sys_clock_nanosleep(id: i32, flags: i32, request: Pointer, left: Pointer): Errno {
  const isAbsolute = (flags & TIMER_ABSTIME) != 0;
  // A later attempt keeps its deadline: `left`, which may be the same struct as `request`, has been written.
  if (!current.wait.hasDeadline) {
    const error = startSleep(id, isAbsolute, request);
    if (error) return error;
  }
  if (current.wait.hasTimedOut) return OK;
  const result = block(ERESTARTNOHAND);
  if (result == PARKED || isAbsolute || !left) return result;
  return writeTime(left, timeLeft(0)) ? EFAULT : result;
}

function startSleep(id: i32, isAbsolute: bool, request: Pointer): Errno {
  const error = id == CLOCK_THREAD_CPUTIME_ID ? EOPNOTSUPP : checkTimerClock(id);
  if (error) return error;
  let clock = findClock(id);
  if (!clock) return EINVAL;
  const value = readTime(request);
  if (value < 0) return i32(value);
  if (clock == changetype<Clock>(current.thread.cpuClock)) return EINVAL;
  clock = clockForDeadline(clock, isAbsolute);
  catchUp();
  setDeadline(clock, isAbsolute ? value : later(clock.now(), value));
  return OK;
}

function isCoarse(id: i32): bool {
  return id == CLOCK_REALTIME_COARSE || id == CLOCK_MONOTONIC_COARSE;
}

function findCpuClock(id: i32, ofThread: i32): Clock | null {
  if (ofThread) {
    const thread = findThread(id);
    if (!thread || thread.process != current.process) return null;
    meterPrecisely(thread.process);
    return thread.cpuClock;
  }
  const process = findProcess(id == current.thread.tid ? 0 : id);
  if (!process) return null;
  meterPrecisely(process);
  return process.cpuClock;
}
