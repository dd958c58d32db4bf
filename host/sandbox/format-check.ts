/** What the runtime assumes of a prepared module, checked for one that may only claim to be. */
import { ABI_MODULE } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import { Instructions } from "../wasm/instructions.js";
import { type Func, findExport, Kind, type Module } from "../wasm/module.js";
import { Op, Type, type ValueType } from "../wasm/opcodes.js";

interface Hook {
  readonly params: readonly ValueType[];
  readonly results: readonly ValueType[];
  readonly allows: (op: number) => boolean;
  readonly mostLocals: number;
  readonly mostBytes: number;
}

const CANNOT_TRAP: readonly number[] = [Op.localGet, Op.i32Const, Op.i64ExtendI32S, Op.globalSet, Op.end];
const FORWARD_ONLY: readonly number[] = [Op.if, Op.end, Op.select, Op.v128Load, Op.v128Store];

/** The kernel calls these in the middle of its own work, so they may not trap, nor need much stack. */
const SETTER = { results: [], allows: (op: number) => CANNOT_TRAP.includes(op), mostLocals: 0, mostBytes: 32 };
/** These may trap, since the kernel is whole when they run. They may not loop, call or throw. */
const MOVER = {
  results: [],
  allows: (op: number) => FORWARD_ONLY.includes(op) || isPlain(op),
  mostLocals: 8,
  mostBytes: 2 ** 18,
};

const HOOKS: Readonly<Record<string, Hook>> = {
  "wakefd.set_fuel": { ...SETTER, params: [Type.i32] },
  "wakefd.rewound": { ...SETTER, params: [] },
  "wakefd.unwind": { ...MOVER, params: [] },
  "wakefd.unwound": { ...MOVER, params: [], results: [Type.i32] },
  "wakefd.rewind": { ...MOVER, params: [Type.i32, Type.i32] },
};

/** Variables, loads, stores and arithmetic. */
function isPlain(op: number): boolean {
  if (op >= Op.localGet && op <= Op.globalSet) return true;
  return op >= Op.i32Load && op <= Op.i64Extend32S && op !== Op.memoryGrow;
}

function falseMark(fault: string): WakefdError {
  return new WakefdError("ENOEXEC", `the module is marked as prepared, but ${fault}`);
}

function fits(module: Module, func: Func, hook: Hook): boolean {
  const { params, results } = module.types[func.type];
  if (func.from || `${params}` !== `${hook.params}` || `${results}` !== `${hook.results}`) return false;
  if (func.locals.length > hook.mostLocals || func.body.length > hook.mostBytes) return false;
  for (const at = new Instructions(func.body); at.next(); ) if (!hook.allows(at.op)) return false;
  return true;
}

/** Throws unless the module keeps to the format. Returns the functions that the kernel and the host call unguarded. */
export function checkFormat(module: Module): Set<Func> {
  if (module.start !== undefined) throw falseMark("has a start function");
  const [memory, ...others] = module.memories;
  if (memory?.from?.module !== ABI_MODULE || memory.from.name !== "memory" || others.length > 0) {
    throw falseMark("does not take its one memory from the host");
  }
  const hooks = new Set<Func>();
  for (const [name, hook] of Object.entries(HOOKS)) {
    const func = module.functions[findExport(module, name, Kind.function) ?? -1];
    if (!func || !fits(module, func, hook)) throw falseMark(`its ${name} is not as \`prepare\` writes it`);
    hooks.add(func);
  }
  return hooks;
}
