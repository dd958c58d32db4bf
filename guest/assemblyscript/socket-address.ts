import { AF_INET, AF_INET6, AF_UNIX } from "../../dist/assemblyscript/constants";

const CAPACITY = 128;
const PATH_OFFSET = 2;

/** A `sockaddr_storage`. A new one is ready for `accept4` or `getsockname` to fill. */
export class SocketAddress extends Uint8Array {
  constructor() {
    super(CAPACITY);
  }

  /** `address` is a number such as 0x7f000001, the default. */
  static inet(port: u16, address: u32 = 0x7f000001): SocketAddress {
    const result = new SocketAddress();
    store<u16>(result.dataStart, AF_INET);
    store<u16>(result.dataStart, bswap<u16>(port), 2);
    store<u32>(result.dataStart, bswap<u32>(address), 4);
    return result;
  }

  /** A name that starts with NUL is abstract. */
  static unix(path: string): SocketAddress {
    const result = new SocketAddress();
    store<u16>(result.dataStart, AF_UNIX);
    result.set(Uint8Array.wrap(String.UTF8.encode(path)), PATH_OFFSET);
    return result;
  }

  get family(): i32 {
    return load<u16>(this.dataStart);
  }

  get port(): u16 {
    return bswap<u16>(load<u16>(this.dataStart, 2));
  }

  /** How many of its bytes count. A path ends with its last byte that is not NUL. */
  get size(): i32 {
    if (this.family != AF_UNIX) return this.family == AF_INET6 ? 28 : 16;
    let size = CAPACITY;
    while (size > PATH_OFFSET && !this[size - 1]) size--;
    return size;
  }
}
