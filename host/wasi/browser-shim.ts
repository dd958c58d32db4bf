import { WakefdError } from "../errors.js";
import type { Access, Contents } from "./backend.js";
import { Preview1Backend } from "./preview1.js";
import { type Preview1Imports, Scratch, scratchInstance } from "./scratch.js";

/** A `WASI` object of `@bjorn3/browser_wasi_shim`. */
export interface BrowserShimWasi {
  fds: unknown[];
}

interface Shim extends BrowserShimWasi {
  wasiImport: Preview1Imports;
  initialize(instance: { exports: object }): void;
}

type ShimClass = new (args: string[], env: string[], fds: unknown[], options: { debug: boolean }) => Shim;

/** What listing needs of the shim's `OpenDirectory`. An application's own kind of directory may lack it. */
interface ShimDirectory {
  path_lookup?(path: string, flags: number): { inode_obj: { contents?: unknown } | null };
}

const WHENCE_SET = 0;

/** The shim's files in a browser's private storage (`SyncOPFSFile`) can seek, but not read or write at an offset. */
function withSeeking(calls: Preview1Imports): Preview1Imports {
  const at =
    (transfer: "fd_read" | "fd_write"): Preview1Imports[string] =>
    (fd, vectors, count, offset, result) =>
      calls.fd_seek(fd, offset, WHENCE_SET, result) || calls[transfer](fd, vectors, count, result);
  return { ...calls, fd_pread: at("fd_read"), fd_pwrite: at("fd_write") };
}

/**
 * A directory of `@bjorn3/browser_wasi_shim`, served by a second `WASI` object so that the application's own
 * stays bound to its memory. The shim has no symbolic links, permissions or times.
 */
export class BrowserShimBackend extends Preview1Backend {
  /** It writes zeros for them, at the wrong offsets. */
  protected override readonly hasTimes = false;
  readonly #shim: Shim;

  constructor(wasi: BrowserShimWasi, fd: number) {
    const shim = new (wasi.constructor as ShimClass)([], [], [wasi.fds[fd]], { debug: false });
    shim.initialize(scratchInstance);
    super(new Scratch(withSeeking(shim.wasiImport)), 0);
    this.#shim = shim;
    if (this.scratch.attempt("path_filestat_get", 0, 0, ...this.relative(""), 0)) {
      throw new WakefdError("ENOTDIR", `descriptor ${fd} of the browser shim is not a directory`);
    }
  }

  /** The shim's `fd_readdir` copies the whole directory for each name that it gives. */
  override list(path: string): string[] {
    const root = this.#shim.fds[this.root] as ShimDirectory;
    const contents = root.path_lookup?.(`.${path}`, 0).inode_obj?.contents;
    return contents instanceof Map ? [...contents.keys()] : super.list(path);
  }

  /** Each open of a `SyncOPFSFile` reports a new inode number, which would pass for the file's replacement. */
  override open(path: string, access: Access): Contents {
    const contents = super.open(path, access);
    const identity = this.stat(path)?.identity;
    return { ...contents, stat: () => ({ ...contents.stat(), identity }) };
  }

  /** The shim never reuses a descriptor number, so its table would grow with every open. */
  protected override close(fd: number): void {
    super.close(fd);
    const { fds } = this.#shim;
    while (fds.at(-1) === undefined) fds.pop();
  }
}
