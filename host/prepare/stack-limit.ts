import { globalGet, globalSet, i32Const, ifTrue, localGet, localTee, store } from "../wasm/assembler.js";
import { replaceInstructions } from "../wasm/instructions.js";
import { addLocal, definedFunctions, findExport, Kind, type Module } from "../wasm/module.js";
import { Op, Type } from "../wasm/opcodes.js";

/** The word at the last address is out of bounds whatever the size of memory. */
const TRAP_OUT_OF_BOUNDS = [i32Const(-1), i32Const(0), store(Type.i32), Op.unreachable];

/** Makes a move of `__stack_pointer` below `__wakefd_stack_limit` trap, if the module exports both. */
export function checkStackLimit(module: Module): void {
  const pointer = findAddressGlobal(module, "__stack_pointer");
  const limit = findAddressGlobal(module, "__wakefd_stack_limit");
  if (pointer === undefined || limit === undefined) return;

  for (const func of definedFunctions(module)) {
    let moved: number | undefined;
    func.body = replaceInstructions(func.body, ({ op, immediate }) => {
      if (op !== Op.globalSet || immediate !== pointer) return undefined;
      moved ??= addLocal(module, func, Type.i32);
      // The sign of the difference also catches a large frame that takes the pointer past address zero.
      const isBelow = [localTee(moved), globalGet(limit), Op.i32Sub, i32Const(0), Op.i32LtS];
      return [isBelow, ifTrue(TRAP_OUT_OF_BOUNDS), localGet(moved), globalSet(pointer)];
    });
  }
}

function findAddressGlobal(module: Module, name: string): number | undefined {
  const index = findExport(module, name, Kind.global);
  return index !== undefined && module.globals[index].type === Type.i32 ? index : undefined;
}
