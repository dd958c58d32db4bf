import type { Limits } from "./limits.js";
import type { Program } from "./program.js";
import type { Crash } from "./trap.js";

/** The host's half of a realm: a program that it spawned, with all its descendants. */
export interface Job {
  /** The kernel's half. */
  readonly realm: number;
  readonly limits: Limits;
  /** The imports of a program that starts in this job. */
  link(program: Program): Promise<WebAssembly.Imports>;
  /** What `execve` of `path` runs in a process that now runs `caller`. Rejects with the errno's name as the `code`. */
  findProgram(path: string, caller: Program): Promise<Program>;
  crashed(crash: Crash): void;
}
