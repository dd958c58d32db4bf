/** The opcodes that some pass names. One with a prefix is `prefix << 16 | number`. */
export const Op = {
  unreachable: 0x00,
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  try: 0x06,
  catch: 0x07,
  throw: 0x08,
  rethrow: 0x09,
  throwRef: 0x0a,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  delegate: 0x18,
  catchAll: 0x19,
  drop: 0x1a,
  select: 0x1b,
  selectTyped: 0x1c,
  tryTable: 0x1f,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  tableGet: 0x25,
  tableSet: 0x26,
  i32Load: 0x28,
  i64Load: 0x29,
  f32Load: 0x2a,
  f64Load: 0x2b,
  i32Store: 0x36,
  i64Store: 0x37,
  f32Store: 0x38,
  f64Store: 0x39,
  i64Store32: 0x3e,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i32Eq: 0x46,
  i32Ne: 0x47,
  i32LtS: 0x48,
  i32LtU: 0x49,
  i32GeU: 0x4f,
  i64LtS: 0x53,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32Mul: 0x6c,
  i32Or: 0x72,
  i32Shl: 0x74,
  i32ShrU: 0x76,
  i64Add: 0x7c,
  i64Sub: 0x7d,
  i32WrapI64: 0xa7,
  i64ExtendI32S: 0xac,
  i64ExtendI32U: 0xad,
  i64Extend32S: 0xc4,
  refNull: 0xd0,
  refIsNull: 0xd1,
  refFunc: 0xd2,
  memoryInit: 0xfc0008,
  dataDrop: 0xfc0009,
  memoryCopy: 0xfc000a,
  memoryFill: 0xfc000b,
  tableInit: 0xfc000c,
  elemDrop: 0xfc000d,
  tableCopy: 0xfc000e,
  tableGrow: 0xfc000f,
  tableSize: 0xfc0010,
  tableFill: 0xfc0011,
  v128Load: 0xfd0000,
  v128Store: 0xfd000b,
  v128Const: 0xfd000c,
  i8x16Shuffle: 0xfd000d,
  atomicFence: 0xfe0003,
} as const;

export const Prefix = { bulk: 0xfc, vector: 0xfd, atomic: 0xfe } as const;

export const Type = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
  v128: 0x7b,
  funcref: 0x70,
  externref: 0x6f,
  exnref: 0x69,
} as const;

export type ValueType = (typeof Type)[keyof typeof Type];

/** A block type is a signed integer: this, a value type minus 0x80, or the index of a function type. */
export const EMPTY_BLOCK = -0x40;

export function opensBlock(op: number): boolean {
  return op === Op.block || op === Op.loop || op === Op.if || op === Op.try || op === Op.tryTable;
}

export function closesBlock(op: number): boolean {
  return op === Op.end || op === Op.delegate;
}

/** Whether the instruction ends one arm of a block and starts the next. */
export function startsArm(op: number): boolean {
  return op === Op.else || op === Op.catch || op === Op.catchAll;
}

export function throws(op: number): boolean {
  return op === Op.throw || op === Op.rethrow || op === Op.throwRef;
}

export function returns(op: number): boolean {
  return op === Op.return || op === Op.returnCall || op === Op.returnCallIndirect;
}

export function callsDirectly(op: number): boolean {
  return op === Op.call || op === Op.returnCall;
}

export function callsIndirectly(op: number): boolean {
  return op === Op.callIndirect || op === Op.returnCallIndirect;
}

/** Whether control never reaches the next instruction. */
export function neverFallsThrough(op: number): boolean {
  return op === Op.br || op === Op.brTable || op === Op.unreachable || returns(op) || throws(op);
}
