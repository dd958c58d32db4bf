import { EFAULT, EINVAL, ENOMEM, Errno, OK } from "../abi/errno";
import { IOV_MAX, MAX_TRANSFER } from "../abi/file";
import { Ring } from "../base/ring";
import { cpu } from "../task/cpu";
import { Pointer, user } from "./memory";

/** The `position` of a transfer that uses and moves the file's own offset. */
export const AT_FILE_OFFSET: i64 = -1;

const IOVEC_BYTES: u32 = 8;
const WORD = memory.data(8, 8);
/** A private copy of the caller's iovecs, which the transfer itself might overwrite. */
const SEGMENTS = memory.data(IOV_MAX * IOVEC_BYTES, 8);

/**
 * The caller's side of a read or a write: a buffer, iovecs, or kernel bytes. Linux: `iov_iter`.
 *
 * Pointers are checked as they are reached, so a copy stops short at the first bad byte.
 */
export class Transfer {
  /** Bytes still to move. */
  remaining: u32;
  position: i64;
  private address: u32;
  private leftInSegment: u32;
  private nextSegment: usize;
  private inKernel: bool;

  @inline ofBuffer(address: Pointer, count: u32): Errno {
    if (i32(count) < 0 || address + count < address) return EFAULT;
    this.begin(address, count, false);
    return OK;
  }

  ofKernelBytes(address: usize, count: u32): void {
    this.begin(u32(address), count, true);
  }

  ofVector(iov: Pointer, count: i32): Errno {
    if (u32(count) > u32(IOV_MAX)) return EINVAL;
    const error = user.read(SEGMENTS, iov, count * IOVEC_BYTES);
    if (error) return error;
    let total: u64 = 0;
    let wraps = false;
    for (let segment = SEGMENTS; segment < SEGMENTS + count * IOVEC_BYTES; segment += IOVEC_BYTES) {
      const length = load<u32>(segment, 4);
      if (i32(length) < 0) return EINVAL;
      if (load<u32>(segment) + length < length) wraps = true;
      total += length;
    }
    if (wraps) return EFAULT;
    this.begin(0, 0, false);
    this.remaining = u32(min(total, u64(MAX_TRANSFER)));
    this.nextSegment = SEGMENTS;
    return OK;
  }

  /** Takes up to `count` bytes from the caller. Returns how many; fewer than `remaining` allows means a fault. */
  copyIn(to: usize, count: u32): u32 {
    let done: u32 = 0;
    for (let piece = this.nextPiece(count); piece; piece = this.nextPiece(count - done)) {
      if (this.inKernel) memory.copy(to + done, this.address, piece);
      else user.copyIn(to + done, this.address, piece);
      this.advance(piece);
      done += piece;
    }
    return done;
  }

  /** Gives up to `count` bytes to the caller. Returns as `copyIn`. */
  copyOut(from: usize, count: u32): u32 {
    let done: u32 = 0;
    for (let piece = this.nextPiece(count); piece; piece = this.nextPiece(count - done)) {
      if (this.inKernel) memory.copy(this.address, from + done, piece);
      else user.copyOut(this.address, from + done, piece);
      this.advance(piece);
      done += piece;
    }
    return done;
  }

  /** Passes over bytes without touching them. */
  skip(count: u32): void {
    for (let left = min(count, this.remaining); left; ) {
      this.findSegment();
      const piece = min(left, this.leftInSegment);
      this.advance(piece);
      left -= piece;
    }
  }

  /** True if the next `count` bytes can move with no fault, for data that cannot be put back. */
  canTake(count: u32): bool {
    if (this.inKernel || count > this.remaining) return count <= this.remaining;
    let address = this.address;
    let length = this.leftInSegment;
    for (let left = count, segment = this.nextSegment; user.holds(address, min(left, length)); segment += IOVEC_BYTES) {
      if (left <= length) return true;
      left -= length;
      address = load<u32>(segment);
      length = load<u32>(segment, 4);
    }
    return false;
  }

  /** The length of the piece that comes next, for files that take each iovec as a write of its own. */
  @inline get segmentLength(): u32 {
    return this.leftInSegment ? this.leftInSegment : this.enterSegment();
  }

  /** True if the next eight bytes lie in one piece that `peek64` may read. */
  @inline get holdsWord(): bool {
    return this.leftInSegment >= 8 && (this.inKernel || user.holds(this.address, 8));
  }

  @inline peek64(): u64 {
    return this.inKernel ? load<u64>(this.address) : user.load64(this.address);
  }

  /** Gives eight bytes to the caller. Returns false on a fault. */
  @inline put64(value: u64): bool {
    if (this.inKernel || !this.holdsWord) {
      store<u64>(WORD, value);
      return this.copyOut(WORD, 8) == 8;
    }
    user.store64(this.address, value);
    this.advance(8);
    return true;
  }

  /** Appends up to `count` bytes, which is not 0, to a ring. Returns how many, or EFAULT or ENOMEM. */
  appendTo(ring: Ring, count: u32): i32 {
    if (!ring.reserve(count)) return ENOMEM;
    const head = ring.contiguousAt(ring.length, count);
    const to = ring.addressAt(ring.length);
    const address = this.address;
    let done = count;
    if (head == count && this.isOnePiece(count)) {
      inline.always(user.copyIn(to, address, count));
      this.advance(count);
    } else {
      done = this.copyIn(to, head);
      if (done == head) done += this.copyIn(ring.addressAt(ring.length + head), count - head);
    }
    ring.length += done;
    return done ? done : EFAULT;
  }

  /** Copies `count` queued bytes, which is not 0, from `offset` in a ring. Returns how many, or EFAULT. */
  fillFrom(ring: Ring, offset: u32, count: u32): i32 {
    const head = ring.contiguousAt(offset, count);
    const from = ring.addressAt(offset);
    const address = this.address;
    if (head == count && this.isOnePiece(count)) {
      inline.always(user.copyOut(address, from, count));
      this.advance(count);
      return count;
    }
    let done = this.copyOut(from, head);
    if (done == head) done += this.copyOut(ring.addressAt(offset + head), count - head);
    return done ? done : EFAULT;
  }

  /** `count` bytes of the current segment have moved. */
  @inline advance(count: u32): void {
    this.address += count;
    this.leftInSegment -= count;
    this.remaining -= count;
  }

  @inline private begin(address: u32, count: u32, inKernel: bool): void {
    this.address = address;
    this.leftInSegment = count;
    this.remaining = count;
    this.position = AT_FILE_OFFSET;
    this.inKernel = inKernel;
  }

  /** The usual case: one copy moves the next `count` bytes. */
  @inline private isOnePiece(count: u32): bool {
    return count <= this.leftInSegment && !this.inKernel && user.holds(this.address, count);
  }

  /** Moves on to a segment that is not empty. There is one while `remaining` is not 0. */
  @inline private findSegment(): void {
    while (this.leftInSegment == 0) {
      this.address = load<u32>(this.nextSegment);
      this.leftInSegment = min(load<u32>(this.nextSegment, 4), this.remaining);
      this.nextSegment += IOVEC_BYTES;
      cpu.spend(1);
    }
  }

  /** Returns the next segment's length. As on Linux, empty iovecs are passed over, but for the first. */
  private enterSegment(): u32 {
    if (this.remaining && (this.nextSegment != SEGMENTS || load<u32>(SEGMENTS, 4))) this.findSegment();
    return this.leftInSegment;
  }

  @inline private nextPiece(wanted: u32): u32 {
    if (wanted == 0 || this.remaining == 0) return 0;
    this.findSegment();
    const piece = min(wanted, this.leftInSegment);
    return this.inKernel || user.holds(this.address, piece) ? piece : user.validPrefix(this.address, piece);
  }
}

/** The transfer of the call in progress. A call that parks builds it again. */
export const transfer = changetype<Transfer>(memory.data(offsetof<Transfer>(), 8));
