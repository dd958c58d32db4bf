/** Socket addresses and messages, as strace prints them. */
import { names } from "./constants.js";
import { array, type GuestMemory } from "./guest-memory.js";
import { iovecs, timeval } from "./structs.js";

const AF_UNIX = 1;
const AF_INET = 2;
const AF_INET6 = 10;
const SOL_SOCKET = 1;
const SCM_RIGHTS = 1;
const CONTROL_HEADER_BYTES = 12;
const MAX_CONTROL_MESSAGES = 32;

function ipv6(bytes: Uint8Array): string {
  const groups = Array.from({ length: 8 }, (_, index) => ((bytes[index * 2] << 8) | bytes[index * 2 + 1]).toString(16));
  // The URL parser knows which run of zeros to leave out.
  return new URL(`http://[${groups.join(":")}]`).hostname.slice(1, -1);
}

export function sockaddr(memory: GuestMemory, address: number, length: number): string {
  const family = memory.u16(address);
  const fields = [`sa_family=${names.family(family)}`];
  if (family === AF_UNIX && length > 2) {
    const isAbstract = memory.u8(address + 2) === 0;
    fields.push(
      `sun_path=${isAbstract ? `@${memory.path(address + 3, length - 3)}` : memory.string(address + 2, length - 2)}`,
    );
  }
  if (family === AF_INET || family === AF_INET6) {
    const port = `port=htons(${(memory.u8(address + 2) << 8) | memory.u8(address + 3)})`;
    if (family === AF_INET) {
      fields.push(`sin_${port}`, `sin_addr=inet_addr("${memory.bytes(address + 4, 4).join(".")}")`);
    } else {
      const host = `inet_pton(AF_INET6, "${ipv6(memory.bytes(address + 8, 16))}", &sin6_addr)`;
      const flow = memory.bytes(address + 4, 4).reduce((sum, byte) => sum * 256 + byte);
      fields.push(`sin6_${port}`, `sin6_flowinfo=htonl(${flow})`, host, `sin6_scope_id=${memory.u32(address + 24)}`);
    }
  }
  return `{${fields.join(", ")}}`;
}

function controlMessages(memory: GuestMemory, start: number, bytes: number): string {
  const messages: string[] = [];
  for (let at = start; at + CONTROL_HEADER_BYTES <= start + bytes && messages.length < MAX_CONTROL_MESSAGES; ) {
    const [length, level, type] = [0, 4, 8].map((offset) => memory.u32(at + offset));
    if (length < CONTROL_HEADER_BYTES) break;
    const data = at + CONTROL_HEADER_BYTES;
    const contents =
      level === SOL_SOCKET && type === SCM_RIGHTS
        ? array((length - CONTROL_HEADER_BYTES) >>> 2, (index) => String(memory.i32(data + index * 4)))
        : memory.buffer(data, length - CONTROL_HEADER_BYTES);
    const kind = level === SOL_SOCKET ? names.controlType(type) : type;
    messages.push(
      `{cmsg_len=${length}, cmsg_level=${names.socketLevel(level)}, cmsg_type=${kind}, cmsg_data=${contents}}`,
    );
    at += Math.ceil(length / 4) * 4;
  }
  return `[${messages.join(", ")}]`;
}

/** Only the first `filled` bytes of its buffers hold data. */
export function msghdr(memory: GuestMemory, address: number, filled: number): string {
  const [name, nameBytes, iov, count, control, controlBytes, flags] = [0, 1, 2, 3, 4, 5, 6].map((word) =>
    memory.u32(address + word * 4),
  );
  const fields = [
    `msg_name=${name && nameBytes ? sockaddr(memory, name, nameBytes) : "NULL"}`,
    `msg_namelen=${nameBytes}`,
    `msg_iov=${iovecs(memory, iov, count, filled)}`,
    `msg_iovlen=${count}`,
    ...(control && controlBytes ? [`msg_control=${controlMessages(memory, control, controlBytes)}`] : []),
    `msg_controllen=${controlBytes}`,
    `msg_flags=${names.messageFlags(flags)}`,
  ];
  return `{${fields.join(", ")}}`;
}

export function mmsghdr(memory: GuestMemory, address: number): string {
  const length = memory.u32(address + 28);
  return `{msg_hdr=${msghdr(memory, address, length)}, msg_len=${length}}`;
}

/** The value of the option called `name`. */
export function socketOption(memory: GuestMemory, address: number, length: number, name = ""): string {
  const word = (index: number): number => memory.i32(address + index * 4);
  if (name === "SO_LINGER" && length === 8) return `{l_onoff=${word(0)}, l_linger=${word(1)}}`;
  if (name === "SO_PEERCRED" && length === 12) return `{pid=${word(0)}, uid=${word(1)}, gid=${word(2)}}`;
  if (name.endsWith("TIMEO") && length === 16) return timeval(memory, address);
  return length === 4 ? `[${word(0)}]` : memory.buffer(address, length);
}
