/** Where a kernel gets its time. */
export interface HostClock {
  /** Nanoseconds since 1970 when the kernel boots. */
  readonly epoch: number;
  /** Nanoseconds since then. */
  now(): number;
  /** A quantum of guest work has passed. Returns the real time, as `performance.now()` would. */
  tick(): number;
}

export class RealClock implements HostClock {
  readonly epoch = Date.now() * 1e6;
  readonly #start = performance.now();
  #latest = this.#start;

  now(): number {
    this.#latest = performance.now();
    return (this.#latest - this.#start) * 1e6;
  }

  /** The kernel has just called `now`. */
  tick(): number {
    return this.#latest;
  }
}
