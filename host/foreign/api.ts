/** The public types of `wakefd/wasi`. See docs/embedding.md. */
import type { Child, Kernel, SpawnOptions } from "../runtime/api.js";

/** A `WASI` object of `node:wasi`, `@bjorn3/browser_wasi_shim` or another with a `wasiImport`, or of `@wasmer/wasi`. */
export type WasiRuntime =
  { readonly wasiImport: object } | { readonly fs: object; getImports(module: WebAssembly.Module): object };

export interface InstantiateOptions extends Omit<SpawnOptions, "imports"> {
  /** Supplies the arguments, the environment, the standard streams and the files, and is told of the exit. */
  wasi?: WasiRuntime;
  /** The module's other imports, as for `WebAssembly.instantiate`. */
  imports?: WebAssembly.Imports;
  /** Exports return promises, and a call that blocks leaves the event loop running. */
  async?: boolean;
  /** By default the module gets a kernel of its own. Its clock must be the real one. */
  kernel?: Kernel;
  /** Takes the place of `WebAssembly.instantiate`, for a library that must make the instance itself. */
  loader?(module: WebAssembly.Module, imports: WebAssembly.Imports): Promise<WebAssembly.Instance>;
}

export interface Guest extends Child, Disposable {
  readonly module: WebAssembly.Module;
  /** For the runtime's `start` or `initialize`. */
  readonly instance: WebAssembly.Instance;
  /** Kills it and its descendants. */
  dispose(): void;
}
