import { EINVAL, Errno } from "../abi/errno";
import { O_CLOEXEC, O_NONBLOCK, O_RDWR } from "../abi/file";
import {
  CLOCK_BOOTTIME,
  CLOCK_BOOTTIME_ALARM,
  CLOCK_MONOTONIC,
  TFD_TIMER_CANCEL_ON_SET,
  TIMER_ABSTIME,
} from "../abi/time";
import { TimerFd } from "../files/timerfd";
import { Pointer } from "../guest/memory";
import { installFile, openedFile, wrongFile } from "../task/current";
import { catchUp, expireTimers } from "../time/timekeeping";
import { checkTimerClock, findClock } from "./clocks";
import { setting, TIMESPEC, writeSetting } from "./time-values";

export function sys_timerfd_create(clockId: i32, flags: i32): i32 {
  const isKnown =
    u32(clockId) <= u32(CLOCK_MONOTONIC) || (clockId >= CLOCK_BOOTTIME && clockId <= CLOCK_BOOTTIME_ALARM);
  if (flags & ~(O_CLOEXEC | O_NONBLOCK) || !isKnown) return EINVAL;
  const error = checkTimerClock(clockId);
  if (error) return error;
  return installFile(TimerFd.create(O_RDWR | (flags & O_NONBLOCK), clockId, findClock(clockId)!), flags);
}

export function sys_timerfd_settime(fd: i32, flags: i32, address: Pointer, old: Pointer): Errno {
  const error = setting.read(address, TIMESPEC);
  if (error) return error;
  if (flags & ~(TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET)) return EINVAL;
  const file = openedFile(fd);
  if (!(file instanceof TimerFd)) return wrongFile(file, EINVAL);
  const timerFd = changetype<TimerFd>(file);
  catchUp();
  const oldValue = old ? timerFd.timeLeft() : 0;
  const oldInterval = timerFd.timer.interval;
  const result = timerFd.set(flags, setting.value, setting.interval);
  // Only an absolute time can have passed already.
  if (flags & TIMER_ABSTIME) expireTimers();
  return result || !old ? result : writeSetting(old, oldValue, oldInterval);
}

export function sys_timerfd_gettime(fd: i32, address: Pointer): Errno {
  const file = openedFile(fd);
  if (!(file instanceof TimerFd)) return wrongFile(file, EINVAL);
  const timerFd = changetype<TimerFd>(file);
  catchUp();
  return writeSetting(address, timerFd.timeLeft(), timerFd.timer.interval);
}
