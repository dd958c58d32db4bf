/** The places that name a function by its index. */
import { Instructions, replaceInstructions } from "./instructions.js";
import { type ElementSegment, Kind, type Module, type Signature, typeIndex } from "./module.js";
import { callsDirectly, Op } from "./opcodes.js";
import { u32 } from "./writer.js";

/** Makes whatever names a function name the one at `moved(index)`. */
export function renumberFunctions(module: Module, moved: (index: number) => number): void {
  const renumber = (code: Uint8Array) =>
    replaceInstructions(code, ({ op, immediate }) =>
      callsDirectly(op) || op === Op.refFunc ? [op, u32(moved(immediate))] : undefined,
    );

  for (const func of module.functions) func.body = renumber(func.body);
  for (const global of module.globals) global.value = renumber(global.value);
  for (const entry of module.exports) if (entry.kind === Kind.function) entry.index = moved(entry.index);
  for (const segment of module.elements) {
    const items = segment.items.map((item) => (typeof item === "number" ? moved(item) : renumber(item)));
    segment.items = items as ElementSegment["items"];
  }
  if (module.start !== undefined) module.start = moved(module.start);
}

/** Adds an import, which moves every defined function up by one, and returns its index. */
export function importFunction(module: Module, from: { module: string; name: string }, signature: Signature): number {
  const added = module.functions.filter((func) => func.from).length;
  renumberFunctions(module, (index) => (index < added ? index : index + 1));
  const type = typeIndex(module, signature.params, signature.results);
  module.functions.splice(added, 0, { from, type, name: from.name, locals: [], body: new Uint8Array(0) });
  return added;
}

/** The immediate of a constant expression that is just one `op`. */
function soleImmediate(expression: Uint8Array, op: number): number | undefined {
  const at = new Instructions(expression);
  at.next();
  return at.op === op && at.offset === expression.length - 1 ? at.immediate : undefined;
}

/** The function that each item of the segment names, if it names one. */
export function functionsOf(segment: ElementSegment): (number | undefined)[] {
  return segment.items.map((item) => (typeof item === "number" ? item : soleImmediate(item, Op.refFunc)));
}

/** The function that each slot of the first table starts with, where the module says so with constants. */
export function initialSlots(module: Module): Map<number, number> {
  const slots = new Map<number, number>();
  for (const segment of module.elements) {
    const first = segment.offset && soleImmediate(segment.offset, Op.i32Const);
    if (first === undefined || segment.table !== 0) continue;
    functionsOf(segment).forEach((func, index) => {
      if (func !== undefined) slots.set(first + index, func);
    });
  }
  return slots;
}
