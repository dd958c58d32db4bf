/**
 *   subscription  | 0: u64 userdata | 8: u8 type | 16: u32 fd or clock | 24: u64 timeout | 40: u16 flags |  48 bytes
 *   event         | 0: u64 userdata | 8: u16 errno | 10: u8 type | 16: u64 bytes | 24: u16 flags |          32 bytes
 */
import { EBADF, EFAULT, EINVAL, ENOMEM, EPIPE, ERESTARTNOHAND, Errno, OK } from "../../abi/errno";
import { FIONREAD } from "../../abi/file";
import { POLLERR, POLLHUP, POLLIN, POLLOUT, POLLRDHUP } from "../../abi/poll";
import { later, NEVER, TIMER_ABSTIME } from "../../abi/time";
import { WASI_CLOCK_COUNT, wasiErrno } from "../../abi/wasi";
import { OpenFile } from "../../fd/open-file";
import { Pointer, user } from "../../guest/memory";
import { block, setDeadline, waitOnOneMore } from "../../task/block";
import { cpu } from "../../task/cpu";
import { current } from "../../task/current";
import { time } from "../../time/monotonic-clock";
import { catchUp } from "../../time/timekeeping";
import { Clock } from "../../time/timer";
import { findClock } from "../clocks";

const SUBSCRIPTION_BYTES: u32 = 48;
const EVENT_BYTES: u32 = 32;
const TYPE_CLOCK: u32 = 0;
const TYPE_READ: u32 = 1;
const TYPE_WRITE: u32 = 2;
const FLAG_HANGUP = 1;

export function wasi_poll_oneoff(subscriptions: Pointer, events: Pointer, count: u32, stored: Pointer): Errno {
  if (count == 0) return EINVAL;
  if (!user.holdsArray(subscriptions, count, SUBSCRIPTION_BYTES)) return EFAULT;
  if (!user.holdsArray(events, count, EVENT_BYTES) || !user.holds(stored, 4)) return EFAULT;
  const wait = current.wait;
  const end = subscriptions + count * SUBSCRIPTION_BYTES;
  cpu.spend(count);
  cpu.needsCare = true;
  catchUp();
  if (!wait.startedAt) wait.startedAt = time.now;

  let ready: u32 = 0;
  for (let subscription = subscriptions; subscription != end; subscription += SUBSCRIPTION_BYTES) {
    if (typeOf(subscription) > TYPE_WRITE) return EINVAL;
    if (report(subscription, events + ready * EVENT_BYTES)) ready++;
  }
  if (ready) return user.write32(stored, ready);

  let soonest: Pointer = end;
  for (let subscription = subscriptions; subscription != end; subscription += SUBSCRIPTION_BYTES) {
    const type = typeOf(subscription);
    if (type == TYPE_CLOCK) {
      if (soonest == end || timeLeftOf(subscription) < timeLeftOf(soonest)) soonest = subscription;
    } else if (!waitOnOneMore(current.descriptors.get(targetOf(subscription)), type == TYPE_READ ? POLLIN : POLLOUT)) {
      return ENOMEM;
    }
  }
  wait.hasDeadline = false;
  wait.timer.unlink();
  if (soonest != end) {
    const clock = clockOf(soonest);
    setDeadline(clock, later(clock.now(), timeLeftOf(soonest)));
  }
  return block(ERESTARTNOHAND);
}

function typeOf(subscription: Pointer): u32 {
  return user.load8(subscription + 8);
}

function targetOf(subscription: Pointer): u32 {
  return user.load32(subscription + 16);
}

function isAbsolute(subscription: Pointer): bool {
  return (user.load8(subscription + 40) & TIMER_ABSTIME) != 0;
}

function clockOf(subscription: Pointer): Clock {
  return isAbsolute(subscription) ? findClock(targetOf(subscription))! : time.monotonic;
}

function timeLeftOf(subscription: Pointer): i64 {
  const timeout = i64(min(user.load64(subscription + 24), u64(NEVER)));
  return (isAbsolute(subscription) ? timeout : later(current.wait.startedAt, timeout)) - clockOf(subscription).now();
}

/** Writes the subscription's event, if it has one. */
function report(subscription: Pointer, event: Pointer): bool {
  const type = typeOf(subscription);
  const target = targetOf(subscription);
  const file: OpenFile | null = type == TYPE_CLOCK ? null : current.descriptors.get(target);
  let error = OK;
  let found: u32 = 0;
  if (type == TYPE_CLOCK) {
    if (target >= WASI_CLOCK_COUNT) error = EINVAL;
    else if (timeLeftOf(subscription) > 0) return false;
  } else if (file) {
    found = file.poll();
    if (!(found & ((type == TYPE_READ ? POLLIN : POLLOUT) | POLLERR | POLLHUP))) return false;
    if (type == TYPE_WRITE && found & POLLERR) error = EPIPE;
  } else {
    error = EBADF;
  }
  user.store128(event, user.load64(subscription), wasiErrno(error) | (type << 16));
  user.store128(event + 16, 0, found & (POLLHUP | POLLRDHUP) ? FLAG_HANGUP : 0);
  // A file that cannot tell how many bytes it has leaves the count at 0.
  if (file && type == TYPE_READ) file.ioctl(FIONREAD, event + 16);
  return true;
}
