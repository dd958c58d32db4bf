import type { Draft, Theme } from "../draft.js";
import type { Random } from "../random.js";
import { BAD_FLAG, EPOLL, O_CLOEXEC, signalMask } from "./linux.js";

const [ADD, DEL, MOD] = [1, 2, 3];
const [EXCLUSIVE, ONESHOT, EDGE] = [2 ** 28, 2 ** 30, 2 ** 31];

const interest = (r: Random) =>
  r.pick(EPOLL.IN, EPOLL.IN, EPOLL.OUT, EPOLL.IN | EPOLL.OUT, 0) | r.flags(12, ...Object.values(EPOLL));
const events = (r: Random) => (interest(r) | r.flags(2, EDGE) | r.flags(6, ONESHOT) | r.flags(12, EXCLUSIVE)) >>> 0;
const maskOrNone = (r: Random) => (r.oneIn(6) ? signalMask(r) : -1);

/** The entry's data is the number of the call, which makes it unique. */
function control(d: Draft, operation: number, epoll: number, fd: number): void {
  const others = d.entries.filter((entry) => entry[0] !== epoll || entry[1] !== fd);
  const hopeless = operation === ADD && (others.length < d.entries.length || epoll === fd);
  if (hopeless && !d.random.oneIn(8)) return;
  d.entries = operation === DEL || epoll === fd ? others : [...others, [epoll, fd]];
  d.call(
    "epoll_ctl",
    epoll,
    d.random.mostly(operation, 0, 4),
    fd,
    events(d.random),
    d.random.mostly(d.script.length, -1),
  );
}

function change(d: Draft, operation: number): void {
  const [epoll, fd] = d.entries.length > 0 ? d.random.pick(...d.entries) : [d.fd("epoll"), d.fd()];
  control(d, d.entries.length > 0 ? operation : d.random.mostly(ADD, operation), epoll, fd);
}

function create(d: Draft, r: Random): void {
  d.call("epoll_create1", d.open("epoll"), r.mostly(r.flags(2, O_CLOEXEC), BAD_FLAG));
}

export const epoll: Theme = [
  [1, create],
  [7, (d, r) => (d.has("epoll") ? control(d, ADD, d.fd("epoll"), d.fd()) : create(d, r))],
  [3, (d) => change(d, MOD)],
  [1, (d) => change(d, DEL)],
  [
    10,
    (d, r) =>
      d.call(
        r.mostly("epoll_pwait", "epoll_wait_wild"),
        d.fd("epoll"),
        r.mostly(r.pick(1, 2, 32, 32), 0, -1),
        maskOrNone(r),
      ),
  ],
];

export const nesting: Theme = [
  [3, create],
  [8, (d) => control(d, ADD, d.fd("epoll"), d.fd("epoll"))],
];

export const polling: Theme = [
  [4, (d, r) => d.call("ppoll", d.fd(), d.fd(), d.fd(), 0x27c7, interest(r), maskOrNone(r))],
  [2, (d, r) => d.call("pselect", d.fd(), d.fd(), r.mostly(20, d.slot(), 0, -1), maskOrNone(r))],
];
