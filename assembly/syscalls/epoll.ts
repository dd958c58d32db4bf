import { EBADF, EEXIST, EFAULT, EINTR, EINVAL, ELOOP, ENOENT, EPERM, Errno, OK } from "../abi/errno";
import { O_CLOEXEC, O_RDWR } from "../abi/file";
import {
  ALWAYS_POLLED,
  EPOLL_CTL_ADD,
  EPOLL_CTL_DEL,
  EPOLL_CTL_MOD,
  EPOLL_EVENT_BYTES,
  EPOLLET,
  EPOLLEXCLUSIVE,
  EPOLLWAKEUP,
  POLLIN,
  POLLOUT,
} from "../abi/poll";
import { Nanoseconds } from "../abi/time";
import { OpenFile } from "../fd/open-file";
import { Epoll } from "../files/epoll";
import { hasTooManyPaths, nestsTooDeep } from "../files/epoll-nesting";
import { Pointer, user } from "../guest/memory";
import { block, fileOfCall, holdFile, setTimeout } from "../task/block";
import { current, installFile, openedFile } from "../task/current";
import { useMaskForCall } from "./signals";
import { fromMilliseconds, readTimeout } from "./time-values";

const EXCLUSIVE_ALLOWS = POLLIN | POLLOUT | ALWAYS_POLLED | EPOLLWAKEUP | EPOLLET | EPOLLEXCLUSIVE;
const MAX_EVENTS = i32.MAX_VALUE / i32(EPOLL_EVENT_BYTES);

export function sys_epoll_create(size: i32): i32 {
  return size <= 0 ? EINVAL : sys_epoll_create1(0);
}

export function sys_epoll_create1(flags: i32): i32 {
  return flags & ~O_CLOEXEC ? EINVAL : installFile(Epoll.create(O_RDWR, current.realm), flags);
}

export function sys_epoll_ctl(epfd: i32, op: i32, fd: i32, event: Pointer): Errno {
  const hasEvent = op != EPOLL_CTL_DEL;
  if (hasEvent && !user.holds(event, EPOLL_EVENT_BYTES)) return EFAULT;
  const events = hasEvent ? user.load32(event) | ALWAYS_POLLED : 0;
  const data = hasEvent ? user.load64(event + 8) : 0;
  const set = openedFile(epfd);
  const file = openedFile(fd);
  if (!set || !file) return EBADF;
  if (!file.isPollable()) return EPERM;
  if (set == file || !(set instanceof Epoll)) return EINVAL;
  const epoll = changetype<Epoll>(set);
  if (op == EPOLL_CTL_ADD) return add(epoll, fd, file, events, data);
  if (events & EPOLLEXCLUSIVE || (hasEvent && op != EPOLL_CTL_MOD)) return EINVAL;

  const entry = epoll.find(fd, file);
  if (!entry) return ENOENT;
  if (!hasEvent) entry.remove();
  else if (entry.events & EPOLLEXCLUSIVE) return EINVAL;
  else epoll.update(entry, events, data);
  return OK;
}

export function sys_epoll_wait(epfd: i32, events: Pointer, count: i32, milliseconds: i32): i32 {
  return waitForEvents(epfd, events, count, inline.always(fromMilliseconds(milliseconds)));
}

export function sys_epoll_pwait(epfd: i32, events: Pointer, count: i32, milliseconds: i32, mask: Pointer): i32 {
  return useMaskForCall(mask) ? EFAULT : sys_epoll_wait(epfd, events, count, milliseconds);
}

export function sys_epoll_pwait2(epfd: i32, events: Pointer, count: i32, timeoutAddress: Pointer, mask: Pointer): i32 {
  const timeout = readTimeout(timeoutAddress);
  if (timeout < 0) return i32(timeout);
  return useMaskForCall(mask) ? EFAULT : waitForEvents(epfd, events, count, timeout);
}

function add(epoll: Epoll, fd: i32, file: OpenFile, events: u32, data: u64): Errno {
  const isSet = file instanceof Epoll;
  if (events & EPOLLEXCLUSIVE && (isSet || events & ~EXCLUSIVE_ALLOWS)) return EINVAL;
  if (isSet && nestsTooDeep(epoll, changetype<Epoll>(file))) return ELOOP;
  if (epoll.find(fd, file)) return EEXIST;
  const error = epoll.add(fd, file, events);
  if (error) return error;
  const entry = epoll.find(fd, file)!;
  if (hasTooManyPaths(epoll, file)) {
    entry.remove();
    return EINVAL;
  }
  epoll.update(entry, events, data);
  return OK;
}

function waitForEvents(epfd: i32, events: Pointer, count: i32, timeout: Nanoseconds): i32 {
  const file = inline.always(fileOfCall(epfd));
  if (!file) return EBADF;
  if (count <= 0 || count > MAX_EVENTS) return EINVAL;
  if (events + count * EPOLL_EVENT_BYTES < events) return EFAULT;
  if (!(file instanceof Epoll)) return file.isPathOnly ? EBADF : EINVAL;
  const epoll = changetype<Epoll>(file);
  const found = inline.always(epoll.collect(events, count));
  if (found || timeout == 0) return found;
  setTimeout(timeout);
  const wait = current.wait;
  if (wait.hasTimedOut) return 0;
  holdFile(epoll);
  // The thread that came last is woken first: its stack is the warmest.
  epoll.sleepers.prepend(wait);
  return block(EINTR);
}
