/** What instructions do to the operand stack. */
import type { Instructions } from "./instructions.js";
import { type Module, type Signature, unsupported } from "./module.js";
import { callsDirectly, EMPTY_BLOCK, Op, Type, type ValueType } from "./opcodes.js";

const { i32, i64, f32, f64, v128 } = Type;

/** An instruction, or the first and last of a run. */
type Ops = number | readonly [first: number, last: number];

/** The instructions whose effect depends on nothing but the opcode. */
const FIXED = new Map<number, { pops: number; pushes?: ValueType }>();

/** A later definition replaces an earlier one. */
function define(prefix: number, pops: number, pushes: ValueType | undefined, ...runs: Ops[]): void {
  for (const run of runs) {
    const [first, last] = typeof run === "number" ? [run, run] : run;
    for (let op = first; op <= last; op++) FIXED.set((prefix << 16) | op, { pops, pushes });
  }
}

// Constants, loads and stores, and arithmetic.
define(0, 0, undefined, Op.nop, Op.dataDrop, Op.elemDrop, Op.atomicFence);
define(0, 0, i32, Op.i32Const, Op.memorySize, Op.tableSize);
define(0, 0, i64, Op.i64Const);
define(0, 0, f32, Op.f32Const);
define(0, 0, f64, Op.f64Const);
define(0, 0, Type.funcref, Op.refFunc);
define(0, 1, undefined, Op.drop, Op.localSet, Op.globalSet, Op.brIf);
define(0, 1, i32, 0x28, [0x2c, 0x2f], 0x40, 0x45, 0x50, [0x67, 0x69], [0xa7, 0xab], 0xbc, 0xc0, 0xc1, Op.refIsNull);
define(0, 1, i64, 0x29, [0x30, 0x35], [0x79, 0x7b], [0xac, 0xb1], 0xbd, [0xc2, 0xc4]);
define(0, 1, f32, 0x2a, [0x8b, 0x91], [0xb2, 0xb6], 0xbe);
define(0, 1, f64, 0x2b, [0x99, 0x9f], [0xb7, 0xbb], 0xbf);
define(0, 2, undefined, [0x36, 0x3e], Op.tableSet);
define(0, 2, i32, [0x46, 0x4f], [0x51, 0x66], [0x6a, 0x78], Op.tableGrow);
define(0, 2, i64, [0x7c, 0x8a]);
define(0, 2, f32, [0x92, 0x98]);
define(0, 2, f64, [0xa0, 0xa6]);
define(0, 3, undefined, Op.memoryInit, Op.memoryCopy, Op.memoryFill, Op.tableInit, Op.tableCopy, Op.tableFill);
define(0xfc, 1, i32, [0, 3]);
define(0xfc, 1, i64, [4, 7]);

// Vectors: most take two operands, and the rest are listed.
define(0xfd, 2, v128, [0x00, 0x113]);
define(0xfd, 0, v128, 0x0c);
define(0xfd, 1, v128, [0x00, 0x0a], [0x0f, 0x14], 0x4d, [0x5c, 0x62], [0x67, 0x6a], 0x74, 0x75, 0x7a, [0x7c, 0x81]);
define(0xfd, 1, v128, [0x87, 0x8a], 0x94, 0xa0, 0xa1, [0xa7, 0xaa], 0xc0, 0xc1, [0xc7, 0xca], [0xe0, 0xe3]);
define(0xfd, 1, v128, [0xec, 0xef], [0xf8, 0xff], [0x101, 0x104]);
define(0xfd, 1, i32, 0x15, 0x16, 0x18, 0x19, 0x1b, 0x53, 0x63, 0x64, 0x83, 0x84, 0xa3, 0xa4, 0xc3, 0xc4);
define(0xfd, 1, i64, 0x1d);
define(0xfd, 1, f32, 0x1f);
define(0xfd, 1, f64, 0x21);
define(0xfd, 2, undefined, 0x0b, [0x58, 0x5b]);
define(0xfd, 3, v128, 0x52, [0x105, 0x10c], 0x113);

// Atomics: notify and wait, then families of seven widths: load, store, six that modify, and compare-exchange.
define(0xfe, 2, i32, 0);
define(0xfe, 3, i32, 1, 2);
[1, 2, 2, 2, 2, 2, 2, 2, 3].forEach((pops, family) => {
  [i32, i64, i32, i32, i64, i64, i64].forEach((type, width) => {
    define(0xfe, pops, family === 1 ? undefined : type, 0x10 + 7 * family + width);
  });
});

/** Applies an instruction that neither calls, nor opens or leaves a block. */
export function applyEffect(stack: ValueType[], at: Instructions, module: Module, locals: readonly ValueType[]): void {
  const fixed = FIXED.get(at.op);
  if (fixed) {
    for (let count = fixed.pops; count > 0; count--) stack.pop();
    if (fixed.pushes) stack.push(fixed.pushes);
  } else if (at.op === Op.localGet) stack.push(locals[at.immediate]);
  else if (at.op === Op.globalGet) stack.push(module.globals[at.immediate].type);
  else if (at.op === Op.refNull) stack.push(at.immediate as ValueType);
  else if (at.op === Op.tableGet) stack[stack.length - 1] = module.tables[at.immediate].type;
  else if (at.op === Op.select || at.op === Op.selectTyped) stack.length -= 2;
  else if (at.op !== Op.localTee) throw unsupported(`the instruction 0x${at.op.toString(16)}`);
}

/** For an instruction that opens a block. */
export function blockSignature(module: Module, at: Instructions): Signature {
  if (at.immediate >= 0) return module.types[at.immediate];
  return { params: [], results: at.immediate === EMPTY_BLOCK ? [] : [(at.immediate + 0x80) as ValueType] };
}

/** For a call. An indirect call's last operand is the slot. */
export function callSignature(module: Module, at: Instructions): Signature {
  if (callsDirectly(at.op)) return module.types[module.functions[at.immediate].type];
  const { params, results } = module.types[at.immediate];
  return { params: [...params, i32], results };
}

/** What is on the stack after `else`, `catch` or `catch_all`. */
export function armOperands(module: Module, at: Instructions, block: Signature): readonly ValueType[] {
  if (at.op === Op.else) return block.params;
  return at.op === Op.catch ? module.types[module.tags[at.immediate].type].params : [];
}
