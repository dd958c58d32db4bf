import { WakefdError } from "../errors.js";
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
    super(new Scratch(shim.wasiImport), 0);
    this.#shim = shim;
    if (this.scratch.attempt("path_filestat_get", 0, 0, ...this.relative(""), 0)) {
      throw new WakefdError("ENOTDIR", `descriptor ${fd} of the browser shim is not a directory`);
    }
  }

  /** The shim never reuses a descriptor number, so its table would grow with every open. */
  protected override close(fd: number): void {
    super.close(fd);
    const { fds } = this.#shim;
    while (fds.at(-1) === undefined) fds.pop();
  }
}
