import type { Theme } from "../draft.js";
import type { Random } from "../random.js";
import { creationFlags, SIGNALS, signalMask } from "./linux.js";

const SA = { NOCLDWAIT: 2, RESTART: 0x10000000, NODEFER: 0x40000000, RESETHAND: 0x80000000 };
const SIG_BLOCK = 0;

const signal = (r: Random) => r.mostly(r.pick(...SIGNALS), 0, -1, 65);

export const signals: Theme = [
  [3, (d, r) => d.call("sigaction", signal(r), r.pick(0, 1, 2, 2), r.flags(4, ...Object.values(SA)), signalMask(r))],
  [3, (d, r) => d.call("sigprocmask", SIG_BLOCK, signalMask(r))],
  [2, (d, r) => d.call("sigprocmask", r.mostly(r.below(3), 3), r.mostly(signalMask(r), -1))],
  [1, (d) => d.call("sigpending")],
  [2, (d, r) => d.call("sigtimedwait", signalMask(r), r.mostly(0, -1, 1e9))],
  [6, (d, r) => d.call(r.pick("kill", "raise"), signal(r))],
  [4, (d, r) => d.call("sigqueue", signal(r), d.script.length)],
  [2, (d, r) => d.call("signalfd", d.open("signalfd"), signalMask(r), creationFlags(r))],
  [1, (d, r) => d.call("signalfd_change", d.fd("signalfd"), signalMask(r), creationFlags(r))],
  [3, (d, r) => d.call("read", d.fd("signalfd"), r.pick(128, 255, 512))],
];

export const forks: Theme = [[1, (d, r) => d.call("fork", r.below(12))]];

const TIMER_ABSTIME = 1;
const timer = (r: Random) => r.below(4);

export const timers: Theme = [
  [2, (d, r) => d.call("timer_create", timer(r), r.mostly(r.pick(0, 1, 7), 4, 99), signal(r), d.script.length)],
  [4, (d, r) => d.call("timer_settime", timer(r), TIMER_ABSTIME, 0, r.mostly(1, -1, 1e9))],
  [2, (d, r) => d.call("timer_settime", timer(r), 0, r.mostly(r.pick(0, 3600), -1), 0)],
  [1, (d, r) => d.call(r.pick("timer_getoverrun", "timer_delete"), timer(r))],
  ...signals,
];
