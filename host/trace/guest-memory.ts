import { PAGE_BYTES, SCRATCH_PAGES } from "../abi/prepared.js";
import type { MemoryView } from "../runtime/memory-view.js";
import { hex } from "./constants.js";

/** As strace, show no more of a buffer or an array than this. */
const MAX_SHOWN = 32;
const PATH_MAX = 4096;
const ESCAPES: Readonly<Record<number, string>> = {
  9: "\\t",
  10: "\\n",
  11: "\\v",
  12: "\\f",
  13: "\\r",
  34: '\\"',
  92: "\\\\",
};

export function pointer(address: number): string {
  return address ? hex(address) : "NULL";
}

/** A C string literal. Nothing but printable ASCII gets through, so a guest cannot drive the terminal. */
export function quote(bytes: Uint8Array): string {
  let text = '"';
  for (const [index, byte] of bytes.entries()) {
    const digitFollows = bytes[index + 1] >= 48 && bytes[index + 1] <= 55;
    const isPrintable = byte >= 32 && byte < 127;
    text +=
      ESCAPES[byte] ??
      (isPrintable ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(digitFollows ? 3 : 1, "0")}`);
  }
  return `${text}"`;
}

/** `count` items, each made by `show`. */
export function array(count: number, show: (index: number) => string, separator = ", "): string {
  const items = Array.from({ length: Math.min(count >>> 0, MAX_SHOWN) }, (_, index) => show(index));
  return `[${[...items, ...(count >>> 0 > MAX_SHOWN ? ["..."] : [])].join(separator)}]`;
}

/** A guest's memory as it is now. A read outside it throws a RangeError. */
export class GuestMemory {
  readonly #data: DataView;

  constructor(view: MemoryView) {
    const { buffer, length } = view.bytes;
    this.#data = new DataView(buffer, 0, Math.max(0, length - SCRATCH_PAGES * PAGE_BYTES));
  }

  u8(address: number): number {
    return this.#data.getUint8(address);
  }

  u16(address: number): number {
    return this.#data.getUint16(address, true);
  }

  i32(address: number): number {
    return this.#data.getInt32(address, true);
  }

  u32(address: number): number {
    return this.#data.getUint32(address, true);
  }

  i64(address: number): bigint {
    return this.#data.getBigInt64(address, true);
  }

  u64(address: number): bigint {
    return this.#data.getBigUint64(address, true);
  }

  bytes(address: number, count: number): Uint8Array {
    if (count) this.u8(address + count - 1);
    return new Uint8Array(this.#data.buffer, address, count);
  }

  buffer(address: number, count: number, limit: number = MAX_SHOWN): string {
    return quote(this.bytes(address, Math.min(count >>> 0, limit))) + (count >>> 0 > limit ? "..." : "");
  }

  path(address: number, count: number): string {
    return this.buffer(address, count, PATH_MAX);
  }

  string(address: number, limit: number = PATH_MAX): string {
    let length = 0;
    while (length < limit && this.u8(address + length)) length++;
    return this.path(address, length);
  }
}
