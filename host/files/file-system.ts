import { O_CREAT, O_RDONLY, O_TRUNC, O_WRONLY } from "../abi/open-flags.js";
import { WakefdError } from "../errors.js";
import { resolveLimits } from "../runtime/limits.js";
import { type Backend, fail } from "../wasi/backend.js";
import { BrowserShimBackend } from "../wasi/browser-shim.js";
import { WasmerBackend } from "../wasi/wasmer.js";
import { hasWasmMagic } from "../wasm/sections.js";
import { setPermissions } from "./attributes.js";
import type { Caller } from "./caller.js";
import { RegularFile } from "./description.js";
import type { Entry } from "./entry.js";
import { S_IFDIR } from "./inode.js";
import { type Mount, Quota } from "./mount.js";
import { create, remove } from "./names.js";
import { open } from "./open.js";
import type { FileSystem, FileSystemOptions, MountSource } from "./options.js";
import { Tree } from "./tree.js";
import { find, locate, type Start } from "./walk.js";

/** The application, which has no descriptors and no limits of a process. */
const HOST: Caller = {
  pid: 0,
  umask: 0,
  maxFileSize: Number.POSITIVE_INFINITY,
  snapshotQuota: new Quota(Number.POSITIVE_INFINITY),
  now: () => BigInt(Date.now()) * 1_000_000n,
  random: () => fail("EINVAL"),
  descriptors: () => [],
  processStat: () => undefined,
  descriptor: () => undefined,
};

/**
 * Shared by all file systems in memory. They live in the one memory of `@wasmer/wasi`, which hands out wrong bytes once
 * that passes 2 GiB, and a file can take nearly twice its size there.
 */
const memoryQuota = new Quota(896 * 2 ** 20);

/** Memory, descriptors or quota that the collector cannot see. */
interface Resource {
  release?(): void;
}

const abandoned = new FinalizationRegistry(release);

function release(resources: Resource[]): void {
  for (const resource of resources.splice(0)) resource.release?.();
}

/** Runs `action`, and says in any failure what it was. */
function explaining<T>(verb: string, path: string, action: () => T): T {
  if (typeof path !== "string" || !path.startsWith("/") || path.includes("\0")) {
    throw new WakefdError("EINVAL", `cannot ${verb} ${JSON.stringify(path)}: not an absolute path`);
  }
  try {
    return action();
  } catch (cause) {
    const { code = "EIO", message } = cause as WakefdError;
    // A bare errno is shared, and its stack trace is that of some earlier failure.
    throw new WakefdError(code, `cannot ${verb} ${path}: ${code}`, message === code ? {} : { cause });
  }
}

export class MountedFileSystem implements FileSystem {
  readonly tree: Tree;
  readonly #resources: Resource[];
  /** The application, and each guest that has it. */
  #users = 1;
  #disposed = false;

  constructor(tree: Tree, resources: Resource[]) {
    this.tree = tree;
    this.#resources = resources;
    abandoned.register(this, resources);
  }

  readFile(path: string): Uint8Array {
    return explaining("read", path, () => {
      const file = open(this.#start, path, O_RDONLY, 0, HOST);
      try {
        return file instanceof RegularFile ? file.readAll() : fail(file.inode.isDirectory ? "EISDIR" : "EINVAL");
      } finally {
        file.close();
      }
    });
  }

  writeFile(path: string, data: string | Uint8Array, { mode }: { mode?: number } = {}): void {
    if (typeof data !== "string" && !ArrayBuffer.isView(data)) {
      throw new WakefdError("EINVAL", `cannot write ${path}: the data must be a string or a Uint8Array`);
    }
    explaining("write", path, () => {
      const bytes =
        typeof data === "string"
          ? new TextEncoder().encode(data)
          : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
      this.#makeDirectories(path.slice(0, path.lastIndexOf("/")));
      const file = open(
        this.#start,
        path,
        O_WRONLY | O_CREAT | O_TRUNC,
        mode ?? (hasWasmMagic(bytes) ? 0o755 : 0o644),
        HOST,
      );
      try {
        for (let done = 0; done < bytes.length; ) done += file.write(bytes.subarray(done), done, HOST);
        if (mode !== undefined) setPermissions(file.entry, mode & 0o7777, HOST.now());
      } finally {
        file.close();
      }
    });
  }

  readdir(path: string): string[] {
    return explaining("list", path, () => find(this.#start, `${path}/`, true).list().sort());
  }

  mkdir(path: string): void {
    explaining("make", path, () => this.#makeDirectories(path));
  }

  remove(path: string): void {
    explaining("remove", path, () => {
      const place = locate(this.#start, path, false);
      remove(place, place.entry?.inode.isDirectory ?? false, HOST.now());
    });
  }

  /** Guests that are running keep their files until they end. */
  [Symbol.dispose](): void {
    if (!this.#disposed) this.drop();
    this.#disposed = true;
  }

  retain(): void {
    this.#users++;
  }

  /** Where a guest is to start. */
  directory(path: string): Entry {
    return explaining("start in", path, () => find(this.#start, `${path}/`, true));
  }

  drop(): void {
    if (--this.#users === 0) release(this.#resources);
  }

  get #start(): Start {
    return this.#disposed ? fail("EBADF") : this.tree.start(HOST);
  }

  #makeDirectories(path: string): void {
    let prefix = "";
    for (const name of path.split("/").slice(1)) {
      prefix += `/${name}`;
      const place = locate(this.#start, prefix, true);
      const { inode } = place.entry ?? create(place, S_IFDIR | 0o755, HOST.now());
      if (!inode.isDirectory) fail("ENOTDIR");
    }
  }
}

function backendOf(source: MountSource, path: string): Backend | Promise<Backend> {
  if (typeof source === "object" && source !== null) {
    if ("wasmer" in source && source.wasmer?.fs) return new WasmerBackend(source.wasmer);
    if ("browserShim" in source && source.browserShim?.fds)
      return new BrowserShimBackend(source.browserShim, source.fd ?? 3);
    if ("open" in source) return source.open();
  }
  throw new WakefdError(
    "EINVAL",
    `cannot mount ${path}: give hostDirectory(path), or a WASI object as { wasmer } or { browserShim }`,
  );
}

async function backendInMemory(leftovers: Quota): Promise<Backend> {
  const { createMemoryBackend } = await import("../wasi/memory.js");
  return createMemoryBackend((bytes) => leftovers.spend(bytes));
}

/** Each mount with the names in its path, outer ones first. */
function sortMounts(mounts: NonNullable<FileSystemOptions["mounts"]>) {
  const split = (path: string) => path.split("/").filter((name) => name !== "" && name !== ".");
  return Object.entries(mounts)
    .map(([path, source]) => ({
      path,
      source,
      names: explaining("mount", path, () => (split(path).includes("..") ? fail("EINVAL") : split(path))),
    }))
    .sort((first, second) => first.names.length - second.names.length);
}

export async function mountFileSystem(options: FileSystemOptions, now = HOST.now()): Promise<MountedFileSystem> {
  const { files = {}, maxBytes } = options;
  if (maxBytes !== undefined && !(typeof maxBytes === "number" && maxBytes >= 0)) {
    throw new WakefdError("EINVAL", "maxBytes must be a number of bytes");
  }
  const quota = new Quota(maxBytes ?? resolveLimits().fileBytes);
  const hostQuota = maxBytes === undefined ? new Quota(Number.POSITIVE_INFINITY) : quota;
  const ownQuota = new Quota(Number.POSITIVE_INFINITY, quota, memoryQuota);
  const mounts = sortMounts(options.mounts ?? {});
  const leftovers = new Quota(Number.POSITIVE_INFINITY, memoryQuota);
  const resources: Resource[] = [ownQuota, leftovers];
  const mountOf = (backend: Backend, source?: MountSource): Mount => ({
    device: resources.push(backend),
    backend,
    readOnly: source?.readOnly ?? false,
    exclusive: !source,
    quota: !source ? ownQuota : "open" in source ? hostQuota : quota,
  });
  try {
    const root = mounts[0]?.names.length === 0 ? mounts.shift() : undefined;
    const rootBackend = root ? backendOf(root.source, "/") : backendInMemory(leftovers);
    const tree = new Tree(mountOf(await rootBackend, root?.source), now);
    for (const { path, source, names } of mounts) {
      const mount = mountOf(await backendOf(source, path), source);
      explaining("mount", path, () => tree.mount(names, mount));
    }
    const fileSystem = new MountedFileSystem(tree, resources);
    for (const [path, data] of Object.entries(files)) fileSystem.writeFile(path, data);
    return fileSystem;
  } catch (error) {
    release(resources);
    throw error;
  }
}

/** For a guest that can name sockets but cannot make a file. It loads no runtime. */
export function mountNamesOnly(maxBytes: number, now: bigint): MountedFileSystem {
  const mount = { device: 2, readOnly: false, exclusive: true, quota: new Quota(maxBytes) };
  return new MountedFileSystem(new Tree(mount, now), []);
}
