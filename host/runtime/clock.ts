/** Where a kernel gets what differs from run to run: the time, and chance. */
export interface HostClock {
  /** Nanoseconds since 1970 when the kernel boots. */
  readonly epoch: number;
  /** Nanoseconds since then. */
  now(): number;
  fillRandom(bytes: Uint8Array): void;
}

/** On Node the global is a getter, which costs a third as much as the reading. */
const { performance } = globalThis;

export class RealClock implements HostClock {
  readonly epoch = Date.now() * 1e6;
  readonly #start = performance.now();
  /** `performance.now()` at the last reading. */
  latest = this.#start;

  now(): number {
    this.latest = performance.now();
    return (this.latest - this.#start) * 1e6;
  }

  fillRandom(bytes: Uint8Array): void {
    crypto.getRandomValues(bytes);
  }
}
