import { type Backend, fail } from "../wasi/backend.js";

/** Bytes that may still be added. Several mounts can share one. */
export class Quota {
  readonly #limit: number;
  /** Quotas that pay for all that this one does. */
  readonly #outer: readonly Quota[];
  #spent = 0;

  constructor(limit: number, ...outer: Quota[]) {
    this.#limit = limit;
    this.#outer = outer;
  }

  get available(): number {
    let available = this.#limit - this.#spent;
    for (const quota of this.#outer) available = Math.min(available, quota.available);
    return available;
  }

  /** Fails unless `bytes` more would fit. */
  require(bytes: number): void {
    if (bytes > this.available) fail("ENOSPC");
  }

  /** A negative count gives bytes back. */
  spend(bytes: number): void {
    this.#spent += bytes;
    for (const quota of this.#outer) quota.spend(bytes);
  }

  /** Gives everything back. */
  release(): void {
    this.spend(-this.#spent);
  }
}

export interface Mount {
  /** `st_dev`. */
  readonly device: number;
  /** Undefined for /dev, /proc and the directories that only lead to a mount. */
  readonly backend?: Backend;
  readonly readOnly: boolean;
  /** Nothing else changes the backend, so what is known of it needs no second look. */
  readonly exclusive: boolean;
  readonly quota: Quota;
}
