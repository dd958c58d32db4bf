import type { Draft, Theme } from "../draft.js";
import type { Random } from "../random.js";
import { BAD_FLAG, creationFlags, O_CLOEXEC, O_NONBLOCK } from "./linux.js";

const F = { DUPFD: 0, GETFD: 1, SETFD: 2, GETFL: 3, SETFL: 4, DUPFD_CLOEXEC: 1030, SETPIPE_SZ: 1031, GETPIPE_SZ: 1032 };
const [FIONREAD, FIONBIO] = [0x541b, 0x5421];
const [O_APPEND, CLOSE_RANGE_CLOEXEC, EFD_SEMAPHORE, TFD_TIMER_ABSTIME] = [0o2000, 4, 1, 1];

const smallSize = (random: Random) => random.pick(0, 1, 7, 8, 8, 9, 16, 128, 300);
const pipeSize = (random: Random) => random.pick(0, 1, 100, 2048, 4095, 4096, 4097, random.below(9000), 65536, 70000);

function closeRange(d: Draft, r: Random): void {
  const first = d.slot();
  const last = r.mostly(first + r.below(3), first - 1, 2 ** 32 - 1);
  const flags = r.mostly(r.flags(2, CLOSE_RANGE_CLOEXEC), BAD_FLAG);
  for (let fd = first; flags === 0 && fd <= Math.min(last, first + 20); fd++) d.assign(fd, undefined);
  d.call("close_range", first, last, flags);
}

/** The table itself, and calls that take a descriptor of any kind. */
export const table: Theme = [
  [4, (d) => d.call("close", d.assign(d.fd(), undefined))],
  [1, closeRange],
  [2, (d, _, fd = d.fd()) => d.call("dup", d.open(d.kindOf(fd)), fd)],
  [2, (d, r, fd = d.fd()) => d.call("dup2", fd, r.mostly(d.assign(d.slot(), d.kindOf(fd)), -1, 900))],
  [1, (d, r, fd = d.fd()) => d.call("dup3", fd, d.assign(d.slot(), d.kindOf(fd)), r.mostly(r.flags(2, O_CLOEXEC), 1))],
  [
    1,
    (d, r, fd = d.fd()) =>
      d.call("dupfd", d.open(d.kindOf(fd)), fd, r.pick(F.DUPFD, F.DUPFD_CLOEXEC), r.mostly(d.slot(), -1, 39, 40)),
  ],
  [2, (d, r) => d.call("fcntl", d.fd(), r.mostly(r.pick(F.GETFD, F.GETFL, F.GETPIPE_SZ), 9999), 0)],
  [1, (d, r) => d.call("fcntl", d.fd(), F.SETFD, r.below(4))],
  [1, (d, r) => d.call("fcntl", d.fd(), F.SETFL, r.flags(2, O_NONBLOCK, O_APPEND, 1))],
  [2, (d, r) => d.call("ioctl", d.fd(), r.mostly(r.pick(FIONREAD, FIONBIO), 0x54ff), r.below(2))],
  [1, (d) => d.call("fstat", d.fd())],
  [1, (d, r) => d.call("lseek", d.fd(), r.below(2), r.mostly(r.below(3), 9))],
  [2, (d, r) => d.call("read", d.fd(), smallSize(r))],
  [2, (d, r) => d.call("write", d.fd(), smallSize(r), r.below(50))],
  [1, (d, r) => d.call("readv", d.fd(), r.mostly(2, 0, -1, 1025), smallSize(r), smallSize(r))],
  [1, (d, r) => d.call("writev", d.fd(), r.mostly(2, 0, -1, 1025), smallSize(r), smallSize(r))],
  [1, (d, r) => d.call(r.pick("read_wild", "write_wild"), d.fd(), r.pick(8, 128))],
];

/** Large writes go through `pipe_write`, which touches only pipes: sockets count their room differently. */
export const pipes: Theme = [
  [3, (d, r) => d.call("pipe2", d.open("reader"), d.open("writer"), creationFlags(r))],
  [7, (d, r) => d.call("pipe_write", d.fd("writer"), pipeSize(r), pipeSize(r) * r.below(2))],
  [6, (d, r) => d.call("read", d.fd("reader"), pipeSize(r))],
  [1, (d, r) => d.call("fcntl", d.fd("reader", "writer"), F.SETPIPE_SZ, r.mostly(pipeSize(r), -1))],
  [1, (d) => d.call("close", d.assign(d.fd("reader", "writer"), undefined))],
];

export const eventfds: Theme = [
  [3, (d, r) => d.call("eventfd", d.open("eventfd"), r.below(3), creationFlags(r) | r.flags(3, EFD_SEMAPHORE))],
  [6, (d, r) => d.call("write_count", d.fd("eventfd"), r.pick(0, 1, 1, 1, 2, -1, -2, -3))],
  [5, (d) => d.call("read", d.fd("eventfd"), 8)],
];

export const timerfds: Theme = [
  [2, (d, r) => d.call("timerfd_create", d.open("timerfd"), r.mostly(r.pick(0, 1, 7), 2, 99), creationFlags(r))],
  [3, (d, r) => d.call("timerfd_settime", d.fd("timerfd"), r.mostly(TFD_TIMER_ABSTIME, 4), 0, r.mostly(1, -1, 1e9))],
  [2, (d, r) => d.call("timerfd_settime", d.fd("timerfd"), 0, r.mostly(r.pick(0, 3600), -1), 0)],
  [2, (d) => d.call("read", d.fd("timerfd"), 8)],
];
