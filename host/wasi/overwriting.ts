import type { Contents, Status } from "./backend.js";
import { piecesOf } from "./pieces.js";

/** Bytes that can be read anywhere but written only at their end. */
export interface AppendOnlyStore {
  read(into: Uint8Array, offset: number): number;
  append(bytes: Uint8Array, end: number): number;
  /** Grows with zeros. */
  resize(size: number): void;
  /** Empties it, and gives its memory back. */
  reset(): void;
  close(): void;
}

const PAGE_SIZE = 16384;

/**
 * Ordinary file contents over an append-only store. Changing a stored byte means cutting the store there and
 * appending all that followed, so changed pages wait here, and that is done once, on `sync` or `close`.
 */
export class OverwritingContents implements Contents {
  readonly #store: AppendOnlyStore;
  /** Whole pages by index. They hide the store's bytes, and are zero beyond `#size`. */
  readonly #changed = new Map<number, Uint8Array>();
  /** Also the size of the store. */
  #size: number;

  constructor(size: number, store: AppendOnlyStore) {
    this.#size = size;
    this.#store = store;
  }

  read(into: Uint8Array, offset: number): number {
    if (offset >= this.#size) return 0;
    const count = this.#store.read(into.subarray(0, this.#size - offset), offset);
    if (this.#changed.size === 0) return count;
    for (const [index, start, done, length] of piecesOf(offset, count, PAGE_SIZE)) {
      const page = this.#changed.get(index);
      if (page) into.set(page.subarray(start, start + length), done);
    }
    return count;
  }

  write(bytes: Uint8Array, offset: number): number {
    if (offset > this.#size) this.resize(offset);
    const overwritten = Math.min(bytes.length, this.#size - offset);
    const count = overwritten + this.#store.append(bytes.subarray(overwritten), this.#size);
    this.#size = Math.max(this.#size, offset + count);
    if (overwritten === 0 && this.#changed.size === 0) return count;
    for (const [index, start, done, length] of piecesOf(offset, count, PAGE_SIZE)) {
      const page = done < overwritten ? this.#load(index) : this.#changed.get(index);
      page?.set(bytes.subarray(done, done + length), start);
    }
    return count;
  }

  resize(size: number): void {
    this.#store.resize(size);
    if (size < this.#size) {
      for (const [index, page] of this.#changed) {
        if (index * PAGE_SIZE >= size) this.#changed.delete(index);
        else page.fill(0, size - index * PAGE_SIZE);
      }
    }
    this.#size = size;
  }

  stat(): Status {
    return { kind: "file", size: this.#size };
  }

  sync(): void {
    if (this.#changed.size === 0) return;
    const start = [...this.#changed.keys()].reduce((first, index) => Math.min(first, index)) * PAGE_SIZE;
    const tail = new Uint8Array(this.#size - start);
    this.read(tail, start);
    this.#store.resize(start);
    this.#store.append(tail, start);
    this.#changed.clear();
  }

  close(): void {
    this.sync();
    this.#store.close();
  }

  /** Has the store take memory for `capacity` bytes, so that it need not guess as it grows. */
  reserve(capacity: number): void {
    this.#store.resize(capacity);
    this.#store.resize(this.#size);
  }

  /** Has the store keep memory for only `capacity` bytes. */
  compact(capacity: number): void {
    const bytes = new Uint8Array(this.#size);
    this.read(bytes, 0);
    this.#store.reset();
    this.#store.resize(capacity);
    this.#store.resize(0);
    this.#store.append(bytes, 0);
    this.#changed.clear();
  }

  #load(index: number): Uint8Array {
    let page = this.#changed.get(index);
    if (!page) {
      page = new Uint8Array(PAGE_SIZE);
      this.#store.read(page, index * PAGE_SIZE);
      this.#changed.set(index, page);
    }
    return page;
  }
}
