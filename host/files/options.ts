import type { Backend } from "../wasi/backend.js";
import type { BrowserShimWasi } from "../wasi/browser-shim.js";
import type { WasmerWasi } from "../wasi/wasmer.js";

/** A directory of the host's. `hostDirectory` makes one. */
export interface HostDirectory {
  /** @internal */
  open(): Promise<Backend>;
  readonly readOnly?: boolean;
}

/** Files that already exist somewhere. */
export type MountSource =
  | HostDirectory
  | { readonly wasmer: WasmerWasi; readonly readOnly?: boolean }
  | { readonly browserShim: BrowserShimWasi; readonly fd?: number; readonly readOnly?: boolean };

export interface FileSystemOptions {
  /** Files to write first, by absolute path. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** By absolute path. Unless `/` is among them, the rest is in memory and has a `/tmp`. */
  readonly mounts?: Readonly<Record<string, MountSource>>;
  /** How many bytes may be added in all. By default 256 MiB, with no limit for host directories. */
  readonly maxBytes?: number;
}

/** Files that guests and the host share. Paths are absolute. A failure is a `WakefdError` with an errno name. */
export interface FileSystem extends Disposable {
  readFile(path: string): Uint8Array;
  /** Makes missing directories too. A new file's `mode` is 0o755 for a WebAssembly module and otherwise 0o644. */
  writeFile(path: string, data: string | Uint8Array, options?: { readonly mode?: number }): void;
  /** Sorted, and without `.` and `..`. */
  readdir(path: string): string[];
  /** Makes missing parents too. The directory may exist. */
  mkdir(path: string): void;
  /** Removes a file or an empty directory. */
  remove(path: string): void;
}

/** The options of `createKernel` and `spawn` that concern files. */
export interface FileOptions {
  /** By default a guest gets an empty one of its own, in memory. */
  readonly fileSystem?: FileSystem;
  /** The working directory, `/` by default. */
  readonly cwd?: string;
}
