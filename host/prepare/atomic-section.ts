/** The custom section in which a linker tells `prepare` which functions must not be preempted. */
import { WakefdError } from "../errors.js";
import { functionsOf } from "../wasm/function-references.js";
import { Instructions } from "../wasm/instructions.js";
import { callsIndirectly } from "../wasm/opcodes.js";
import { type Func, type Module, takeCustomSection } from "../wasm/module.js";
import { customSection } from "../wasm/sections.js";
import { flatten, words } from "../wasm/writer.js";

const NAME = "wakefd.atomic";

export function appendAtomicSection(bytes: Uint8Array, functions: readonly number[]): Uint8Array {
  return flatten([bytes, customSection(NAME, words(functions))]);
}

export function takeAtomicFunctions(module: Module): Set<Func> {
  const contents = takeCustomSection(module, NAME) ?? new Uint8Array(0);
  const view = new DataView(contents.buffer, contents.byteOffset, contents.length);
  const functions = new Set<Func>();
  for (let offset = 0; offset < contents.length; offset += 4) {
    const func = offset + 4 <= contents.length ? module.functions[view.getUint32(offset, true)] : undefined;
    if (!func) throw new WakefdError("ENOEXEC", `the section ${NAME} is not a list of the module's functions`);
    functions.add(func);
  }
  return functions;
}

/** The program's functions that atomic code may call through a pointer: the only places to interrupt a long `qsort`. */
export function callbacksOf(module: Module, atomic: ReadonlySet<Func>): Set<Func> {
  const types = new Set<number>();
  for (const { body } of atomic) {
    for (const at = new Instructions(body); at.next(); ) if (callsIndirectly(at.op)) types.add(at.immediate);
  }
  const pointedTo = module.elements
    .flatMap(functionsOf)
    .flatMap((index) => (index === undefined ? [] : module.functions[index]));
  return new Set(pointedTo.filter((func) => !atomic.has(func) && types.has(func.type)));
}
