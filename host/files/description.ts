import { fail } from "../wasi/backend.js";
import type { Caller } from "./caller.js";
import { allocate, MAX_FILE_SIZE, truncate, write } from "./data.js";
import { DEVICES, type Device } from "./devices.js";
import type { Entry } from "./entry.js";
import type { Inode } from "./inode.js";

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

export class Directory extends Description {
  /** The names as they were when reading last began, so that a removal does not shift the rest. */
  names: string[] | undefined;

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

/** A file of /proc, as it was when it was opened. */
export class Snapshot extends Description {
  readonly #bytes: Uint8Array;

  constructor(entry: Entry, text: string) {
    super(entry);
    this.#bytes = new TextEncoder().encode(text);
  }

  override read(into: Uint8Array, offset: number): number {
    const part = this.#bytes.subarray(offset, offset + into.length);
    into.set(part);
    return part.length;
  }
}
