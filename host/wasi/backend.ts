import { WakefdError } from "../errors.js";

/**
 * A directory tree that a WASI runtime stores. It holds no Linux rule: host/files has resolved each path and
 * checked each request before it arrives. A path is `""` for the root or `"/a/b"`, with no `.`, `..` or
 * symbolic link before its last name. A failure is a `WakefdError` whose code is an errno name. The backend of an
 * exclusive mount is never asked about a name, so it may forget them.
 */
export interface Backend {
  /** Does not follow a link. Undefined if there is no such name. */
  stat(path: string): Status | undefined;
  /** Without `.` and `..`. */
  list(path: string): string[];
  open(path: string, access: Access): Contents;
  makeDirectory(path: string): void;
  removeDirectory(path: string): void;
  /** Open contents outlive their name. */
  removeFile(path: string): void;
  /** Replaces a file or an empty directory. */
  rename(from: string, to: string): void;

  // What a runtime cannot store is left out, and host/files keeps it in memory.
  link?(existing: string, path: string): void;
  symlink?(target: string, path: string): void;
  readlink?(path: string): string;
  setTimes?(path: string, accessed: bigint, modified: bigint): void;
  permissions?(path: string): number;
  setPermissions?(path: string, permissions: number): void;
  /** Frees what the collector cannot see. */
  release?(): void;
}

/** `create` makes a new file and fails if the name is taken. */
export type Access = "read" | "write" | "create";

/** The bytes of an open file. They have no position and no append mode. */
export interface Contents {
  /** Short only at the end of the file. */
  read(into: Uint8Array, offset: number): number;
  /** Overwrites, and fills any gap before `offset` with zeros. */
  write(bytes: Uint8Array, offset: number): number;
  resize(size: number): void;
  stat(): Status;
  sync(): void;
  close(): void;
}

export interface Status {
  /** `other` is a device, FIFO or socket of the host's. It is never opened. */
  kind: "file" | "directory" | "symlink" | "other";
  size: number;
  /** The same for every name of one file. */
  identity?: string;
  links?: number;
  times?: Times;
}

/** Nanoseconds since 1970. */
export interface Times {
  accessed: bigint;
  modified: bigint;
  changed: bigint;
}

const failures = new Map<string, WakefdError>();

/** Throws an errno. A missing file is routine, so each error and its stack trace is made only once. */
export function fail(code: `E${string}`): never {
  const failure = failures.get(code) ?? new WakefdError(code, code);
  failures.set(code, failure);
  throw failure;
}
