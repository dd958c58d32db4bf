/** Changing the bytes of a regular file that is open for writing, within the quota and RLIMIT_FSIZE. */
import { fail } from "../wasi/backend.js";
import type { Inode } from "./inode.js";

export const BLOCK_SIZE = 4096;
/** Every offset is exact as a JS number. */
export const MAX_FILE_SIZE = Number.MAX_SAFE_INTEGER;
const CHUNK_SIZE = 256 * 1024;

const KEEP_SIZE = 0x01;
const PUNCH_HOLE = 0x02;
const COLLAPSE_RANGE = 0x08;
const ZERO_RANGE = 0x10;
const INSERT_RANGE = 0x20;

/** Who changes a file. */
export interface Writer {
  now(): bigint;
  /** RLIMIT_FSIZE. */
  readonly maxFileSize: number;
}

/** Writes as much as fits, and fails only if nothing does. */
export function write(inode: Inode, bytes: Uint8Array, offset: number, writer: Writer): number {
  if (bytes.length === 0) return 0;
  const limit = Math.min(writer.maxFileSize, MAX_FILE_SIZE);
  if (offset >= limit) fail("EFBIG");
  const { quota } = inode.mount;
  quota.require(offset + 1 - inode.extent);
  const room = Math.min(limit, inode.extent + quota.available) - offset;
  const count = inode.contents.write(room < bytes.length ? bytes.subarray(0, room) : bytes, offset);
  inode.setExtent(Math.max(inode.size, offset + count), inode.reserved);
  inode.touch(writer.now());
  return count;
}

function resize(inode: Inode, size: number, writer: Writer): void {
  if (size > inode.size && size > Math.min(writer.maxFileSize, MAX_FILE_SIZE)) fail("EFBIG");
  inode.mount.quota.require(size - inode.extent);
  inode.contents.resize(size);
  inode.setExtent(size, size > inode.size ? inode.reserved : 0);
}

export function truncate(inode: Inode, size: number, writer: Writer): void {
  inode.refresh();
  resize(inode, size, writer);
  inode.touch(writer.now());
}

function writeAll(inode: Inode, bytes: Uint8Array, offset: number): void {
  if (inode.contents.write(bytes, offset) < bytes.length) fail("ENOSPC");
}

function zero(inode: Inode, start: number, end: number): void {
  const zeros = new Uint8Array(Math.max(0, Math.min(end - start, CHUNK_SIZE)));
  for (let at = start; at < end; at += CHUNK_SIZE) writeAll(inode, zeros.subarray(0, end - at), at);
}

/** As memmove: the ranges may overlap. */
function move(inode: Inode, from: number, to: number, length: number): void {
  const buffer = new Uint8Array(Math.min(length, CHUNK_SIZE));
  for (let done = 0; done < length; done += CHUNK_SIZE) {
    const chunk = buffer.subarray(0, length - done);
    const at = to < from ? done : length - done - chunk.length;
    inode.contents.read(chunk, from + at);
    writeAll(inode, chunk, to + at);
  }
}

/** `fallocate`, as on ext4 with blocks of 4 KiB. The kernel has checked the mode. A hole is a run of zeros. */
export function allocate(inode: Inode, mode: number, offset: number, length: number, writer: Writer): void {
  inode.refresh();
  const { size } = inode;
  const end = offset + length;
  if (end > MAX_FILE_SIZE) fail("EFBIG");
  if (mode & (COLLAPSE_RANGE | INSERT_RANGE) && (offset % BLOCK_SIZE || length % BLOCK_SIZE)) fail("EINVAL");
  if (mode === COLLAPSE_RANGE) {
    if (end >= size) fail("EINVAL");
    move(inode, end, offset, size - end);
    resize(inode, size - length, writer);
  } else if (mode === INSERT_RANGE) {
    if (offset >= size) fail("EINVAL");
    resize(inode, size + length, writer);
    move(inode, offset, end, size - offset);
    zero(inode, offset, Math.min(end, size));
  } else {
    if (!(mode & KEEP_SIZE) && end > size) resize(inode, end, writer);
    if (!(mode & PUNCH_HOLE)) {
      inode.mount.quota.require(end - inode.extent);
      inode.setExtent(inode.size, Math.max(inode.reserved, end));
    }
    if (mode & (PUNCH_HOLE | ZERO_RANGE)) zero(inode, offset, Math.min(end, size));
  }
  inode.touch(writer.now());
}
