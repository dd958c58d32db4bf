import { EFAULT, ENOMEM } from "../abi/errno";
import { MSG_TRUNC } from "../abi/socket";
import { Ring } from "../base/ring";
import { Transfer } from "../guest/transfer";
import { envelope } from "./envelope";

/** A power of two, so that no packet wraps round its ring. */
const PACKET_BYTES: u32 = 32;

const PAGE: u32 = 4096;
/** What Linux keeps behind a buffer's data, and beside it. */
const SHARED_INFO_BYTES: u32 = 320;
const SK_BUFF_BYTES: u32 = 256;
/** The most that Linux puts in a buffer's own allocation, rather than in pages. */
export const STREAM_HEAD_BYTES: u32 = PAGE - SHARED_INFO_BYTES;
const DATAGRAM_HEAD_BYTES: u32 = 4 * PAGE - SHARED_INFO_BYTES;

/** The default of SO_SNDBUF and SO_RCVBUF for sockets that queue packets. */
export const PACKET_BUFFER_BYTES: u32 = 212992;

/** One send. A subclass may add fields up to PACKET_BYTES. */
@unmanaged
export class Packet {
  /** Bytes not yet read. */
  length: u32;
  charge: u32;
}

/** Linux charges a buffer for the memory that a packet takes, so small ones fill it long before their bytes would. */
function chargeFor(length: u32, headLimit: u32): u32 {
  const paged = length > headLimit ? (length - headLimit + PAGE - 1) & ~(PAGE - 1) : 0;
  const head = length - min(length, paged) + SHARED_INFO_BYTES;
  return SK_BUFF_BYTES + (u32(1) << (32 - clz(head - 1))) + paged;
}

/** A receive queue: packets in one ring and their data in another. It is empty when zeroed. */
export class PacketQueue {
  private dataStorage: u64;
  private dataStorageRest: u64;
  private packetsStorage: u64;
  private packetsStorageRest: u64;
  /** The sum of the packets' charges. */
  charge: u32;

  @inline get data(): Ring {
    return changetype<Ring>(this);
  }

  @inline private get packets(): Ring {
    return changetype<Ring>(changetype<usize>(this) + offsetof<PacketQueue>("packetsStorage"));
  }

  @inline get count(): u32 {
    return this.packets.length / PACKET_BYTES;
  }

  /** Good until the queue changes. */
  @inline at<T>(index: u32): T {
    return changetype<T>(this.packets.addressAt(index * PACKET_BYTES));
  }

  /** Queues all of `length` bytes or none. Returns the packet's index, or ENOMEM or EFAULT. */
  append(from: Transfer, length: u32, isStream: bool): i32 {
    if (!this.packets.reserve(PACKET_BYTES)) return ENOMEM;
    const copied = length ? from.appendTo(this.data, length) : 0;
    if (copied < 0) return copied;
    if (u32(copied) < length) {
      this.data.length -= copied;
      return EFAULT;
    }
    const index = this.count;
    const packet = this.at<Packet>(index);
    this.packets.length += PACKET_BYTES;
    packet.length = length;
    packet.charge = inline.always(chargeFor(length, isStream ? STREAM_HEAD_BYTES : DATAGRAM_HEAD_BYTES));
    this.charge += packet.charge;
    return index;
  }

  /** Copies what fits of the first packet, and returns the result of receiving it as a datagram. */
  copyDatagram(to: Transfer, flags: i32): i32 {
    const length = this.at<Packet>(0).length;
    const count = min(length, to.remaining);
    if (count && to.fillFrom(this.data, 0, count) != count) return EFAULT;
    if (count < length) envelope.resultFlags |= MSG_TRUNC;
    return flags & MSG_TRUNC ? length : count;
  }

  @inline removeFirst(): void {
    const packet = this.at<Packet>(0);
    this.charge -= packet.charge;
    this.data.discard(packet.length);
    this.data.trim();
    this.packets.discard(PACKET_BYTES);
  }

  /** Empties the queue and frees its memory. It may be used again. */
  dispose(): void {
    this.data.dispose();
    this.packets.dispose();
    this.charge = 0;
  }
}
