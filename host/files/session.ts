import { fail } from "../wasi/backend.js";
import type { Caller, DescriptorSummary } from "./caller.js";
import { type Description, Directory } from "./description.js";
import type { Entry } from "./entry.js";
import { summarize } from "./fdinfo.js";
import type { MountedFileSystem } from "./file-system.js";
import type { Inode } from "./inode.js";
import type { Quota } from "./mount.js";
import { processStat } from "./process-stat.js";
import { type FileExports, Request } from "./request.js";
import type { Tree } from "./tree.js";
import type { Start } from "./walk.js";

/** Handles below this stand for the root and the first working directory of the caller's realm. */
const FIRST_HANDLE = 2;

interface View {
  readonly fileSystem: MountedFileSystem;
  readonly directories: readonly Description[];
}

/** An open file keeps its file system alive: it may have been passed to another realm. */
interface Opened {
  readonly description: Description;
  readonly fileSystem: MountedFileSystem;
}

/** The files that one kernel has open, and the caller of its current request. */
export class Session implements Caller {
  readonly request: Request;
  readonly #kernel: FileExports;
  readonly #views = new Map<number, View>();
  readonly #opened: (Opened | undefined)[] = new Array(FIRST_HANDLE).fill(undefined);
  readonly #freeHandles: number[] = [];
  readonly #keys = new WeakMap<Inode, number>();
  #lastKey = 0;

  constructor(kernel: FileExports) {
    this.#kernel = kernel;
    this.request = new Request(kernel.memory);
  }

  get pid(): number {
    return this.request.get("pid");
  }

  get umask(): number {
    return this.request.get("umask");
  }

  get maxFileSize(): number {
    return this.request.maxFileSize;
  }

  get tree(): Tree {
    return this.#view.fileSystem.tree;
  }

  get snapshotQuota(): Quota {
    return this.tree.snapshotQuota;
  }

  now(): bigint {
    return this.#kernel.file_time();
  }

  random(into: Uint8Array): void {
    this.#kernel.file_random(into.byteOffset, into.length);
  }

  descriptors(): number[] {
    const numbers = Array.from({ length: this.#kernel.descriptor_capacity() }, (_, fd) => fd);
    return numbers.filter((fd) => this.#kernel.describe_descriptor(fd));
  }

  descriptor(fd: number): DescriptorSummary | undefined {
    return summarize(this.#kernel, fd, (handle) => this.description(handle).entry);
  }

  processStat(pid: number): string | undefined {
    return processStat(this.#kernel, pid);
  }

  /** Gives a realm its files. */
  mount(realm: number, fileSystem: MountedFileSystem, directory: Entry): void {
    fileSystem.retain();
    this.#views.set(realm, {
      fileSystem,
      directories: [new Directory(fileSystem.tree.root), new Directory(directory)],
    });
  }

  unmount(realm: number): void {
    const view = this.#views.get(realm);
    for (const directory of view?.directories ?? []) directory.close();
    view?.fileSystem.drop();
    this.#views.delete(realm);
  }

  /** Where one of the request's paths begins. */
  start(index: 0 | 1): Start {
    const handle = this.request.directory(index);
    const directory = handle < 0 ? this.tree.kernelObject(~handle) : this.description(handle).entry;
    return this.tree.start(this, directory, this.request.get("isConfined") !== 0);
  }

  description(handle: number): Description {
    return this.#opened[handle]?.description ?? this.#view.directories[handle];
  }

  /** Returns a handle. */
  keep(description: Description): number {
    const { fileSystem } = this.#view;
    const handle = this.#freeHandles.pop() ?? this.#opened.length;
    fileSystem.retain();
    description.entry.hold();
    this.#opened[handle] = { description, fileSystem };
    return handle;
  }

  close(handle: number): void {
    const opened = this.#opened[handle];
    if (!opened) return;
    this.#opened[handle] = undefined;
    this.#freeHandles.push(handle);
    try {
      opened.description.close();
    } finally {
      opened.description.entry.release();
      opened.fileSystem.drop();
    }
  }

  /** The number by which the kernel knows a FIFO or a socket. */
  keyOf(inode: Inode): number {
    const key = this.#keys.get(inode) ?? ++this.#lastKey;
    this.#keys.set(inode, key);
    return key;
  }

  dispose(): void {
    for (const handle of this.#opened.keys()) this.close(handle);
    for (const realm of this.#views.keys()) this.unmount(realm);
  }

  /** A realm whose program imports no path call has no files. */
  get #view(): View {
    return this.#views.get(this.request.get("realm")) ?? fail("ENOENT");
  }
}
