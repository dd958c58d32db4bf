import { type Access, type Contents, fail, type Status, type Times } from "../wasi/backend.js";
import type { Mount } from "./mount.js";

export const S_IFMT = 0o170000;
export const S_IFIFO = 0o010000;
export const S_IFCHR = 0o020000;
export const S_IFDIR = 0o040000;
export const S_IFBLK = 0o060000;
export const S_IFREG = 0o100000;
export const S_IFLNK = 0o120000;
export const S_IFSOCK = 0o140000;
export const S_ISUID = 0o4000;
export const S_ISGID = 0o2000;
export const S_IXGRP = 0o010;

/** One of an inode's names. */
export interface Name {
  /** The backend has this name. Otherwise it exists only in memory. */
  stored: boolean;
  /** As the backend spells it. */
  readonly path: string;
  /** Drops the name if it has gone from the backend. */
  revalidate(): void;
}

/** The last number given out in each mount. */
const lastNumbers = new WeakMap<Mount, number>();

/** A file of any type: what its backend says of it, and whatever the backend cannot store. */
export class Inode {
  readonly mount: Mount;
  readonly number: number;
  readonly type: number;
  readonly names = new Set<Name>();
  permissions: number;
  owner: number | undefined;
  group: number | undefined;
  size = 0;
  times: Times;
  /** `st_rdev`. */
  device = 0;
  /** Of a symbolic link that is kept in memory. */
  target: string | undefined;
  /** What the backend said last. */
  status: Status | undefined;
  /** `permissions` may differ from the backend's. */
  permissionsStale = false;
  /** The program that `execve` made of the bytes. Dropped when they change. */
  compiled: WeakMap<object, unknown> | undefined;
  /** Bytes from the start that `fallocate` has paid for. May exceed `size`. */
  reserved = 0;
  /** Bytes taken from the mount's quota. A file that was there before costs only what is added. */
  #charged = 0;
  /** Shared by all who have the file open, so that a thousand readers take one host descriptor. */
  #contents: Contents | undefined;
  #writable = false;
  #users = 0;

  constructor(mount: Mount, mode: number, now: bigint) {
    this.mount = mount;
    this.number = (lastNumbers.get(mount) ?? 0) + 1;
    lastNumbers.set(mount, this.number);
    this.type = mode & S_IFMT;
    this.permissions = mode & ~S_IFMT;
    this.times = { accessed: now, modified: now, changed: now };
  }

  get isDirectory(): boolean {
    return this.type === S_IFDIR;
  }

  get contents(): Contents {
    return this.#contents ?? fail("EBADF");
  }

  /** Bytes that the file takes up. */
  get extent(): number {
    return Math.max(this.size, this.reserved);
  }

  /** Takes in what the backend reports. Times stay while the backend's do, as ours may be more exact. */
  update(status: Status): void {
    const { times } = status;
    const before = this.status?.times;
    if (times && times.accessed !== before?.accessed) this.times.accessed = times.accessed;
    if (times && times.modified !== before?.modified) this.times.modified = times.modified;
    if (times && times.changed !== before?.changed) {
      this.times.changed = times.changed;
      this.permissionsStale = true;
      this.compiled = undefined;
    }
    this.size = status.size;
    this.status = status;
  }

  /** Looks again at an open file that others may have changed. Returns false if it is not open. */
  refresh(): boolean {
    if (this.#contents && !this.mount.exclusive) this.update(this.#contents.stat());
    return this.#contents !== undefined;
  }

  touch(now: bigint): void {
    this.times.modified = this.times.changed = now;
    this.compiled = undefined;
  }

  /** Records a new size and reservation, and settles the quota. */
  setExtent(size: number, reserved: number): void {
    const growth = Math.max(Math.max(size, reserved) - this.extent, -this.#charged);
    this.#charged += growth;
    this.mount.quota.spend(growth);
    this.size = size;
    this.reserved = reserved;
  }

  /** Makes `contents` available until the matching `close`. */
  open(access: Access, path?: string): void {
    if (!this.#contents || (access !== "read" && !this.#writable)) {
      const opened = this.mount.backend?.open(path ?? this.#storedPath(), access);
      this.#contents?.close();
      this.#contents = opened;
      this.#writable = access !== "read";
    }
    this.#users++;
  }

  close(): void {
    this.#users--;
    this.freeIfUnused();
  }

  /** A file of an exclusive mount stays open in the backend for as long as it has a name: opening is slow. */
  freeIfUnused(): void {
    if (this.#users > 0) return;
    const contents = this.#contents;
    if (this.names.size === 0) this.setExtent(0, 0);
    if (this.names.size > 0 && this.mount.exclusive) {
      contents?.sync();
    } else {
      this.#contents = undefined;
      contents?.close();
    }
  }

  #storedPath(): string {
    for (const name of this.names) {
      name.revalidate();
      if (name.stored && this.names.has(name)) return name.path;
    }
    return fail("ENOENT");
  }
}
