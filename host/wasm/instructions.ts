import { unsupported } from "./module.js";
import { Op, Prefix, Type, type ValueType } from "./opcodes.js";
import { Reader } from "./reader.js";
import { type Bytes, s32, u32, vector, Writer } from "./writer.js";

const VALUE_TYPES: ReadonlySet<number> = new Set(Object.values(Type));
const TYPED_REFERENCES = "garbage-collected or typed references";

const NO_TARGETS: readonly number[] = [];

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** What follows each opcode, but for those of vectors and atomics. */
const OPS_BY_IMMEDIATE = {
  none: [
    ...[Op.unreachable, Op.nop, Op.else, Op.throwRef, Op.end, Op.return, Op.catchAll, Op.drop, Op.select, Op.refIsNull],
    ...range(Op.i32Eqz, Op.i64Extend32S),
    ...range(Prefix.bulk << 16, Op.memoryInit - 1),
  ],
  index: [
    ...[Op.br, Op.brIf, Op.call, Op.returnCall, Op.catch, Op.throw, Op.rethrow, Op.delegate, Op.refFunc],
    ...[
      Op.memorySize,
      Op.memoryGrow,
      Op.memoryFill,
      Op.dataDrop,
      Op.elemDrop,
      Op.tableGrow,
      Op.tableSize,
      Op.tableFill,
    ],
    ...range(Op.localGet, Op.tableSet),
  ],
  integer: [Op.i32Const, Op.i64Const],
  address: range(Op.i32Load, Op.i64Store32),
  "block type": [Op.block, Op.loop, Op.if, Op.try, Op.tryTable],
  "two indexes": [Op.callIndirect, Op.returnCallIndirect, Op.memoryInit, Op.memoryCopy, Op.tableInit, Op.tableCopy],
  labels: [Op.brTable],
  float: [Op.f32Const, Op.f64Const],
  types: [Op.selectTyped],
  type: [Op.refNull],
};
const IMMEDIATES = new Map(
  Object.entries(OPS_BY_IMMEDIATE).flatMap(([kind, ops]) =>
    ops.map((op) => [op, kind as keyof typeof OPS_BY_IMMEDIATE]),
  ),
);

export function valueType(byte: number): ValueType {
  if (!VALUE_TYPES.has(byte)) throw unsupported(TYPED_REFERENCES);
  return byte as ValueType;
}

/** Steps through valid code. The fields describe the instruction that `next` has just read. */
export class Instructions extends Reader {
  op: number = Op.nop;
  /** Where the instruction starts; `offset` is where it ends. */
  start = 0;
  /** The first immediate: an index, a label, a block type or a constant's low 32 bits. */
  immediate = 0;
  /** The labels of a `br_table`, its default last, or of the clauses of a `try_table`. */
  labels: number[] = [];
  /** What precedes the label in each clause of a `try_table`. */
  #clauses: Bytes[] = [];

  next(): boolean {
    if (this.done) return false;
    this.start = this.offset;
    const byte = this.byte();
    this.op = byte < Prefix.bulk ? byte : (byte << 16) | this.u32();
    if (byte === Prefix.vector) this.#readVectorImmediates(this.op & 0xffff);
    else if (byte === Prefix.atomic) this.#readAtomicImmediates();
    else this.#readImmediates();
    return true;
  }

  /** Every label that the instruction may jump to. Those of a `try_table` count from outside it. */
  targets(): readonly number[] {
    if (this.op === Op.br || this.op === Op.brIf) return [this.immediate];
    return this.op === Op.brTable || this.op === Op.tryTable ? this.labels : NO_TARGETS;
  }

  copyTo(out: Writer): void {
    out.copy(this.bytes, this.start, this.offset);
  }

  /** Copies the instruction into code whose blocks nest differently. */
  copyRelabelled(out: Writer, relabel: (label: number) => number): void {
    const { op } = this;
    if (op === Op.br || op === Op.brIf || op === Op.rethrow || op === Op.delegate) {
      out.write([op, u32(relabel(this.immediate))]);
    } else if (op === Op.brTable) {
      out.write([op, u32(this.labels.length - 1), this.labels.map((label) => u32(relabel(label)))]);
    } else if (op === Op.tryTable) {
      const clauses = this.labels.map((label, index) => [this.#clauses[index], u32(relabel(label))]);
      out.write([op, s32(this.immediate), vector(clauses)]);
    } else {
      this.copyTo(out);
    }
  }

  #readImmediates(): void {
    switch (IMMEDIATES.get(this.op)) {
      case "none":
        break;
      case "index":
        this.immediate = this.u32();
        break;
      case "integer":
        this.immediate = this.signed();
        break;
      case "address":
        this.#skipAddress();
        break;
      case "block type":
        this.#readBlockType();
        if (this.op === Op.tryTable) this.#readClauses();
        break;
      case "two indexes":
        this.immediate = this.u32();
        this.u32();
        break;
      case "labels":
        this.labels = this.vector(() => this.u32());
        this.labels.push(this.u32());
        break;
      case "float":
        this.offset += this.op === Op.f32Const ? 4 : 8;
        break;
      case "types":
        this.immediate = this.vector(() => valueType(this.byte()))[0];
        break;
      case "type":
        this.immediate = valueType(this.byte());
        break;
      default:
        throw unsupported(`the instruction 0x${this.op.toString(16)}`);
    }
  }

  #readBlockType(): void {
    this.immediate = this.signed();
    if (this.immediate < 0 && this.immediate > -0x40) valueType(this.immediate + 0x80);
  }

  #readClauses(): void {
    this.#clauses = [];
    this.labels = this.vector(() => {
      const kind = this.byte();
      const namesTag = kind < 2;
      this.#clauses.push(namesTag ? [kind, u32(this.u32())] : kind);
      return this.u32();
    });
  }

  #readVectorImmediates(number: number): void {
    const accessesMemory = number <= 0x0b || (number >= 0x54 && number <= 0x5d);
    const namesLane = (number >= 0x15 && number <= 0x22) || (number >= 0x54 && number <= 0x5b);
    if (accessesMemory) this.#skipAddress();
    if (namesLane) this.offset++;
    if (this.op === Op.v128Const || this.op === Op.i8x16Shuffle) this.offset += 16;
  }

  #readAtomicImmediates(): void {
    if (this.op === Op.atomicFence) this.offset++;
    else this.#skipAddress();
  }

  #skipAddress(): void {
    const namesMemory = this.u32() & 0x40;
    if (namesMemory) this.u32();
    this.u32();
  }
}

/** The code with each instruction for which `replace` returns something replaced by that. */
export function replaceInstructions(code: Uint8Array, replace: (at: Instructions) => Bytes | undefined): Uint8Array {
  let out: Writer | undefined;
  let copied = 0;
  for (const at = new Instructions(code); at.next(); ) {
    const replacement = replace(at);
    if (replacement === undefined) continue;
    out ??= new Writer(code.length + 64);
    out.copy(code, copied, at.start);
    out.write(replacement);
    copied = at.offset;
  }
  out?.copy(code, copied, code.length);
  return out?.finish() ?? code;
}
