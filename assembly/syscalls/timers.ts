import { CpuClock } from "../time/cpu-clock";
import { EAGAIN, EFAULT, EINVAL, ENOMEM, ESRCH, Errno, OK } from "../abi/errno";
import { RLIMIT_SIGPENDING } from "../abi/process";
import { isSignal, SIGALRM, SIGEV_NONE, SIGEV_SIGNAL, SIGEV_THREAD, SIGEV_THREAD_ID } from "../abi/signal";
import { ITIMER_PROF, ITIMER_REAL, SECOND, TIMER_ABSTIME } from "../abi/time";
import { stage } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { current, findThread } from "../task/current";
import { Resource } from "../task/realm";
import { IntervalTimer } from "../time/interval-timer";
import { PosixTimer, PosixTimers } from "../time/posix-timer";
import { catchUp, expireTimers } from "../time/timekeeping";
import { checkTimerClock, findClock, meterPrecisely } from "./clocks";
import { setting, TIMEVAL, writeSetting } from "./time-values";

/** The start of a `sigevent`. */
@unmanaged
class SignalEvent {
  value: i32;
  signal: i32;
  notify: i32;
  tid: i32;

  get isValid(): bool {
    if (this.notify == SIGEV_NONE) return true;
    if (this.notify == SIGEV_THREAD_ID) {
      const thread = this.tid ? findThread(this.tid) : null;
      if (!thread || thread.process != current.process) return false;
    } else if (this.notify != SIGEV_SIGNAL && this.notify != SIGEV_THREAD) {
      return false;
    }
    return isSignal(this.signal);
  }
}

export function sys_timer_create(clockId: i32, eventAddress: Pointer, idAddress: Pointer): Errno {
  const event = stage<SignalEvent>();
  event.signal = SIGALRM;
  if (eventAddress && user.read(event, eventAddress)) return EFAULT;
  const error = checkTimerClock(clockId);
  if (error) return error;
  const clock = findClock(clockId);
  if (!clock || !event.isValid) return EINVAL;
  if (!user.holds(idAddress, 4)) return EFAULT;

  const process = current.process;
  if (u64(process.realm.quota(Resource.Signals).used) >= process.limit(RLIMIT_SIGPENDING).soft) return EAGAIN;
  const timer = PosixTimers.add(process, clock);
  if (!timer) return EAGAIN;
  if (event.notify != SIGEV_NONE) timer.record.info.signal = event.signal;
  if (event.notify == SIGEV_THREAD_ID) timer.tid = event.tid;
  timer.record.info.value = eventAddress ? event.value : timer.id;
  user.store32(idAddress, timer.id);
  return OK;
}

export function sys_timer_settime(id: i32, flags: i32, address: Pointer, old: Pointer): Errno {
  const error = address ? setting.read(address) : EINVAL;
  if (error) return error;
  const timer = findTimer(id);
  if (!timer) return EINVAL;
  if (timer.ownClock.isDefunct) return ESRCH;
  catchUp();
  const oldValue = timer.value;
  const oldInterval = timer.interval;
  timer.set((flags & TIMER_ABSTIME) != 0, setting.value, setting.interval);
  expireTimers();
  // The clock of a task that is not running may be past the deadline too.
  if (timer.ownClock instanceof CpuClock) changetype<CpuClock>(timer.ownClock).expireTimers();
  return old ? writeSetting(old, oldValue, oldInterval) : OK;
}

export function sys_timer_gettime(id: i32, address: Pointer): Errno {
  const timer = findTimer(id);
  if (!timer) return EINVAL;
  catchUp();
  return timer.ownClock.isDefunct ? writeSetting(address, 0, 0) : writeSetting(address, timer.value, timer.interval);
}

export function sys_timer_getoverrun(id: i32): i32 {
  const timer = findTimer(id);
  return timer ? timer.overrun : EINVAL;
}

export function sys_timer_delete(id: i32): Errno {
  const timer = findTimer(id);
  if (!timer) return EINVAL;
  PosixTimers.of(current.process)!.remove(timer);
  return OK;
}

export function sys_setitimer(which: i32, address: Pointer, old: Pointer): Errno {
  setting.value = 0;
  setting.interval = 0;
  const error = address ? setting.read(address, TIMEVAL) : OK;
  if (error) return error;
  if (u32(which) > u32(ITIMER_PROF)) return EINVAL;
  const timer = IntervalTimer.of(current.process, which);
  if (!timer) return ENOMEM;
  if (which != ITIMER_REAL) meterPrecisely(current.process);
  catchUp();
  const oldValue = timer.value;
  const oldInterval = timer.interval;
  timer.set(setting.value, setting.interval);
  return old ? writeSetting(old, oldValue, oldInterval, TIMEVAL) : OK;
}

export function sys_getitimer(which: i32, address: Pointer): Errno {
  if (u32(which) > u32(ITIMER_PROF)) return EINVAL;
  const timer = IntervalTimer.of(current.process, which);
  if (!timer) return ENOMEM;
  catchUp();
  return writeSetting(address, timer.value, timer.interval, TIMEVAL);
}

export function sys_alarm(seconds: u32): i32 {
  const timer = IntervalTimer.of(current.process, ITIMER_REAL);
  if (!timer) return ENOMEM;
  catchUp();
  const left = timer.value;
  timer.set(i64(min(seconds, u32(i32.MAX_VALUE))) * SECOND, 0);
  // To the nearest second, but never 0 for an alarm that was pending.
  return left ? i32(min(max((left - SECOND / 2) / SECOND + 1, 1), i32.MAX_VALUE)) : 0;
}

function findTimer(id: i32): PosixTimer | null {
  const timers = PosixTimers.of(current.process);
  return timers ? timers.table.find(id) : null;
}
