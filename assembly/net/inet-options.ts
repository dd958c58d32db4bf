import { EINVAL, Errno, OK } from "../abi/errno";
import {
  IP_TOS,
  IP_TTL,
  IPPROTO_IP,
  IPPROTO_IPV6,
  IPPROTO_TCP,
  IPV6_TCLASS,
  IPV6_UNICAST_HOPS,
  IPV6_V6ONLY,
  TCP_CORK,
  TCP_DEFER_ACCEPT,
  TCP_FASTOPEN,
  TCP_KEEPCNT,
  TCP_KEEPIDLE,
  TCP_KEEPINTVL,
  TCP_MAXSEG,
  TCP_NODELAY,
  TCP_QUICKACK,
  TCP_USER_TIMEOUT,
} from "../abi/socket";

/** The first rows of the table. The others are checked and kept, and have no effect where no packet can be lost. */
export const enum InetOption {
  V6Only,
  NoDelay,
  Cork,
}

@unmanaged
class Row {
  level: i16;
  name: i16;
  initial: i16;
  least: i16;
  /** 1 for an option that is on or off; UNBOUNDED for none. */
  most: i16;
}

const UNBOUNDED = -1;
const ROWS = 15;

// biome-ignore format: a table
const TABLE = memory.data<i16>([
  i16(IPPROTO_IPV6), i16(IPV6_V6ONLY),       0,    0,  1,
  i16(IPPROTO_TCP),  i16(TCP_NODELAY),       0,    0,  1,
  i16(IPPROTO_TCP),  i16(TCP_CORK),          0,    0,  1,
  i16(IPPROTO_TCP),  i16(TCP_QUICKACK),      1,    0,  1,
  i16(IPPROTO_TCP),  i16(TCP_MAXSEG),        536,  0,  32767,
  i16(IPPROTO_TCP),  i16(TCP_KEEPIDLE),      7200, 1,  32767,
  i16(IPPROTO_TCP),  i16(TCP_KEEPINTVL),     75,   1,  32767,
  i16(IPPROTO_TCP),  i16(TCP_KEEPCNT),       9,    1,  127,
  i16(IPPROTO_TCP),  i16(TCP_DEFER_ACCEPT),  0,    0,  i16(UNBOUNDED),
  i16(IPPROTO_TCP),  i16(TCP_USER_TIMEOUT),  0,    0,  i16(UNBOUNDED),
  i16(IPPROTO_TCP),  i16(TCP_FASTOPEN),      0,    0,  i16(UNBOUNDED),
  i16(IPPROTO_IP),   i16(IP_TOS),            0,    0,  255,
  i16(IPPROTO_IP),   i16(IP_TTL),            64,   -1, 255,
  i16(IPPROTO_IPV6), i16(IPV6_UNICAST_HOPS), 64,   -1, 255,
  i16(IPPROTO_IPV6), i16(IPV6_TCLASS),       0,    -1, 255,
]);

export const INET_OPTIONS_BYTES: usize = ROWS * sizeof<i32>();

function rowAt(option: i32): Row {
  return changetype<Row>(TABLE + option * offsetof<Row>());
}

/** The row of an option, or -1. */
export function findInetOption(level: i32, name: i32): InetOption {
  let option = ROWS - 1;
  while (option >= 0 && (rowAt(option).level != level || rowAt(option).name != name)) option--;
  return option;
}

/** A socket's value for each row. */
export class InetOptions {
  init(): void {
    for (let option = 0; option < ROWS; option++) this.store(option, rowAt(option).initial);
  }

  @inline get(option: InetOption): i32 {
    return load<i32>(changetype<usize>(this) + option * sizeof<i32>());
  }

  /** Where -1 is allowed, it means the initial value. */
  set(option: InetOption, value: i32): Errno {
    const row = rowAt(option);
    if (row.most == 1) this.store(option, i32(value != 0));
    else if (value < row.least || (row.most != UNBOUNDED && value > row.most)) return EINVAL;
    else this.store(option, value < 0 ? row.initial : value);
    return OK;
  }

  copyFrom(other: InetOptions): void {
    for (let option = 0; option < ROWS; option++) this.store(option, other.get(option));
  }

  @inline private store(option: InetOption, value: i32): void {
    store<i32>(changetype<usize>(this) + option * sizeof<i32>(), value);
  }
}
