import type { Backend, Status } from "../wasi/backend.js";
import { Inode, type Name, S_IFBLK, S_IFDIR, S_IFLNK, S_IFREG } from "./inode.js";
import type { Mount } from "./mount.js";

/** What a file that was found in a backend looks like until more is known. No block device can be opened. */
const MODES: Record<Status["kind"], number> = {
  file: S_IFREG | 0o755,
  directory: S_IFDIR | 0o755,
  symlink: S_IFLNK | 0o777,
  other: S_IFBLK,
};

/** The named inodes of each mount, by the backend's identity for them. */
const identities = new WeakMap<Mount, Map<string, Inode>>();

function inodesOf(mount: Mount): Map<string, Inode> {
  const inodes = identities.get(mount) ?? new Map();
  identities.set(mount, inodes);
  return inodes;
}

function describes(status: Status, inode: Inode): boolean {
  return status.kind === inode.status?.kind && status.identity === inode.status.identity;
}

/**
 * A name in a directory. Linux: a dentry. A stored entry caches what the backend holds. Any other exists only
 * here: a FIFO, a socket, the root of a mount, or a link that the backend cannot store.
 */
export class Entry implements Name {
  readonly inode: Inode;
  /** The root is its own parent. A removed entry keeps its last one. */
  parent: Entry = this;
  name = "";
  stored: boolean;
  removed = false;
  /** Bytes taken from the mount's quota for the name itself. */
  charged = 0;
  readonly #children = new Map<string, Entry>();
  /** Open files, and held entries that were removed from this directory. */
  #holders = 0;

  constructor(inode: Inode, stored: boolean) {
    this.inode = inode;
    this.stored = stored;
    inode.names.add(this);
  }

  /** The root of a mount. */
  static root(mount: Mount, now: bigint): Entry {
    return new Entry(new Inode(mount, MODES.directory, now), mount.backend !== undefined);
  }

  get mount(): Mount {
    return this.inode.mount;
  }

  /** The backend that has this name, if any does. */
  get backend(): Backend | undefined {
    return this.stored && !this.removed ? this.mount.backend : undefined;
  }

  get isMountRoot(): boolean {
    return this.parent === this || this.parent.mount !== this.mount;
  }

  get path(): string {
    return this.isMountRoot ? "" : `${this.parent.path}/${this.name}`;
  }

  /** As a guest spells it. */
  get absolutePath(): string {
    const { parent } = this;
    if (parent === this) return "/";
    return `${parent.parent === parent ? "" : parent.absolutePath}/${this.name}`;
  }

  get subdirectoryCount(): number {
    let count = 0;
    for (const child of this.#children.values()) if (child.inode.isDirectory) count++;
    return count;
  }

  child(name: string): Entry | undefined {
    const known = this.#children.get(name);
    const { backend, mount } = this;
    if (!backend || mount.exclusive || (known && (!known.stored || known.isMountRoot))) return known;
    const status = backend.stat(`${this.path}/${name}`);
    if (known && status && describes(status, known.inode)) {
      known.inode.update(status);
      return known;
    }
    known?.remove();
    if (!status) return undefined;
    const linked = status.identity && status.kind !== "directory" ? inodesOf(mount).get(status.identity) : undefined;
    const inode = linked && describes(status, linked) ? linked : new Inode(mount, MODES[status.kind], 0n);
    const found = new Entry(inode, true);
    found.moveTo(this, name);
    found.identify(status);
    return found;
  }

  /** The names in this directory. */
  list(): string[] {
    const { backend } = this;
    if (!backend || this.mount.exclusive) return [...this.#children.keys()];
    const kept = [...this.#children.values()].filter((child) => !child.stored || child.isMountRoot);
    return [...new Set([...backend.list(this.path), ...kept.map((child) => child.name)])];
  }

  /**
   * Looks at every name from the root down to this one, and marks as removed what has gone. This comes before any
   * use of `path` by an entry that was held since an earlier call: a directory above it may now be a link that
   * leads out of the mount.
   */
  revalidate(): void {
    if (this.removed || this.mount.exclusive || !this.mount.backend) return;
    if (this.isMountRoot) return;
    this.parent.revalidate();
    if (!this.removed) this.parent.child(this.name);
  }

  /** Ties the inode to the file that the backend has under this name. */
  identify(status: Status): void {
    this.inode.update(status);
    if (status.identity) inodesOf(this.mount).set(status.identity, this.inode);
  }

  /** Hides whatever had the name. */
  moveTo(directory: Entry, name: string): void {
    if (this.parent !== this) this.parent.#children.delete(this.name);
    directory.#children.get(name)?.remove();
    directory.#children.set(name, this);
    this.parent = directory;
    this.name = name;
  }

  /** Takes this entry and those below it out of the tree. The backend is not told. */
  remove(): void {
    const { inode, mount } = this;
    for (const child of this.#children.values()) child.remove();
    this.parent.#children.delete(this.name);
    this.removed = true;
    if (this.#holders > 0) this.parent.hold();
    else mount.quota.spend(-this.charged);
    inode.names.delete(this);
    inode.freeIfUnused();
    const identity = inode.status?.identity;
    if (identity && inode.names.size === 0 && inodesOf(mount).get(identity) === inode) inodesOf(mount).delete(identity);
  }

  /** While it is held, a removed entry stays in memory with those above it, and so stays paid for. */
  hold(): void {
    if (this.#holders++ > 0 || !this.removed) return;
    this.mount.quota.spend(this.charged);
    this.parent.hold();
  }

  release(): void {
    if (--this.#holders > 0 || !this.removed) return;
    this.mount.quota.spend(-this.charged);
    this.parent.release();
  }

  /** Whether this is `directory` or lies below it. */
  isWithin(directory: Entry): boolean {
    return this === directory || (this.parent !== this && this.parent.isWithin(directory));
  }
}
