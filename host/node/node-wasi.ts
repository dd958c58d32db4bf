import { chmodSync, lstatSync, lutimesSync } from "node:fs";
import { createRequire } from "node:module";
import { fail } from "../wasi/backend.js";
import { LinkingBackend } from "../wasi/preview1.js";
import { type Preview1Imports, Scratch, scratchInstance } from "../wasi/scratch.js";

const PREOPEN = 3;

/** Loads `node:wasi` without its "experimental" warning, which would land in the guest's standard error. */
function loadNodeWasi(): typeof import("node:wasi") {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return createRequire(import.meta.url)("node:wasi");
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** A directory of the host's, through `node:wasi`. WASI has no permissions, so those go through `node:fs`. */
export class NodeWasiBackend extends LinkingBackend {
  readonly #directory: string;

  /** `directory` is absolute and holds no symbolic link. */
  constructor(directory: string) {
    const wasi = new (loadNodeWasi().WASI)({ version: "preview1", preopens: { "/": directory } });
    wasi.initialize(scratchInstance);
    super(new Scratch(wasi.wasiImport as Preview1Imports), PREOPEN);
    this.#directory = directory;
  }

  /** `node:wasi` would round to seconds, and follow a link even when told not to. */
  setTimes(path: string, accessed: bigint, modified: bigint): void {
    const seconds = (time: bigint) => (time < 0n ? new Date(Number(time) / 1e6) : Number(time) / 1e9);
    lutimesSync(this.#directory + path, seconds(accessed), seconds(modified));
  }

  permissions(path: string): number {
    return lstatSync(this.#directory + path).mode & 0o7777;
  }

  /** A guest never makes a set-user-ID or set-group-ID file on the host. */
  setPermissions(path: string, permissions: number): void {
    chmodSync(this.#directory + path, permissions & 0o1777);
  }

  release(): void {
    this.close(this.root);
  }

  protected override relative(path: string, slot: 0 | 1 = 0): [number, number] {
    // To Windows these are separators, which the path walk has not seen.
    if (process.platform === "win32" && /[\\:]/.test(path)) fail("EINVAL");
    return super.relative(path, slot);
  }
}
