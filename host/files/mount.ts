import { type Backend, fail } from "../wasi/backend.js";

/** Bytes that may still be added. Several mounts can share one. */
export class Quota {
  #available: number;

  constructor(bytes: number) {
    this.#available = bytes;
  }

  get available(): number {
    return this.#available;
  }

  /** Fails unless `bytes` more would fit. */
  require(bytes: number): void {
    if (bytes > this.#available) fail("ENOSPC");
  }

  /** A negative count gives bytes back. */
  spend(bytes: number): void {
    this.#available -= bytes;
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
