/** Hands the module's memory to the host, and hides the scratch area at its top. */
import { ABI_MODULE, PAGE_BYTES, SCRATCH_PAGES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import { call, i32Const, ifTrue, localGet, localTee, memoryFill, memoryGrow, memorySize } from "../wasm/assembler.js";
import { replaceInstructions } from "../wasm/instructions.js";
import {
  addExport,
  addFunction,
  definedFunctions,
  findExport,
  Kind,
  type Limits,
  type Module,
  unsupported,
} from "../wasm/module.js";
import { Op, Type } from "../wasm/opcodes.js";
import type { Bytes } from "../wasm/writer.js";

const MOST_PAGES = 65536;

const visiblePages: Bytes = [memorySize, i32Const(SCRATCH_PAGES), Op.i32Sub];
const pagesToBytes: Bytes = [i32Const(PAGE_BYTES), Op.i32Mul];

/** Pushes the address of the scratch area. */
export const scratchBase: Bytes = [visiblePages, pagesToBytes];

/** Makes the memory an unshared import, `extraPages` larger, and returns the limits that the host must give it. */
export function importMemory(module: Module, extraPages = 0): Required<Limits> {
  if (module.memories.length > 1) throw unsupported("more than one memory");
  const declared = module.memories[0] ?? { initial: 0, maximum: 0 };
  const initial = declared.initial + extraPages;
  const maximum = Math.min((declared.maximum ?? MOST_PAGES) + extraPages, MOST_PAGES);
  if (initial > maximum) {
    throw new WakefdError(
      "ENOMEM",
      `the module starts with ${declared.initial} pages of memory; at most ${MOST_PAGES - extraPages} are possible`,
    );
  }
  module.memories = [{ from: { module: ABI_MODULE, name: "memory" }, initial, maximum, shared: false }];
  if (findExport(module, "memory", Kind.memory) === undefined) addExport(module, "memory", Kind.memory, 0);
  return { initial, maximum };
}

/** Makes `memory.size` and `memory.grow` answer as if the scratch area were not there. */
export function hideScratchArea(module: Module): void {
  const functions = definedFunctions(module);
  let grow: number | undefined;
  for (const func of functions) {
    func.body = replaceInstructions(func.body, ({ op }) => {
      if (op !== Op.memoryGrow) return op === Op.memorySize ? visiblePages : undefined;
      grow ??= addGrow(module);
      return call(grow);
    });
  }
}

function addGrow(module: Module): number {
  const [added, before] = [0, 1];
  const scratch = i32Const(SCRATCH_PAGES);
  const uncoveredPages = [localGet(added), scratch, [localGet(added), scratch, Op.i32LtU], Op.select];
  return addFunction(module, {
    name: "wakefd.grow",
    params: [Type.i32],
    results: [Type.i32],
    locals: [Type.i32],
    body: [
      [localGet(added), memoryGrow, localTee(before), i32Const(-1), Op.i32Eq],
      ifTrue(i32Const(-1), Op.return),
      [localGet(before), scratch, Op.i32Sub, localTee(before), pagesToBytes],
      [i32Const(0), uncoveredPages, pagesToBytes, memoryFill],
      localGet(before),
    ],
  });
}
