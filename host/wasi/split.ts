import type { Contents, Status } from "./backend.js";
import type { OverwritingContents } from "./overwriting.js";
import { piecesOf } from "./pieces.js";

const PART_SIZE = 1024 * 1024;
const MIN_CAPACITY = 256;

interface Part {
  readonly contents: OverwritingContents;
  /** The memory behind it: 0 or a power of two, which keeps the runtime's heap from crumbling. */
  capacity: number;
}

export interface PartSource {
  createPart(): OverwritingContents;
  /** A part is about to take this much more memory, or to give some back. */
  expect(bytes: number): void;
}

function capacityFor(size: number): number {
  return size === 0 ? 0 : Math.max(MIN_CAPACITY, 2 ** (32 - Math.clz32(size - 1)));
}

/**
 * A file that is stored as several of the runtime's, each of at most `PART_SIZE`. Left to itself, the runtime has one
 * buffer a file, which doubles, is copied by each overwrite and never shrinks: a limit on bytes would be none on memory.
 * Here a file takes less than twice its size, and a large one hardly more than its size.
 */
export class SplitContents implements Contents {
  /** By index. What a part lacks, or a missing part, reads as zeros. */
  readonly #parts = new Map<number, Part>();
  readonly #source: PartSource;
  #size = 0;

  constructor(source: PartSource) {
    this.#source = source;
  }

  read(into: Uint8Array, offset: number): number {
    const count = Math.max(0, Math.min(into.length, this.#size - offset));
    for (const [index, start, done, length] of piecesOf(offset, count, PART_SIZE)) {
      const stored = this.#parts.get(index)?.contents.read(into.subarray(done, done + length), start) ?? 0;
      if (stored < length) into.fill(0, done + stored, done + length);
    }
    return count;
  }

  write(bytes: Uint8Array, offset: number): number {
    for (const [index, start, done, length] of piecesOf(offset, bytes.length, PART_SIZE)) {
      const count = this.#makeRoom(index, start + length).write(bytes.subarray(done, done + length), start);
      this.#size = Math.max(this.#size, offset + done + count);
      if (count < length) return done + count;
    }
    return bytes.length;
  }

  resize(size: number): void {
    if (size <= this.#size) for (const [index, part] of this.#parts) this.#cut(index, part, size - index * PART_SIZE);
    this.#size = size;
  }

  stat(): Status {
    return { kind: "file", size: this.#size };
  }

  sync(): void {
    for (const { contents } of this.#parts.values()) contents.sync();
  }

  /** The file ends here. */
  close(): void {
    this.resize(0);
  }

  #makeRoom(index: number, end: number): OverwritingContents {
    const part = this.#parts.get(index) ?? { contents: this.#source.createPart(), capacity: 0 };
    this.#parts.set(index, part);
    if (end > part.capacity) {
      const capacity = index === 0 ? capacityFor(end) : PART_SIZE;
      this.#source.expect(capacity - part.capacity);
      part.contents.reserve(capacity);
      part.capacity = capacity;
    }
    return part.contents;
  }

  #cut(index: number, part: Part, end: number): void {
    const { contents } = part;
    if (end < contents.stat().size) contents.resize(Math.max(end, 0));
    if (end <= 0) {
      this.#source.expect(-part.capacity);
      this.#parts.delete(index);
      contents.close();
    } else if (index === 0 && end < part.capacity && capacityFor(end) < part.capacity) {
      this.#source.expect(capacityFor(end) - part.capacity);
      part.capacity = capacityFor(end);
      contents.compact(part.capacity);
    }
  }
}
