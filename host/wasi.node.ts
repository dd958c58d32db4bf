import type { Guest, InstantiateOptions } from "./foreign/api.js";
import { instantiateOn } from "./foreign/instantiate.js";
import { nodePlatform } from "./node/platform.js";
import type { ProgramSource } from "./runtime/program.js";

export type * from "./foreign/api.js";

/** As `WebAssembly.instantiate`, with wakefd's calls added to a WASI runtime's. */
export function instantiate(source: ProgramSource, options: InstantiateOptions = {}): Promise<Guest> {
  return instantiateOn(nodePlatform, source, options);
}
