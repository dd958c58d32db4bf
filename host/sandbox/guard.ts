/**
 * Adds the host's own checks to a prepared module, whoever prepared it.
 *
 * The module's safepoints stay, since only they know where its libc may be preempted. The guard's are everywhere, have
 * fuel of their own, and never park: they let the code go on, or stop it with a trap, which no handler catches.
 */
import { ABI_MODULE } from "../abi/prepared.js";
import { addSafepoints } from "../prepare/safepoints.js";
import { call, globalGet, globalSet, i32Const, i64Const, ifTrue, localGet, memoryGrow } from "../wasm/assembler.js";
import { decode } from "../wasm/decode.js";
import { encode } from "../wasm/encode.js";
import { importFunction, renumberFunctions } from "../wasm/function-references.js";
import { replaceInstructions } from "../wasm/instructions.js";
import { addFunction, addGlobal, definedFunctions, findExport, Kind, type Module } from "../wasm/module.js";
import { Op, Type } from "../wasm/opcodes.js";
import { flatten } from "../wasm/writer.js";
import { checkFormat } from "./format-check.js";

/** `(): i32` returns more fuel, or 0 to stop the caller. */
export const WATCHDOG = "guard.watchdog";
/** `(pages): i32` notes the memory's size, and returns 0 unless it may grow by this much. */
export const MAY_GROW = "guard.may_grow";

const CALLS_PER_CHECK = 16;
/** Names appear in stack traces, which the host parses after a trap. */
const MOST_NAME_LENGTH = 200;
/** How many entries a module's tables may gain, in all. */
const TABLE_GROWTH = 16384;
/** About what an engine keeps in each instance for a table entry, a global or a function. */
const ENTRY_BYTES = 32;
/** The same for a function that JavaScript can reach. */
const REFERENCE_BYTES = 256;

export interface Guarded {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** What an instance may take besides its linear memory. */
  readonly instanceBytes: number;
}

/** `prepared` is valid WebAssembly. */
export function guard(prepared: Uint8Array): Guarded {
  const module = decode(prepared);
  const hooks = checkFormat(module);
  const ownImports = module.functions.filter((func) => func.from).length;
  for (const func of module.functions) func.name = func.name?.slice(0, MOST_NAME_LENGTH);
  capTables(module);
  chargeForGrowth(module);
  const fuel = addSafepoints(module, { importName: WATCHDOG, trapsOnRefusal: true, atomic: hooks });
  emptyWithOwnFuel(module, fuel);
  watchCalls(module, ownImports);
  return { bytes: encode(module), instanceBytes: estimateInstance(module) };
}

/** The host empties a module's fuel after spending time that burns none. The guard's must go too. */
function emptyWithOwnFuel(module: Module, fuel: number): void {
  const setter = module.functions[findExport(module, "wakefd.set_fuel", Kind.function) as number];
  setter.body = flatten([localGet(0), Op.i32Eqz, ifTrue(i64Const(0), globalSet(fuel)), setter.body]);
}

/** A call burns little fuel however long it takes, so each of the first `count` imports gets a stand-in that counts. */
function watchCalls(module: Module, count: number): void {
  const watchdog = module.functions.findLastIndex(({ from }) => from?.name === WATCHDOG);
  const callsLeft = addGlobal(module, Type.i32, i32Const(0));
  const firstStandIn = module.functions.length;
  renumberFunctions(module, (index) => (index < count ? firstStandIn + index : index));
  for (const [index, { type, from }] of module.functions.slice(0, count).entries()) {
    const body = flatten([
      [globalGet(callsLeft), Op.i32Eqz],
      ifTrue(call(watchdog), Op.i32Eqz, ifTrue(Op.unreachable), i32Const(CALLS_PER_CHECK), globalSet(callsLeft)),
      [globalGet(callsLeft), i32Const(1), Op.i32Sub, globalSet(callsLeft)],
      [module.types[type].params.map((_, local) => localGet(local)), call(index), Op.end],
    ]);
    module.functions.push({ type, name: from?.name.slice(0, MOST_NAME_LENGTH), locals: [], body });
  }
}

function capTables({ tables }: Module): void {
  const own = tables.filter((table) => !table.from);
  const share = Math.floor(TABLE_GROWTH / own.length);
  for (const table of own) table.maximum = Math.min(table.maximum ?? 2 ** 32 - 1, table.initial + share);
}

function estimateInstance({ tables, elements, globals, functions, exports }: Module): number {
  const slots = tables.reduce((sum, table) => sum + (table.from ? 0 : (table.maximum as number)), 0);
  const items = elements.reduce((sum, segment) => sum + 1 + segment.items.length, 0);
  const references = tables.length + exports.length + Math.min(items, functions.length);
  return (slots + items + globals.length + functions.length) * ENTRY_BYTES + references * REFERENCE_BYTES;
}

function chargeForGrowth(module: Module): void {
  const signature = { params: [Type.i32], results: [Type.i32] };
  const ask = call(importFunction(module, { module: ABI_MODULE, name: MAY_GROW }, signature));
  const functions = definedFunctions(module);
  const grow = addFunction(module, {
    name: "guard.grow",
    ...signature,
    body: [
      [localGet(0), ask, Op.i32Eqz, ifTrue(i32Const(-1), Op.return)],
      // The engine may still refuse, so the size is noted afterwards.
      [localGet(0), memoryGrow, i32Const(0), ask, Op.drop],
    ],
  });
  for (const func of functions) {
    func.body = replaceInstructions(func.body, ({ op }) => (op === Op.memoryGrow ? call(grow) : undefined));
  }
}
