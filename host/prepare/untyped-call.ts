/** C programs call handlers and thread routines through the wrong type, which native code forgives and Wasm does not. */
import { WakefdError } from "../errors.js";
import { block, brTable, callIndirect, i32Const, localGet, zero } from "../wasm/assembler.js";
import { initialSlots } from "../wasm/function-references.js";
import { findExport, Kind, type Module, type Signature, typeIndex } from "../wasm/module.js";
import { Op, Type } from "../wasm/opcodes.js";
import { type Bytes, flatten } from "../wasm/writer.js";

const NAME = "__wakefd_call";
const SLOT = 0;
const ARGUMENT_COUNT = 3;
/** Engines refuse a `br_table` of 65,520 labels. */
const SLOTS_PER_JUMP = 32768;

/** Gives `__wakefd_call(slot, a, b, c)` a body that calls each slot through that slot's own type. */
export function defineUntypedCall(module: Module): void {
  const index = findExport(module, NAME, Kind.function);
  if (index === undefined || module.tables[0]?.type !== Type.funcref) return;
  const func = module.functions[index];
  const { params, results } = module.types[func.type];
  if (func.from || params.length !== 4 || results.length !== 1 || [...params, ...results].some((t) => t !== Type.i32)) {
    throw new WakefdError(
      "ENOEXEC",
      `the module's ${NAME} must be its own function of type (i32, i32, i32, i32) -> i32`,
    );
  }

  // One case for each type in the table. The first also takes the slots that are filled at run time.
  const cases = new Map([[typeIndex(module, params.slice(1), results), 0]]);
  const caseOfSlot = new Map<number, number>();
  for (const [slot, target] of initialSlots(module)) {
    const { type } = module.functions[target];
    if (!cases.has(type)) cases.set(type, cases.size);
    caseOfSlot.set(slot, cases.get(type) as number);
  }

  const types = [...cases.keys()];
  func.locals = [];
  func.body = flatten([
    types.map(() => block()),
    jumpToCase(caseOfSlot),
    types.map((type) => [Op.end, callAs(type, module.types[type]), Op.return]),
    Op.end,
  ]);
}

function jumpToCase(caseOfSlot: Map<number, number>): Bytes {
  const slots = [...caseOfSlot.keys()].sort((a, b) => a - b);
  const jumps: Bytes[] = [];
  for (let next = 0; next < slots.length; ) {
    const first = slots[next];
    while (slots[next] < first + SLOTS_PER_JUMP) next++;
    const labels = Array.from(
      { length: slots[next - 1] - first + 1 },
      (_, at) => (caseOfSlot.get(first + at) ?? 0) + 1,
    );
    jumps.push([block(), localGet(SLOT), i32Const(first), Op.i32Sub, brTable(labels, 0), Op.end]);
  }
  return jumps;
}

function callAs(type: number, { params, results }: Signature): Bytes {
  const args = params.map((param, index) => {
    if (index >= ARGUMENT_COUNT) return zero(param);
    if (param === Type.i64) return [localGet(1 + index), Op.i64ExtendI32S];
    return param === Type.i32 ? localGet(1 + index) : zero(param);
  });
  // `return` discards whatever lies under its result.
  const last = results.at(-1);
  const result = last === Type.i32 ? [] : last === Type.i64 ? Op.i32WrapI64 : i32Const(0);
  return [args, localGet(SLOT), callIndirect(type), result];
}
