import type { HostClock } from "../runtime/clock.js";

/** 2026-01-01T00:00:00Z. Each seed starts a second later, for programs that seed themselves from the date. */
const EPOCH_SECONDS = 1_767_225_600;
const SECONDS_A_YEAR = 365 * 86_400;
const GOLDEN_RATIO = 0x9e3779b9;

/** A bijection that spreads neighbouring numbers apart, and keeps 0 at 0. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** A clock that moves only when it is told to, and random bytes that follow from a seed. */
export class VirtualClock implements HostClock {
  readonly epoch: number;
  time = 0;
  readonly #key: number;
  #counter = 0;

  constructor(seed: number) {
    this.epoch = (EPOCH_SECONDS + (seed % SECONDS_A_YEAR)) * 1e9;
    this.#key = scramble(seed + GOLDEN_RATIO);
  }

  now(): number {
    return this.time;
  }

  fillRandom(bytes: Uint8Array): void {
    for (let index = 0; index < bytes.length; index++) bytes[index] = scramble(scramble(this.#counter++) ^ this.#key);
  }

  /** Always forward: after 104 days a double cannot hold every nanosecond, and a deadline may have been rounded down. */
  jumpTo(time: number): void {
    this.time = Math.max(time, this.time * (1 + Number.EPSILON));
  }
}
