/**
 * A `MemFS` of `@wasmer/wasi` 1.2.2. What that version really does shapes this file:
 *
 * - Its WASI calls cache names and never notice a rename, report stale sizes, and keep one handle a name, which
 *   the first close takes away from every descriptor. Several then panic, and a panic leaves a lock held for good.
 *   So names go through `MemFS`, and WASI serves only the bytes of a file, opened under a private name.
 * - `MemFS` renames onto a taken name without removing it, and frees a removed file that is still open.
 * - A write inserts instead of overwriting, and a seek stops at the end. See `overwriting.ts`.
 * - A file that is cut short keeps its memory. See `split.ts`.
 * - Each open loses about 200 bytes until the `WASI` object is freed. See `memory.ts`.
 */
import type { MemFS, WASI } from "@wasmer/wasi";
import { WakefdError } from "../errors.js";
import { type Access, type Backend, type Contents, fail, type Status } from "./backend.js";
import { type AppendOnlyStore, OverwritingContents } from "./overwriting.js";
import { WRITE_RIGHTS } from "./preview1.js";
import { type Preview1Imports, Scratch, scratchInstance, scratchModule } from "./scratch.js";

/** A `WASI` object of `@wasmer/wasi`. */
export interface WasmerWasi {
  readonly fs: object;
}

/** Descriptor 3 is a virtual root above the preopened directories. */
const ROOT = 4;

/** No guest can spell a name with a NUL in it. */
const PRIVATE = "/\0";

/** `MemFS` reports a failure only as prose. It has no permissions: "denied" is how it says that a file is missing. */
const ERRORS: [RegExp, `E${string}`][] = [
  [/not found|not a file|not a directory|permission denied/, "ENOENT"],
  [/exists/, "EEXIST"],
  [/not empty/, "ENOTEMPTY"],
];

interface OpenFile {
  /** Undefined once it has been removed: it then stays under its private name until it is closed. */
  path: string | undefined;
  readonly privateName: string;
  readonly contents: Contents;
  users: number;
}

/** `wasi` has the root of its `MemFS` as its one preopened directory. */
export function bindToScratch(wasi: WASI): Scratch {
  const imports = wasi.getImports(scratchModule) as { wasi_snapshot_preview1: Preview1Imports };
  wasi.instantiate(scratchInstance, undefined);
  return new Scratch(imports.wasi_snapshot_preview1);
}

export function openStore(scratch: Scratch, path: string): AppendOnlyStore {
  const fd = scratch.result("path_open", ROOT, 0, ...scratch.string(path.slice(1)), 0, WRITE_RIGHTS, 0n, 0);
  const resize = (length: number) => scratch.call("fd_filestat_set_size", fd, BigInt(length));
  return {
    read: (into, offset) => scratch.read(fd, into, offset),
    append: (bytes, end) => scratch.write(fd, bytes, end),
    resize,
    reset() {
      // Only a write before the first byte moves a file to a buffer that just fits.
      resize(1);
      scratch.write(fd, new Uint8Array(1), 0);
      resize(0);
    },
    close: () => scratch.call("fd_close", fd),
  };
}

/** Tells apart the private names of backends that share a `MemFS`. */
let backendCount = 0;

export class WasmerBackend implements Backend {
  readonly #wasi: WASI;
  readonly #fs: MemFS;
  readonly #scratch: Scratch;
  readonly #open = new Map<string, OpenFile>();
  /** Reused, because WASI remembers every name that it has seen. */
  readonly #spareNames: string[] = [];
  readonly #namePrefix = `${PRIVATE}${backendCount++}.`;
  #nameCount = 0;

  /** Shares the files of `owner`, which stays bound to its own memory. */
  constructor(owner: WasmerWasi) {
    this.#wasi = new (owner.constructor as typeof WASI)({ fs: owner.fs as MemFS, preopens: { "/": "/" } });
    this.#fs = this.#wasi.fs;
    this.#scratch = bindToScratch(this.#wasi);
  }

  stat(path: string): Status | undefined {
    const open = this.#open.get(path);
    if (open) return open.contents.stat();
    try {
      const { filetype } = this.#use((fs) => fs.metadata(path || "/")) as { filetype: { dir: boolean } };
      return filetype.dir ? { kind: "directory", size: 0 } : { kind: "file", size: this.#storedSize(path) };
    } catch (error) {
      if ((error as WakefdError).code === "ENOENT") return undefined;
      throw error;
    }
  }

  list(path: string): string[] {
    const entries: { path: string }[] = this.#use((fs) => fs.readDir(path || "/"));
    return entries.filter((entry) => !entry.path.startsWith(PRIVATE)).map((entry) => entry.path.slice(path.length + 1));
  }

  open(path: string, access: Access): Contents {
    if (access === "create") this.#use((fs) => fs.open(path, { write: true, create_new: true }).free());
    const file = this.#open.get(path) ?? this.#attach(path, access === "create" ? 0 : this.#storedSize(path));
    const { contents } = file;
    file.users++;
    return {
      read: (into, offset) => contents.read(into, offset),
      write: (bytes, offset) => contents.write(bytes, offset),
      resize: (size) => contents.resize(size),
      stat: () => contents.stat(),
      sync: () => contents.sync(),
      close: () => this.#close(file),
    };
  }

  makeDirectory(path: string): void {
    if (this.stat(path)) fail("EEXIST");
    this.#use((fs) => fs.createDir(path));
  }

  removeDirectory(path: string): void {
    this.#use((fs) => fs.removeDir(path));
  }

  removeFile(path: string): void {
    const file = this.#open.get(path);
    this.#use((fs) => (file ? fs.rename(path, file.privateName) : fs.removeFile(path)));
    if (file) file.path = undefined;
    this.#open.delete(path);
  }

  rename(from: string, to: string): void {
    const replaced = this.stat(to);
    if (!this.stat(from)) fail("ENOENT");
    if (replaced?.kind === "directory") this.removeDirectory(to);
    else if (replaced) this.removeFile(to);
    this.#use((fs) => fs.rename(from, to));
    const moved = this.#open.has(from) ? [from] : [...this.#open.keys()].filter((path) => path.startsWith(`${from}/`));
    for (const path of moved) {
      const file = this.#open.get(path) as OpenFile;
      this.#open.delete(path);
      file.path = to + path.slice(from.length);
      this.#open.set(file.path, file);
    }
  }

  release(): void {
    this.#fs.free();
    this.#wasi.free();
  }

  #attach(path: string, size: number): OpenFile {
    const privateName = this.#spareNames.pop() ?? this.#namePrefix + this.#nameCount++;
    this.#use((fs) => fs.rename(path, privateName));
    try {
      const contents = new OverwritingContents(size, openStore(this.#scratch, privateName));
      const file = { path, privateName, contents, users: 0 };
      this.#open.set(path, file);
      return file;
    } finally {
      this.#use((fs) => fs.rename(privateName, path));
    }
  }

  #close(file: OpenFile): void {
    if (--file.users > 0) return;
    if (file.path === undefined) file.contents.resize(0);
    else this.#open.delete(file.path);
    file.contents.close();
    if (file.path === undefined) this.#use((fs) => fs.removeFile(file.privateName));
    this.#spareNames.push(file.privateName);
  }

  #storedSize(path: string): number {
    return this.#use((fs) => {
      const file = fs.open(path, { read: true });
      const size = Number(file.size());
      file.free();
      return size;
    });
  }

  #use<T>(action: (fs: MemFS) => T): T {
    try {
      return action(this.#fs);
    } catch (cause) {
      const code = ERRORS.find(([prose]) => prose.test(String(cause)))?.[1];
      if (code) fail(code);
      throw new WakefdError("EIO", "@wasmer/wasi failed", { cause });
    }
  }
}
