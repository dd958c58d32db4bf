import { ABI_MODULE, WASI_MODULE } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { KernelExports } from "./kernel-exports.js";
import type { Program } from "./program.js";

/** A program's imports, all but its memory. They are the kernel's own exports, so a call goes from Wasm to Wasm. */
export function linkProgram(program: Program, kernel: KernelExports): WebAssembly.Imports {
  const imports: WebAssembly.Imports = { [ABI_MODULE]: {}, [WASI_MODULE]: {} };
  for (const { module, name, kind } of program.imports) {
    if (kind === "memory" && module === ABI_MODULE && name === "memory") continue;
    // The build gives calls these prefixes, so no guest can name an export that is the host's alone.
    const prefix = module === ABI_MODULE ? "sys_" : module === WASI_MODULE ? "wasi_" : undefined;
    const call = prefix && kernel[prefix + name];
    if (!call) throw new WakefdError("ENOEXEC", `the module imports ${module}.${name}, which wakefd does not provide`);
    imports[module][name] = call;
  }
  return imports;
}
