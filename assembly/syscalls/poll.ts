import { EBADF, EFAULT, EINVAL, ENOMEM, ERESTARTNOHAND, PARKED } from "../abi/errno";
import {
  ALWAYS_POLLED,
  POLLERR,
  POLLFD_BYTES,
  POLLHUP,
  POLLNVAL,
  POLLPRI,
  POLLRDBAND,
  POLLWRBAND,
  READABLE,
  WRITABLE,
} from "../abi/poll";
import { MICROSECOND, NEVER, Nanoseconds, TIMESPEC_BYTES } from "../abi/time";
import { Pointer, user } from "../guest/memory";
import { block, setTimeout, timeLeft, waitOnOneMore } from "../task/block";
import { cpu } from "../task/cpu";
import { current } from "../task/current";
import { useMaskForCall } from "./signals";
import { fromMilliseconds, readTimeout, TIMESPEC, TIMEVAL, toNanoseconds, writeTime } from "./time-values";

export function sys_poll(fds: Pointer, count: u32, milliseconds: i32): i32 {
  return poll(fds, count, fromMilliseconds(milliseconds));
}

export function sys_ppoll(fds: Pointer, count: u32, timeoutAddress: Pointer, mask: Pointer): i32 {
  const timeout = readTimeout(timeoutAddress);
  if (timeout < 0) return i32(timeout);
  if (useMaskForCall(mask)) return EFAULT;
  return reportTimeLeft(poll(fds, count, timeout), timeoutAddress, timeout, TIMESPEC);
}

export function sys_select(count: i32, read: Pointer, write: Pointer, except: Pointer, timeoutAddress: Pointer): i32 {
  let timeout = NEVER;
  if (timeoutAddress) {
    if (!user.holds(timeoutAddress, TIMESPEC_BYTES)) return EFAULT;
    const seconds = i64(user.load64(timeoutAddress));
    const microseconds = i64(user.load64(timeoutAddress + 8));
    if (seconds < 0 || microseconds < 0) return EINVAL;
    // Unlike other calls, this one carries whole seconds over from the second field.
    const carried = min(microseconds / 1_000_000, i64.MAX_VALUE - seconds);
    timeout = toNanoseconds(seconds + carried, (microseconds % 1_000_000) * MICROSECOND);
  }
  return reportTimeLeft(selectSets(count, read, write, except, timeout), timeoutAddress, timeout, TIMEVAL);
}

export function sys_pselect6(
  count: i32,
  read: Pointer,
  write: Pointer,
  except: Pointer,
  timeoutAddress: Pointer,
  mask: Pointer,
): i32 {
  const timeout = readTimeout(timeoutAddress);
  if (timeout < 0) return i32(timeout);
  if (useMaskForCall(mask)) return EFAULT;
  return reportTimeLeft(selectSets(count, read, write, except, timeout), timeoutAddress, timeout, TIMESPEC);
}

function reportTimeLeft(result: i32, address: Pointer, timeout: Nanoseconds, unit: Nanoseconds): i32 {
  if (address && timeout && result != PARKED) writeTime(address, timeLeft(timeout), unit);
  return result;
}

/** Nothing is ready. Returns true if the call must wait. */
function mustWait(timeout: Nanoseconds): bool {
  if (timeout == 0 && !current.wait.hasDeadline) return false;
  setTimeout(timeout);
  return !current.wait.hasTimedOut;
}

/** A signal counts before a timeout. */
function timedOut(): i32 {
  return current.thread.isSignalled ? ERESTARTNOHAND : 0;
}

function poll(fds: Pointer, count: u32, timeout: Nanoseconds): i32 {
  if (count > current.process.descriptorLimit) return EINVAL;
  if (!user.holdsArray(fds, count, POLLFD_BYTES)) return EFAULT;
  cpu.spend(count);
  const end = fds + count * POLLFD_BYTES;
  let ready = 0;
  for (let entry = fds; entry != end; entry += POLLFD_BYTES) {
    const request = user.load64(entry);
    const events = u32(request >> 32) & 0xffff;
    const file = current.descriptors.get(i32(request));
    const found = file ? file.poll() & (events | ALWAYS_POLLED) : i32(request) < 0 ? 0 : POLLNVAL;
    if (found != u32(request >> 48)) user.store32(entry + 4, events | (found << 16));
    if (found) ready++;
  }
  if (ready) return ready;
  if (!mustWait(timeout)) return timedOut();
  for (let entry = fds; entry != end; entry += POLLFD_BYTES) {
    const request = user.load64(entry);
    if (!waitOnOneMore(current.descriptors.get(i32(request)), u32(request >> 32) & 0xffff)) return ENOMEM;
  }
  return block(ERESTARTNOHAND);
}

// What makes a descriptor ready for each of select's three sets.
const SELECT_READ = READABLE | POLLRDBAND | POLLHUP | POLLERR;
const SELECT_WRITE = WRITABLE | POLLWRBAND | POLLERR;
const SELECT_EXCEPT = POLLPRI;
/** The `progress` of a select after its first attempt. */
const HAS_WAITED = 1;

/** The sets are arguments and results at once, so they are written only in the last pass. */
const enum Pass {
  /** Polling an epoll file tidies its ready list, so nothing is polled until every descriptor has been found. */
  Check,
  Count,
  Wait,
  Report,
}

function selectSets(limit: i32, read: Pointer, write: Pointer, except: Pointer, timeout: Nanoseconds): i32 {
  if (limit < 0) return EINVAL;
  const count = min(u32(limit), max(current.descriptors.capacity, 64));
  const bytes = ((count + 31) >> 5) << 2;
  if ((read && !user.holds(read, bytes)) || (write && !user.holds(write, bytes))) return EFAULT;
  if (except && !user.holds(except, bytes)) return EFAULT;
  cpu.spend(count >> 2);
  if (current.wait.progress != HAS_WAITED && scanSets(Pass.Check, count, read, write, except) < 0) return EBADF;
  let ready = scanSets(Pass.Count, count, read, write, except);
  if (ready == 0 && mustWait(timeout)) {
    current.wait.progress = HAS_WAITED;
    return scanSets(Pass.Wait, count, read, write, except) < 0 ? ENOMEM : block(ERESTARTNOHAND);
  }
  if (ready == 0) ready = timedOut();
  return ready < 0 ? ready : scanSets(Pass.Report, count, read, write, except);
}

function scanSets(pass: Pass, count: u32, read: Pointer, write: Pointer, except: Pointer): i32 {
  let ready = 0;
  for (let base: u32 = 0; base < count; base += 32) {
    const offset = base >> 3;
    const valid = count - base < 32 ? (u32(1) << (count - base)) - 1 : u32.MAX_VALUE;
    let readBits = read ? user.load32(read + offset) & valid : 0;
    let writeBits = write ? user.load32(write + offset) & valid : 0;
    let exceptBits = except ? user.load32(except + offset) & valid : 0;
    for (let left = readBits | writeBits | exceptBits; left; left &= left - 1) {
      const bit = left & -left;
      const file = current.descriptors.get(base + ctz(left));
      if (!file && pass == Pass.Check) return EBADF;
      // One that another thread has closed during the wait counts as ready.
      if (!file || pass == Pass.Check) continue;
      if (pass == Pass.Wait) {
        const events = (readBits & bit ? SELECT_READ : 0) | (writeBits & bit ? SELECT_WRITE : 0);
        if (!waitOnOneMore(file, events | (exceptBits & bit ? SELECT_EXCEPT : 0))) return ENOMEM;
        continue;
      }
      const found = file.poll();
      if (!(found & SELECT_READ)) readBits &= ~bit;
      if (!(found & SELECT_WRITE)) writeBits &= ~bit;
      if (!(found & SELECT_EXCEPT)) exceptBits &= ~bit;
    }
    ready += popcnt(readBits) + popcnt(writeBits) + popcnt(exceptBits);
    if (pass != Pass.Report) continue;
    if (read) user.store32(read + offset, readBits);
    if (write) user.store32(write + offset, writeBits);
    if (except) user.store32(except + offset, exceptBits);
  }
  return ready;
}
