/** Instructions that take immediates, as bytes. The others are just their `Op`. */
import { unsupported } from "./module.js";
import { EMPTY_BLOCK, Op, Type, type ValueType } from "./opcodes.js";
import { type Bytes, s32, u32 } from "./writer.js";

const opcode = (op: number): Bytes => (op < 0x100 ? op : [op >> 16, u32(op & 0xffff)]);

export const localGet = (index: number): Bytes => [Op.localGet, u32(index)];
export const localSet = (index: number): Bytes => [Op.localSet, u32(index)];
export const localTee = (index: number): Bytes => [Op.localTee, u32(index)];
export const globalGet = (index: number): Bytes => [Op.globalGet, u32(index)];
export const globalSet = (index: number): Bytes => [Op.globalSet, u32(index)];
export const i32Const = (value: number): Bytes => [Op.i32Const, s32(value)];
export const i64Const = (value: number): Bytes => [Op.i64Const, s32(value)];
export const call = (index: number): Bytes => [Op.call, u32(index)];
export const callIndirect = (type: number): Bytes => [Op.callIndirect, u32(type), 0];
export const br = (label: number): Bytes => [Op.br, u32(label)];
export const brIf = (label: number): Bytes => [Op.brIf, u32(label)];
export const block = (type = EMPTY_BLOCK): Bytes => [Op.block, s32(type)];
export const loop = (type = EMPTY_BLOCK): Bytes => [Op.loop, s32(type)];

export const memorySize: Bytes = [Op.memorySize, 0];
export const memoryGrow: Bytes = [Op.memoryGrow, 0];
export const memoryFill: Bytes = [opcode(Op.memoryFill), 0];

export function brTable(labels: readonly number[], otherwise: number): Bytes {
  return [Op.brTable, u32(labels.length), labels.map(u32), u32(otherwise)];
}

/** Runs `body` if the value on the stack is not zero. Inside, every label is one further away. */
export function ifTrue(...body: Bytes[]): Bytes {
  return [Op.if, s32(EMPTY_BLOCK), body, Op.end];
}

const NUMERIC: Partial<Record<ValueType, { bytes: number; load: number; store: number; zero: Bytes }>> = {
  [Type.i32]: { bytes: 4, load: Op.i32Load, store: Op.i32Store, zero: i32Const(0) },
  [Type.i64]: { bytes: 8, load: Op.i64Load, store: Op.i64Store, zero: i64Const(0) },
  [Type.f32]: { bytes: 4, load: Op.f32Load, store: Op.f32Store, zero: [Op.f32Const, new Uint8Array(4)] },
  [Type.f64]: { bytes: 8, load: Op.f64Load, store: Op.f64Store, zero: [Op.f64Const, new Uint8Array(8)] },
  [Type.v128]: { bytes: 16, load: Op.v128Load, store: Op.v128Store, zero: [opcode(Op.v128Const), new Uint8Array(16)] },
};

const WORD_ALIGNED = 2;

function numeric(type: ValueType) {
  const entry = NUMERIC[type];
  if (!entry) throw unsupported("a reference where only a number can be stored");
  return entry;
}

export const isNumeric = (type: ValueType): boolean => type in NUMERIC;
export const sizeOf = (type: ValueType): number => numeric(type).bytes;
export const zero = (type: ValueType): Bytes => NUMERIC[type]?.zero ?? [Op.refNull, type];
export const load = (type: ValueType, offset = 0): Bytes => [opcode(numeric(type).load), WORD_ALIGNED, u32(offset)];
export const store = (type: ValueType, offset = 0): Bytes => [opcode(numeric(type).store), WORD_ALIGNED, u32(offset)];
