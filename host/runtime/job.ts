import type { Family } from "./image.js";
import type { Limits } from "./limits.js";
import type { Program, ProgramSource } from "./program.js";
import type { Crash } from "./trap.js";

/** The host's half of a realm: a program that it spawned, with all its descendants. */
export interface Job {
  /** The kernel's half. */
  readonly realm: number;
  readonly limits: Limits;
  readonly confinement?: Confinement;
  /** The imports of a program that starts in this job. */
  link(program: Program): Promise<WebAssembly.Imports>;
  /** What `execve` of `path` runs in a process that now runs `caller`. Rejects with the errno's name as the `code`. */
  findProgram(path: string, caller: Program): Promise<Program>;
  crashed(crash: Crash): void;
}

/** What a sandbox does in the runtime's stead. */
export interface Confinement {
  readonly compile: (source: ProgramSource) => Promise<Program>;
  /** For a file that the guest has named to `execve`. */
  readonly compileFile: (source: ProgramSource) => Promise<Program>;
  createFamily(job: Job, program: Program, imports: WebAssembly.Imports): Family | Promise<Family>;
  /** The host now keeps this much for the strand's call stack. */
  chargeStack(strand: { readonly job: Job }, bytes: number): void;
}
