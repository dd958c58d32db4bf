import { ABI_MODULE, WASI_MODULE } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { KernelExports } from "./kernel-exports.js";
import type { Program } from "./program.js";

/** By module, then by name. */
export type LinkedImports = ReadonlyMap<string, ReadonlyMap<string, WebAssembly.ImportValue>>;

/** A program's imports, all but its memory. They are the kernel's own exports, so a call goes from Wasm to Wasm. */
export function linkProgram(program: Program, kernel: KernelExports, hostImports?: LinkedImports): WebAssembly.Imports {
  const imports: WebAssembly.Imports = Object.create(null);
  for (const { module, name, kind } of program.imports) {
    if (kind === "memory" && module === ABI_MODULE && name === "memory") continue;
    // The build gives calls these prefixes, so no guest can name an export that is the host's alone.
    const prefix = module === ABI_MODULE ? "sys_" : module === WASI_MODULE ? "wasi_" : undefined;
    const call = hostImports?.get(module)?.get(name) ?? (prefix && kernel[prefix + name]);
    if (call === undefined)
      throw new WakefdError(
        "ENOEXEC",
        `the module imports ${module}.${name}, which neither wakefd nor the imports option provides`,
      );
    imports[module] ??= Object.create(null);
    imports[module][name] = call as WebAssembly.ImportValue;
  }
  return imports;
}
