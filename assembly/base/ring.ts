import { allocator, free, Heap } from "./heap";

const MIN_CAPACITY: u32 = 256;
const ALWAYS_KEPT_BYTES: u32 = 1024;

/** A byte queue in one buffer that grows on demand. It fits two `u64` fields and is empty when zeroed. */
export class Ring {
  length: u32;
  private start: u32;
  /** Zero or a power of two. */
  private capacity: u32;
  private buffer: usize;

  /** Makes room for `count` more bytes. Returns false if there is no memory. */
  @inline reserve(count: u32): bool {
    return count <= this.capacity - this.length || this.grow(this.length + count);
  }

  /** The address of the byte at `offset` from the front, queued or reserved. */
  @inline addressAt(offset: u32): usize {
    return this.buffer + ((this.start + offset) & (this.capacity - 1));
  }

  /** How many of `count` bytes from `offset` lie in one piece. */
  @inline contiguousAt(offset: u32, count: u32): u32 {
    return min(count, this.capacity - ((this.start + offset) & (this.capacity - 1)));
  }

  @inline discard(count: u32): void {
    this.length -= count;
    // Starting afresh keeps the next write in one piece, and in warm cache lines.
    this.start = this.length ? this.start + count : 0;
  }

  /** An empty ring keeps its buffer for speed, but not once its heap is half full: idle files must not use it up. */
  @inline trim(): void {
    if (this.capacity <= ALWAYS_KEPT_BYTES || this.length) return;
    const heap = Heap.of(this.buffer);
    if (heap.bytes > heap.limit >> 1) this.dispose();
  }

  /** Empties the ring and frees its buffer. It may be used again. */
  dispose(): void {
    free(this.buffer);
    this.buffer = 0;
    this.capacity = 0;
    this.start = 0;
    this.length = 0;
  }

  private grow(needed: u32): bool {
    const capacity = max(MIN_CAPACITY, u32(1) << (32 - clz(needed - 1)));
    const buffer = allocator.heap.buffers.allocate(capacity);
    if (!buffer) return false;
    if (this.length) {
      const head = this.contiguousAt(0, this.length);
      memory.copy(buffer, this.addressAt(0), head);
      memory.copy(buffer + head, this.buffer, this.length - head);
    }
    free(this.buffer);
    this.buffer = buffer;
    this.capacity = capacity;
    this.start = 0;
    return true;
  }
}
