import { fail } from "../wasi/backend.js";
import type { Caller } from "./caller.js";
import { DEVICES } from "./devices.js";
import { Entry } from "./entry.js";
import { Inode, S_IFCHR, S_IFDIR, S_IFLNK, S_IFREG } from "./inode.js";
import { type Mount, Quota } from "./mount.js";
import { create } from "./names.js";
import type { Start } from "./walk.js";

/** An entry of /proc/self that stands for one of the caller's descriptors. It is made afresh by each walk. */
export class DescriptorEntry extends Entry {
  readonly fd: number;

  constructor(directory: Entry, fd: number, mode: number, now: bigint) {
    super(new Inode(directory.mount, mode, now), false);
    this.parent = directory;
    this.name = String(fd);
    this.fd = fd;
  }

  /** It is the kernel's own object, to which a link in /proc/self/fd has led. */
  get isKernelObject(): boolean {
    return this.inode.type === 0;
  }
}

/** The directory in /proc of a process other than the caller, or any process's `stat`. It is made afresh by each walk. */
export class ProcessEntry extends Entry {
  readonly pid: number;

  constructor(directory: Entry, name: string, pid: number, mode: number, now: bigint) {
    super(new Inode(directory.mount, mode, now), false);
    this.parent = directory;
    this.name = name;
    this.pid = pid;
  }
}

const DEV_LINKS = {
  fd: "/proc/self/fd",
  stdin: "/proc/self/fd/0",
  stdout: "/proc/self/fd/1",
  stderr: "/proc/self/fd/2",
  shm: "/tmp",
};

/** The mounts that some processes share, with /dev and /proc. */
export class Tree {
  readonly root: Entry;
  readonly snapshotQuota = new Quota(16 * 2 ** 20);
  /** Holds what is in no backend. */
  readonly #synthetic: Mount = { device: 1, readOnly: true, exclusive: true, quota: new Quota(0) };
  readonly #now: bigint;
  readonly #self: Entry;
  readonly #fd: Entry;
  readonly #fdinfo: Entry;

  constructor(mount: Mount, now: bigint) {
    this.root = Entry.root(mount, now);
    this.#now = now;
    if (mount.exclusive) this.#addTmp();
    const dev = this.#add(this.root, "dev", S_IFDIR | 0o755);
    for (const [name, { number }] of Object.entries(DEVICES))
      this.#add(dev, name, S_IFCHR | 0o666).inode.device = number;
    for (const [name, target] of Object.entries(DEV_LINKS)) this.#add(dev, name, S_IFLNK | 0o777).inode.target = target;
    this.#self = this.#add(this.#add(this.root, "proc", S_IFDIR | 0o555), "self", S_IFDIR | 0o555);
    this.#fd = this.#add(this.#self, "fd", S_IFDIR | 0o500);
    this.#fdinfo = this.#add(this.#self, "fdinfo", S_IFDIR | 0o555);
  }

  /** Puts a mount at the path that `names` spell. Missing directories are made, but never in someone else's tree. */
  mount(names: readonly string[], mount: Mount): void {
    const now = this.#now;
    if (names.length === 0) fail("EBUSY");
    let directory = this.root;
    for (const name of names.slice(0, -1)) {
      const place = { directory, name, entry: directory.child(name), wantsDirectory: true };
      const ours = directory.backend && directory.mount.exclusive;
      directory =
        place.entry ?? (ours ? create(place, S_IFDIR | 0o755, now) : this.#add(directory, name, S_IFDIR | 0o755));
      if (!directory.inode.isDirectory) fail("ENOTDIR");
    }
    Entry.root(mount, now).moveTo(directory, names[names.length - 1]);
  }

  start(caller: Caller, directory: Entry = this.root, confined = false): Start {
    return {
      root: this.root,
      directory,
      confined,
      generate: (parent, name) => this.#generate(caller, parent, name),
      jump: (link) => {
        if (!(link instanceof DescriptorEntry)) return undefined;
        const { target } = caller.descriptor(link.fd) ?? fail("ENOENT");
        return typeof target === "string" ? this.kernelObject(link.fd) : target;
      },
    };
  }

  kernelObject(fd: number): Entry {
    return new DescriptorEntry(this.#fd, fd, 0, this.#now);
  }

  list(caller: Caller, directory: Entry): string[] {
    if (directory === this.#fd || directory === this.#fdinfo) return caller.descriptors().map(String);
    return this.#pidOf(caller, directory) ? [...directory.list(), "stat"] : directory.list();
  }

  #addTmp(): void {
    const { backend, mount } = this.root;
    backend?.makeDirectory("/tmp");
    new Entry(new Inode(mount, S_IFDIR | 0o1777, this.#now), backend !== undefined).moveTo(this.root, "tmp");
  }

  /** The process whose directory in /proc this is, or 0. */
  #pidOf(caller: Caller, directory: Entry): number {
    return directory === this.#self ? caller.pid : directory instanceof ProcessEntry ? directory.pid : 0;
  }

  #generate(caller: Caller, directory: Entry, name: string): Entry | undefined {
    const pid = name === "stat" && this.#pidOf(caller, directory);
    if (pid) return new ProcessEntry(directory, name, pid, S_IFREG | 0o444, caller.now());
    if (directory.mount !== this.#synthetic || !/^(0|[1-9]\d{0,8})$/.test(name)) return undefined;
    const number = Number(name);
    if (directory === this.#self.parent) {
      if (number === caller.pid) return this.#self;
      const exists = caller.processStat(number) !== undefined;
      return exists ? new ProcessEntry(directory, name, number, S_IFDIR | 0o555, caller.now()) : undefined;
    }
    const target = directory === this.#fd || directory === this.#fdinfo ? caller.descriptor(number)?.target : undefined;
    if (target === undefined) return undefined;
    if (directory === this.#fdinfo) return new DescriptorEntry(directory, number, S_IFREG | 0o444, caller.now());
    const link = new DescriptorEntry(directory, number, S_IFLNK | 0o700, caller.now());
    link.inode.target =
      typeof target === "string" ? target : target.absolutePath + (target.removed ? " (deleted)" : "");
    return link;
  }

  #add(directory: Entry, name: string, mode: number): Entry {
    const entry = new Entry(new Inode(this.#synthetic, mode, this.#now), false);
    entry.moveTo(directory, name);
    return entry;
  }
}
