/** What one job holds of the host's memory, against its `totalMemory`. */
export class Ledger {
  /** Each lets go of memory that is kept only for speed. */
  readonly caches = new Set<() => void>();
  readonly #charges = new WeakMap<object, number>();
  #left: number;

  constructor(limit: number) {
    this.#left = limit;
  }

  hasRoom(bytes: number): boolean {
    if (bytes > this.#left) for (const empty of this.caches) empty();
    return bytes <= this.#left;
  }

  /** Replaces what `owner` was charged before. */
  record(owner: object, bytes: number): void {
    this.#left -= bytes - (this.#charges.get(owner) ?? 0);
    this.#charges.set(owner, bytes);
  }
}
