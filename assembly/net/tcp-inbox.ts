import { EINVAL } from "../abi/errno";
import { MSG_OOB, MSG_PEEK, MSG_TRUNC } from "../abi/socket";
import { Ring } from "../base/ring";
import { Transfer } from "../guest/transfer";
import { envelope } from "./envelope";

/** A buffer that has grown past this is freed once it is empty, so that an idle connection stays small. */
const KEPT_BYTES: u32 = 16384;

/**
 * The bytes on their way to one end of a TCP connection. It stands for the sender's buffer and the receiver's both,
 * fits four `u64` fields, and is empty when zeroed.
 *
 *   | arrived ...  urgent byte ... | corked |
 *   |<---- markEnd ---------->|
 */
export class Inbox {
  private ringStorage: u64;
  private ringStorageRest: u64;
  /** Bytes at the end that the sender still holds back. */
  corked: u32;
  /** The bytes up to and including the urgent one, or 0 if there is none. */
  private markEnd: u32;
  /** The urgent byte has not been read out of band. */
  hasUrgentByte: bool;
  private hasGrown: bool;

  @inline get ring(): Ring {
    return changetype<Ring>(this);
  }

  @inline get arrived(): u32 {
    return this.ring.length - this.corked;
  }

  @inline get isAtMark(): bool {
    return this.markEnd == 1;
  }

  @inline get hasMark(): bool {
    return this.markEnd != 0;
  }

  /** What a read could get if it passed any mark. */
  @inline readable(isInline: bool): u32 {
    return this.arrived - u32(this.isAtMark && !isInline);
  }

  /** For FIONREAD. */
  beforeMark(isInline: bool): u32 {
    return this.markEnd && !isInline ? this.markEnd - 1 : this.arrived;
  }

  /** Adds corked bytes. Returns as `Transfer.appendTo`. */
  append(from: Transfer, count: u32): i32 {
    const done = from.appendTo(this.ring, count);
    if (done > 0) this.corked += done;
    if (this.ring.length > KEPT_BYTES) this.hasGrown = true;
    return done;
  }

  /** Makes the last byte urgent. An earlier one becomes ordinary data, unless the reader is already at it. */
  markLastByte(isInline: bool): void {
    if (this.isAtMark && !isInline) this.discard(1);
    this.markEnd = this.ring.length;
    this.hasUrgentByte = true;
  }

  /** Reads up to the next mark. Something is `readable`. With MSG_TRUNC the bytes are dropped instead. */
  read(to: Transfer, flags: i32, isInline: bool): i32 {
    const skipped = u32(this.isAtMark && !isInline);
    const count = min(to.remaining, this.markEnd > 1 ? this.markEnd - 1 : this.arrived - skipped);
    let done: i32 = count;
    if (flags & MSG_TRUNC) to.skip(count);
    else if (count) done = to.fillFrom(this.ring, skipped, count);
    if (done > 0 && !(flags & MSG_PEEK)) this.discard(skipped + done);
    return done;
  }

  readUrgent(to: Transfer, flags: i32): i32 {
    if (!this.hasUrgentByte) return EINVAL;
    if (!(flags & MSG_PEEK)) this.hasUrgentByte = false;
    envelope.resultFlags |= to.remaining ? MSG_OOB : MSG_OOB | MSG_TRUNC;
    envelope.isFinal = true;
    return to.remaining ? to.fillFrom(this.ring, this.markEnd - 1, 1) : 0;
  }

  dropCorked(): void {
    this.ring.length -= this.corked;
    this.corked = 0;
  }

  discard(count: u32): void {
    this.ring.discard(count);
    this.markEnd -= min(this.markEnd, count);
    if (this.markEnd == 0) this.hasUrgentByte = false;
    if (this.hasGrown && this.ring.length == 0) this.dispose();
  }

  /** Drops all that it holds. It may be used again. */
  dispose(): void {
    this.ring.dispose();
    this.corked = 0;
    this.markEnd = 0;
    this.hasUrgentByte = false;
    this.hasGrown = false;
  }
}
