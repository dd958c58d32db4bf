import {
  definedFunctions,
  type ElementSegment,
  FUNCTION_NAMES,
  FUNCTION_TYPE,
  type Func,
  type Global,
  HEADER,
  type Importable,
  Kind,
  type Limits,
  type Memory,
  type Module,
  Section,
  type Table,
  type Tag,
} from "./module.js";
import { Type } from "./opcodes.js";
import { customSection } from "./sections.js";
import { type Bytes, flatten, name, sized, u32, vector } from "./writer.js";

const functionType = (func: Func): Bytes => u32(func.type);
const tableType = (table: Table): Bytes => [table.type, limits(table, false)];
const memoryType = (memory: Memory): Bytes => limits(memory, memory.shared);
const globalAndValue = (global: Global): Bytes => [global.type, Number(global.mutable), global.value];
const tagType = (tag: Tag): Bytes => [0, u32(tag.type)];

export function encode(module: Module): Uint8Array<ArrayBuffer> {
  return flatten([
    HEADER,
    listSection(
      Section.type,
      module.types.map(({ params, results }) => [FUNCTION_TYPE, vector(params), vector(results)]),
    ),
    listSection(Section.import, [
      ...imported(module.functions, Kind.function, functionType),
      ...imported(module.tables, Kind.table, tableType),
      ...imported(module.memories, Kind.memory, memoryType),
      ...imported(module.globals, Kind.global, globalAndValue),
      ...imported(module.tags, Kind.tag, tagType),
    ]),
    listSection(Section.function, defined(module.functions, functionType)),
    listSection(Section.table, defined(module.tables, tableType)),
    listSection(Section.memory, defined(module.memories, memoryType)),
    listSection(Section.tag, defined(module.tags, tagType)),
    listSection(Section.global, defined(module.globals, globalAndValue)),
    listSection(
      Section.export,
      module.exports.map((entry) => [name(entry.name), entry.kind, u32(entry.index)]),
    ),
    section(Section.start, module.start === undefined ? undefined : u32(module.start)),
    listSection(Section.element, module.elements.map(elementSegment)),
    section(Section.dataCount, module.dataCount),
    listSection(Section.code, definedFunctions(module).map(code)),
    section(Section.data, module.data),
    nameSection(module),
    module.custom.map((custom) => customSection(custom.name, custom.contents)),
  ]);
}

function section(id: number, contents: Bytes | undefined): Bytes {
  return contents === undefined ? [] : [id, sized(contents)];
}

function listSection(id: number, items: readonly Bytes[]): Bytes {
  return section(id, items.length > 0 ? vector(items) : undefined);
}

function imported<T extends Importable>(entities: T[], kind: number, describe: (entity: T) => Bytes): Bytes[] {
  return entities.flatMap((entity) =>
    entity.from ? [[name(entity.from.module), name(entity.from.name), kind, describe(entity)]] : [],
  );
}

function defined<T extends Importable>(entities: T[], describe: (entity: T) => Bytes): Bytes[] {
  return entities.filter((entity) => !entity.from).map(describe);
}

function limits({ initial, maximum }: Limits, shared: boolean): Bytes {
  return maximum === undefined ? [0, u32(initial)] : [shared ? 3 : 1, u32(initial), u32(maximum)];
}

function elementSegment({ mode, table, offset, type, items }: ElementSegment): Bytes {
  const expressions = type !== Type.funcref || typeof items[0] === "object";
  return [
    mode | (expressions ? 4 : 0),
    mode === 2 ? u32(table) : [],
    offset ?? [],
    mode === 0 ? [] : expressions ? type : Kind.function,
    vector(items.map((item) => (typeof item === "number" ? u32(item) : item))),
  ];
}

function code({ locals, body }: Func): Bytes {
  const runs: Bytes[] = [];
  for (let start = 0, end = 1; start < locals.length; end++) {
    if (locals[end] === locals[start]) continue;
    runs.push([u32(end - start), locals[start]]);
    start = end;
  }
  const declarations = flatten(vector(runs));
  return [u32(declarations.length + body.length), declarations, body];
}

function nameSection(module: Module): Bytes {
  const names = module.functions.flatMap((func, index) => (func.name ? [[u32(index), name(func.name)]] : []));
  return names.length > 0 ? customSection("name", listSection(FUNCTION_NAMES, names)) : [];
}
