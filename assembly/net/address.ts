import { EFAULT, EINVAL, Errno } from "../abi/errno";
import { AF_INET, SOCKADDR_IN_BYTES, SOCKADDR_IN6_BYTES, SOCKADDR_MAX_BYTES } from "../abi/socket";
import { Pointer, user } from "../guest/memory";

/** A `struct sockaddr` of any family, on its way to or from a guest. */
@unmanaged
export class SocketAddress {
  /** 0 if there is no address. */
  length: u32;
  family: u16;

  @inline get bytes(): usize {
    return changetype<usize>(this) + offsetof<SocketAddress>("family");
  }

  readFrom(pointer: Pointer, length: u32): Errno {
    if (length > SOCKADDR_MAX_BYTES) return EINVAL;
    this.length = length;
    return user.read(this.bytes, pointer, length);
  }

  /** Stores as much as the guest's length has room for, and then the whole length. */
  writeTo(pointer: Pointer, lengthPointer: Pointer): Errno {
    if (!user.holds(lengthPointer, 4)) return EFAULT;
    const room = user.load32(lengthPointer);
    if (i32(room) < 0) return EINVAL;
    user.store32(lengthPointer, this.length);
    return user.write(pointer, this.bytes, min(room, this.length));
  }
}

/** The address of the call in progress. */
export const address = changetype<SocketAddress>(memory.data(4 + SOCKADDR_MAX_BYTES, 8));

// Where a `sockaddr_in` or `sockaddr_in6` keeps its parts.
const PORT: usize = 2;
const HOST_V4: usize = 4;
const HOST_V6: usize = 8;

// Hosts are in network order, so these are byte-swapped.
const V4_PREFIX: u32 = 0xffff0000;
const LOOPBACK_V4: u32 = 0x0100007f;
const LOOPBACK_V6: u64 = u64(1) << 56;

/** An IP address and a port. An IPv4 address is kept as ::ffff:a.b.c.d. It fits three `u64` fields. */
@unmanaged
export class Endpoint {
  private high: u64;
  private low: u64;
  port: u32;

  get isV4(): bool {
    return this.high == 0 && u32(this.low) == V4_PREFIX;
  }

  get isWildcard(): bool {
    return this.high == 0 && (this.low == 0 || this.low == u64(V4_PREFIX));
  }

  get isLoopback(): bool {
    return this.isV4 ? u8(this.low >> 32) == u8(LOOPBACK_V4) : this.high == 0 && this.low == LOOPBACK_V6;
  }

  hasHostOf(other: Endpoint): bool {
    return this.high == other.high && this.low == other.low;
  }

  equals(other: Endpoint): bool {
    return this.hasHostOf(other) && this.port == other.port;
  }

  copyFrom(other: Endpoint): void {
    this.high = other.high;
    this.low = other.low;
    this.port = other.port;
  }

  setWildcard(isV4: bool): void {
    this.high = 0;
    this.low = isV4 ? u64(V4_PREFIX) : 0;
  }

  setLoopback(isV4: bool): void {
    this.high = 0;
    this.low = isV4 ? (u64(LOOPBACK_V4) << 32) | V4_PREFIX : LOOPBACK_V6;
  }

  /** `from` is long enough for `family`. */
  decode(from: SocketAddress, family: i32): void {
    const bytes = from.bytes;
    const isV4 = family == AF_INET;
    this.port = bswap<u16>(load<u16>(bytes, PORT));
    this.high = isV4 ? 0 : load<u64>(bytes, HOST_V6);
    this.low = isV4 ? (u64(load<u32>(bytes, HOST_V4)) << 32) | V4_PREFIX : load<u64>(bytes, HOST_V6 + 8);
  }

  encode(to: SocketAddress, family: i32): void {
    const bytes = to.bytes;
    const isV4 = family == AF_INET;
    to.length = isV4 ? SOCKADDR_IN_BYTES : SOCKADDR_IN6_BYTES;
    to.family = u16(family);
    store<u16>(bytes, bswap<u16>(u16(this.port)), PORT);
    store<u32>(bytes, isV4 ? u32(this.low >> 32) : 0, HOST_V4);
    store<u64>(bytes, this.high, HOST_V6);
    store<u64>(bytes, isV4 ? 0 : this.low, HOST_V6 + 8);
    store<u32>(bytes, 0, HOST_V6 + 16);
  }
}
