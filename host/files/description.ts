import { fail } from "../wasi/backend.js";
import type { Caller } from "./caller.js";
import { allocate, MAX_FILE_SIZE, truncate, write } from "./data.js";
import { DEVICES, type Device } from "./devices.js";
import type { Entry } from "./entry.js";
import type { Inode } from "./inode.js";
import type { Quota } from "./mount.js";

/** What an open file description does with its file. The position is the kernel's. This one serves O_PATH. */
export class Description {
  readonly entry: Entry;

  constructor(entry: Entry) {
    this.entry = entry;
  }

  get inode(): Inode {
    return this.entry.inode;
  }

  read(_into: Uint8Array, _offset: number, _caller: Caller): number {
    return fail("EBADF");
  }

  write(_bytes: Uint8Array, _offset: number, _caller: Caller): number {
    return fail("EBADF");
  }

  /** Where SEEK_END and O_APPEND go. */
  size(): number {
    return 0;
  }

  truncate(_size: number, _caller: Caller): void {
    fail("EINVAL");
  }

  allocate(_mode: number, _offset: number, _length: number, _caller: Caller): void {
    fail("ENODEV");
  }

  sync(): void {
    fail("EINVAL");
  }

  close(): void {}
}

export class RegularFile extends Description {
  /** Takes over one use of the inode, which is open. */
  override close(): void {
    this.inode.close();
  }

  override read(into: Uint8Array, offset: number): number {
    return offset > MAX_FILE_SIZE ? 0 : this.inode.contents.read(into, offset);
  }

  readAll(): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(this.size());
    return bytes.subarray(0, this.read(bytes, 0));
  }

  override write(bytes: Uint8Array, offset: number, caller: Caller): number {
    return write(this.inode, bytes, offset, caller);
  }

  override size(): number {
    this.inode.refresh();
    return this.inode.size;
  }

  override truncate(size: number, caller: Caller): void {
    truncate(this.inode, size, caller);
  }

  override allocate(mode: number, offset: number, length: number, caller: Caller): void {
    allocate(this.inode, mode, offset, length, caller);
  }

  override sync(): void {
    this.inode.contents.sync();
  }
}

/** Keeps what it found when reading last began, so that a change does not shift the rest. */
class Snapshot<Found> extends Description {
  #kept: { found: Found; quota: Quota; cost: number } | undefined;

  override close(): void {
    this.#kept?.quota.spend(-this.#kept.cost);
    this.#kept = undefined;
  }

  protected recall(offset: number, { snapshotQuota: quota }: Caller, take: () => [Found, cost: number]): Found {
    if (offset > 0 && this.#kept) return this.#kept.found;
    this.close();
    // The last one may overdraw, so that no directory is too large to list.
    if (quota.available <= 0) fail("ENOMEM");
    const [found, cost] = take();
    quota.spend(cost);
    this.#kept = { found, quota, cost };
    return found;
  }
}

/** Bytes for each name of a listing, besides its text. */
const LISTED_NAME_COST = 24;

export class Directory extends Snapshot<string[]> {
  names(position: number, caller: Caller, list: () => string[]): string[] {
    return this.recall(position, caller, () => {
      const names = [".", "..", ...list()];
      return [names, names.reduce((cost, name) => cost + LISTED_NAME_COST + name.length, 0)];
    });
  }

  override read(): number {
    return fail("EISDIR");
  }

  /** No backend holds back a change of name. */
  override sync(): void {}
}

export class CharacterDevice extends Description {
  readonly #device: Device = Object.values(DEVICES).find(({ number }) => number === this.inode.device) ?? fail("ENXIO");

  override read(into: Uint8Array, _offset: number, caller: Caller): number {
    return this.#device.read(into, caller);
  }

  override write(bytes: Uint8Array): number {
    return this.#device.write(bytes);
  }
}

/** A file of /proc. */
export class GeneratedFile extends Snapshot<Uint8Array> {
  readonly #generate: (reader: Caller) => string;

  constructor(entry: Entry, generate: (reader: Caller) => string) {
    super(entry);
    this.#generate = generate;
  }

  override read(into: Uint8Array, offset: number, caller: Caller): number {
    const text = this.recall(offset, caller, () => {
      const bytes = new TextEncoder().encode(this.#generate(caller));
      return [bytes, bytes.length];
    });
    const part = text.subarray(offset, offset + into.length);
    into.set(part);
    return part.length;
  }
}
