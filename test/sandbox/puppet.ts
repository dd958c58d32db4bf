/** A guest with no mind of its own: whenever one of its threads is scheduled, a test makes its calls for it. */
import type { SpawnOptions } from "../../host/runtime/api.js";
import type { SpawnedChild } from "../../host/runtime/child.js";
import type { RunningKernel } from "../../host/runtime/kernel.js";
import type { Strand } from "../../host/runtime/strand.js";
import { forge } from "./forge.js";

export const PUPPET_PAGES = 3;
export const PUPPET_BYTES = PUPPET_PAGES * 65536;

export type Argument = number | bigint;

/** What a call returns when its thread has parked instead. The script must then return. */
export const PARKED = Symbol("parked");

export interface Turn {
  readonly strand: Strand;
  /** `name` is the kernel's own, such as `sys_read` or `wasi_fd_read`. */
  call(name: string, ...args: Argument[]): number | typeof PARKED;
}

const puppet = forge(
  `(import "wakefd_v1" "openat" (func (param i32 i32 i32 i32) (result i32)))
   (import "test" "turn" (func $turn))
   (export "parked" (global $parked))
   (func (export "_start") (call $turn))
   (func (export "__wakefd_thread_start") (param i32) (call $turn))`,
  { pages: PUPPET_PAGES },
);
const compiled = new WebAssembly.Module(puppet);

/** A script that returns without having parked ends its thread. What it throws goes to `onError`. */
export function spawnPuppet(
  kernel: RunningKernel,
  script: (turn: Turn) => void,
  onError: (error: unknown) => void,
  options: SpawnOptions = {},
): Promise<SpawnedChild> {
  const { kernel: exports, tasks } = kernel.machine;
  const turn = (): void => {
    const strand = tasks.running;
    const parked = strand.image.exports.parked as WebAssembly.Global;
    const call: Turn["call"] = (name, ...args) => {
      const result = (exports[name] as (...args: Argument[]) => Argument | undefined)(...args);
      return parked.value ? PARKED : Number(result ?? 0);
    };
    try {
      script({ strand, call });
    } catch (error) {
      onError(error);
      throw error;
    }
  };
  return kernel.spawn(compiled, { ...options, untrusted: false, imports: { test: { turn } } });
}
