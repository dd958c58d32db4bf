/** The structs that file calls read and write. Layouts are in docs/abi.md, and in WASI's specification. */
import { fail } from "../wasi/backend.js";
import type { Attributes } from "./attributes.js";
import { BLOCK_SIZE } from "./data.js";
import { type Inode, S_IFBLK, S_IFCHR, S_IFDIR, S_IFLNK, S_IFREG, S_IFSOCK } from "./inode.js";

const SECOND = 1_000_000_000n;
const UTIME_NOW = (1 << 30) - 1;
const UTIME_OMIT = (1 << 30) - 2;
const WASI_TYPES: Record<number, number> = {
  [S_IFBLK]: 1,
  [S_IFCHR]: 2,
  [S_IFDIR]: 3,
  [S_IFREG]: 4,
  [S_IFSOCK]: 6,
  [S_IFLNK]: 7,
};

/** Fills a zeroed `stat`. A file with no owner of its own belongs to the caller. */
export function writeStat(view: DataView, at: number, attributes: Attributes, uid: number, gid: number): void {
  const wide = (offset: number, value: number) => view.setBigInt64(at + offset, BigInt(value), true);
  const narrow = (offset: number, value: number) => view.setUint32(at + offset, value, true);
  const time = (offset: number, value: bigint) => {
    const nanoseconds = ((value % SECOND) + SECOND) % SECOND;
    view.setBigInt64(at + offset, (value - nanoseconds) / SECOND, true);
    narrow(offset + 8, Number(nanoseconds));
  };
  narrow(0, attributes.device);
  wide(8, attributes.inode);
  narrow(16, attributes.links);
  narrow(24, attributes.mode);
  narrow(28, attributes.owner ?? uid);
  narrow(32, attributes.group ?? gid);
  narrow(40, attributes.specialDevice);
  wide(48, attributes.size);
  narrow(56, BLOCK_SIZE);
  wide(64, Math.ceil(attributes.extent / BLOCK_SIZE) * (BLOCK_SIZE / 512));
  time(72, attributes.accessed);
  time(88, attributes.modified);
  time(104, attributes.changed);
}

/** Reads a `timespec` of `utimensat`. Undefined leaves the time as it is. */
export function readTime(view: DataView, at: number, now: bigint): bigint | undefined {
  const nanoseconds = view.getInt32(at + 8, true);
  if (nanoseconds === UTIME_OMIT) return undefined;
  if (nanoseconds === UTIME_NOW) return now;
  if (nanoseconds < 0 || nanoseconds >= 1e9) fail("EINVAL");
  return view.getBigInt64(at, true) * SECOND + BigInt(nanoseconds);
}

/** One directory entry as a `linux_dirent64` or as WASI's `dirent`. `next` is the position after it. */
export function encodeEntry(name: string, inode: Inode, next: number, forWasi: boolean): Uint8Array {
  const text = new TextEncoder().encode(name);
  const record = new Uint8Array(forWasi ? 24 + text.length : (19 + text.length + 8) & ~7);
  const view = new DataView(record.buffer);
  view.setBigUint64(forWasi ? 8 : 0, BigInt(inode.number), true);
  view.setUint32(forWasi ? 0 : 8, next, true);
  view.setUint16(16, forWasi ? text.length : record.length, true);
  if (forWasi) record[20] = WASI_TYPES[inode.type] ?? 0;
  else record[18] = inode.type >> 12;
  record.set(text, forWasi ? 24 : 19);
  return record;
}
