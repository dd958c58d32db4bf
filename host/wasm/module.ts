/** A module taken apart as far as the passes need, and the edits that leave every index as it was. */
import { WakefdError } from "../errors.js";
import { EMPTY_BLOCK, Op, type ValueType } from "./opcodes.js";
import { type Bytes, flatten } from "./writer.js";

export const Kind = { function: 0, table: 1, memory: 2, global: 3, tag: 4 } as const;

export const Section = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
  data: 11,
  dataCount: 12,
  tag: 13,
} as const;

export const HEADER = Uint8Array.of(0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00);
export const FUNCTION_TYPE = 0x60;
export const FUNCTION_NAMES = 1;

export interface Signature {
  readonly params: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export interface Limits {
  initial: number;
  maximum?: number;
}

/** Anything that can be imported. Each index space is one array, with its imports first. */
export interface Importable {
  from?: { readonly module: string; readonly name: string };
}

export interface Func extends Importable {
  type: number;
  name?: string;
  /** The locals that follow the parameters. */
  locals: ValueType[];
  /** With its final `end`. Empty for an import. */
  body: Uint8Array;
}

export interface Table extends Importable, Limits {
  type: ValueType;
}

export interface Memory extends Importable, Limits {
  shared: boolean;
}

export interface Global extends Importable {
  type: ValueType;
  mutable: boolean;
  /** A constant expression with its `end`. Empty for an import. */
  value: Uint8Array;
}

export interface Tag extends Importable {
  type: number;
}

export interface Export {
  name: string;
  kind: number;
  index: number;
}

export interface ElementSegment {
  /** Bit 0: not active. Bit 1: declarative, or has a table index. */
  mode: number;
  table: number;
  offset?: Uint8Array;
  type: ValueType;
  /** Function indexes, or else constant expressions. */
  items: number[] | Uint8Array[];
}

export interface Module {
  types: Signature[];
  functions: Func[];
  tables: Table[];
  memories: Memory[];
  globals: Global[];
  tags: Tag[];
  exports: Export[];
  start?: number;
  elements: ElementSegment[];
  dataCount?: Uint8Array;
  data?: Uint8Array;
  custom: { name: string; contents: Uint8Array }[];
}

export function unsupported(feature: string): WakefdError {
  return new WakefdError("ENOEXEC", `the module uses ${feature}, which wakefd does not support`);
}

/** The index of the signature, which is added if it is new. */
export function typeIndex(module: Module, params: readonly ValueType[], results: readonly ValueType[]): number {
  const same = (a: readonly ValueType[], b: readonly ValueType[]) =>
    a.length === b.length && a.every((type, index) => type === b[index]);
  const index = module.types.findIndex((type) => same(type.params, params) && same(type.results, results));
  return index >= 0 ? index : module.types.push({ params, results }) - 1;
}

export function blockType(module: Module, params: readonly ValueType[], results: readonly ValueType[]): number {
  if (params.length > 0 || results.length > 1) return typeIndex(module, params, results);
  return results.length === 0 ? EMPTY_BLOCK : results[0] - 0x80;
}

export interface Definition extends Partial<Signature> {
  name: string | undefined;
  locals?: ValueType[];
  body: Bytes;
}

export function addFunction(
  module: Module,
  { name, params = [], results = [], locals = [], body }: Definition,
): number {
  const type = typeIndex(module, params, results);
  return module.functions.push({ type, name, locals, body: flatten([body, Op.end]) }) - 1;
}

export function addGlobal(module: Module, type: ValueType, value: Bytes): number {
  return module.globals.push({ type, mutable: true, value: flatten([value, Op.end]) }) - 1;
}

export function addLocal(module: Module, func: Func, type: ValueType): number {
  return module.types[func.type].params.length + func.locals.push(type) - 1;
}

/** By local index, so with the parameters first. */
export function localTypes(module: Module, func: Func): ValueType[] {
  return [...module.types[func.type].params, ...func.locals];
}

export function findExport(module: Module, name: string, kind: number): number | undefined {
  return module.exports.find((entry) => entry.name === name && entry.kind === kind)?.index;
}

export function addExport(module: Module, name: string, kind: number, index: number): void {
  if (module.exports.some((entry) => entry.name === name)) {
    throw new WakefdError("ENOEXEC", `the module exports "${name}", a name that wakefd needs for itself`);
  }
  module.exports.push({ name, kind, index });
}

export function exportFunction(module: Module, definition: Definition & { name: string }): void {
  addExport(module, definition.name, Kind.function, addFunction(module, definition));
}

export function definedFunctions(module: Module): Func[] {
  return module.functions.filter((func) => !func.from);
}

/** Removes the custom sections of this name, and returns the contents of the first. */
export function takeCustomSection(module: Module, name: string): Uint8Array | undefined {
  const found = module.custom.find((section) => section.name === name);
  module.custom = module.custom.filter((section) => section.name !== name);
  return found?.contents;
}
