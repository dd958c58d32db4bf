/** Linux's numbers, and arguments that several themes draw. */
import type { Random } from "../random.js";

export const O_NONBLOCK = 0o4000;
export const O_CLOEXEC = 0o2000000;
/** A bit that no call that creates a descriptor takes. */
export const BAD_FLAG = 0x10;

export const EPOLL = { IN: 1, PRI: 2, OUT: 4, ERR: 8, HUP: 0x10, RDNORM: 0x40, WRNORM: 0x100, RDHUP: 0x2000 };

/** As `signals` in interpreter/call.h. */
export const SIGNALS = [10, 11, 12, 13, 17, 18, 20, 23, 40, 41, 64];

export function creationFlags(random: Random): number {
  return random.mostly(random.flags(2, O_NONBLOCK, O_CLOEXEC), BAD_FLAG);
}

export function signalMask(random: Random): number {
  const every = 2 ** SIGNALS.length;
  return random.pick(random.below(every), random.below(every), 1 << random.below(SIGNALS.length), every - 1, 0);
}
