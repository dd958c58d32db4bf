import { PREPARED_SECTION } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { PrepareOptions } from "../prepare/prepare.js";
import { findCustomSection, hasWasmMagic } from "../wasm/sections.js";
import { readInput } from "./files.js";

/** The prepared module for a source, or for a module. All work is cached, and loaded only when needed. */
export async function loadProgram(path: string, { preempt = true }: PrepareOptions = {}): Promise<Uint8Array> {
  const bytes = readInput(path);
  if (hasWasmMagic(bytes)) {
    if (findCustomSection(bytes, PREPARED_SECTION)) return bytes;
    const { prepareFile } = await import("./prepare-file.js");
    return prepareFile(path, bytes, preempt);
  }

  if (path.endsWith(".ts")) return (await import("./assemblyscript.js")).buildAssemblyScript(path, { preempt });

  const { languageOf, parseOptions } = await import("./options.js");
  const language = languageOf(path);
  if (language !== "c" && language !== "c++") {
    throw new WakefdError("ENOEXEC", `${path} is not a WebAssembly module, nor a .c, .cpp or .ts source`);
  }
  const { buildProgram } = await import("./cc.js");
  return buildProgram({ ...parseOptions(["-O2"]), preempt, inputs: [{ path, language }] });
}
