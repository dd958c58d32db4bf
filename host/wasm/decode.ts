import { WakefdError } from "../errors.js";
import { Instructions, valueType } from "./instructions.js";
import {
  definedFunctions,
  type ElementSegment,
  FUNCTION_NAMES,
  FUNCTION_TYPE,
  type Func,
  type Importable,
  Kind,
  type Memory,
  type Module,
  Section,
  type Signature,
  takeCustomSection,
  unsupported,
} from "./module.js";
import { Op, Type } from "./opcodes.js";
import { Reader } from "./reader.js";
import { hasWasmMagic, sections } from "./sections.js";

const NOTHING = new Uint8Array(0);
const SPARE_LOCALS = 2 ** 21;
/** These point into the code by offset, so any rewrite makes them wrong. */
const DESCRIBES_CODE = /^(\.debug_|metadata\.code\.|reloc\.|sourceMappingURL$|external_debug_info$)/;

/** Has the engine check the module, so that the decoder and the passes only ever see valid code. */
export async function validate(bytes: Uint8Array, complaint = "invalid WebAssembly module"): Promise<void> {
  if (!hasWasmMagic(bytes)) throw new WakefdError("ENOEXEC", "not a WebAssembly module");
  const source = bytes as Uint8Array<ArrayBuffer>;
  if (WebAssembly.validate(source)) return;
  // Only compiling tells why.
  const reason = await WebAssembly.compile(source).then(
    () => "the engine rejects it",
    (error: Error) => error.message.replace(/^WebAssembly\.\w+\(\): /, ""),
  );
  throw new WakefdError("ENOEXEC", `${complaint}: ${reason}`);
}

/** Takes apart a module that has passed `validate`. The result shares `bytes`. */
export function decode(bytes: Uint8Array): Module {
  const module: Module = {
    types: [],
    functions: [],
    tables: [],
    memories: [],
    globals: [],
    tags: [],
    exports: [],
    elements: [],
    custom: [],
  };
  for (const { id, reader } of sections(bytes)) readSection(module, id, reader);
  const names = takeCustomSection(module, "name");
  if (names) readNames(module, new Reader(names));
  return module;
}

function readSection(module: Module, id: number, reader: Reader): void {
  switch (id) {
    case Section.custom: {
      const name = reader.name();
      if (!DESCRIBES_CODE.test(name)) module.custom.push({ name, contents: reader.rest() });
      break;
    }
    case Section.type:
      module.types = reader.vector(() => readSignature(reader));
      break;
    case Section.import:
      reader.vector(() => {
        const from = { module: reader.name(), name: reader.name() };
        readEntity(module, reader.byte(), reader, from);
      });
      break;
    case Section.function:
      reader.vector(() => readEntity(module, Kind.function, reader));
      break;
    case Section.table:
      reader.vector(() => readEntity(module, Kind.table, reader));
      break;
    case Section.memory:
      reader.vector(() => readEntity(module, Kind.memory, reader));
      break;
    case Section.global:
      reader.vector(() => readEntity(module, Kind.global, reader));
      break;
    case Section.tag:
      reader.vector(() => readEntity(module, Kind.tag, reader));
      break;
    case Section.export:
      module.exports = reader.vector(() => ({ name: reader.name(), kind: reader.byte(), index: reader.u32() }));
      break;
    case Section.start:
      module.start = reader.u32();
      break;
    case Section.element:
      module.elements = reader.vector(() => readElementSegment(reader));
      break;
    case Section.code:
      readCodeSection(module, reader);
      break;
    case Section.data:
      module.data = reader.rest();
      break;
    case Section.dataCount:
      module.dataCount = reader.rest();
      break;
    default:
      throw unsupported(`a section of kind ${id}`);
  }
}

function readSignature(reader: Reader): Signature {
  if (reader.byte() !== FUNCTION_TYPE) throw unsupported("garbage-collected types");
  const types = () => reader.vector(() => valueType(reader.byte()));
  return { params: types(), results: types() };
}

function readEntity(module: Module, kind: number, reader: Reader, from?: Importable["from"]): void {
  if (kind === Kind.function) {
    module.functions.push({ from, type: reader.u32(), locals: [], body: NOTHING });
  } else if (kind === Kind.table) {
    module.tables.push({ from, type: valueType(reader.byte()), ...readLimits(reader) });
  } else if (kind === Kind.memory) {
    module.memories.push({ from, ...readLimits(reader) });
  } else if (kind === Kind.global) {
    const type = valueType(reader.byte());
    module.globals.push({ from, type, mutable: reader.byte() === 1, value: from ? NOTHING : readExpression(reader) });
  } else if (kind === Kind.tag) {
    reader.byte();
    module.tags.push({ from, type: reader.u32() });
  } else {
    throw unsupported(`an import of kind ${kind}`);
  }
}

function readLimits(reader: Reader): Memory {
  const flags = reader.byte();
  if (flags > 3) throw unsupported("64-bit addresses or a custom page size");
  return { initial: reader.u32(), maximum: flags & 1 ? reader.u32() : undefined, shared: (flags & 2) !== 0 };
}

function readExpression(reader: Reader): Uint8Array {
  const at = new Instructions(reader.bytes.subarray(reader.offset));
  while (at.next() && at.op !== Op.end);
  return reader.take(at.offset);
}

function readElementSegment(reader: Reader): ElementSegment {
  const flags = reader.u32();
  const mode = flags & 3;
  const table = mode === 2 ? reader.u32() : 0;
  const offset = mode & 1 ? undefined : readExpression(reader);
  const typeByte = mode === 0 ? Type.funcref : reader.byte();
  if (flags & 4) {
    return { mode, table, offset, type: valueType(typeByte), items: reader.vector(() => readExpression(reader)) };
  }
  return { mode, table, offset, type: Type.funcref, items: reader.vector(() => reader.u32()) };
}

function readCodeSection(module: Module, reader: Reader): void {
  // A few bytes can declare 50,000 locals, but each one that is used takes bytes of its own.
  let localsLeft = SPARE_LOCALS + reader.bytes.length;
  reader.u32();
  for (const func of definedFunctions(module)) {
    readCode(func, new Reader(reader.sized()));
    localsLeft -= func.locals.length + module.types[func.type].params.length;
    if (localsLeft < 0) throw new WakefdError("EFBIG", "the module declares far more locals than it can use");
  }
}

function readCode(func: Func, reader: Reader): void {
  reader.vector(() => {
    const count = reader.u32();
    const type = valueType(reader.byte());
    for (let index = 0; index < count; index++) func.locals.push(type);
  });
  func.body = reader.rest();
}

/** Engines do not validate this section, and ignore it from the first fault on. So do we. */
function readNames(module: Module, reader: Reader): void {
  try {
    while (!reader.done) {
      const id = reader.byte();
      const names = new Reader(reader.sized());
      if (id !== FUNCTION_NAMES) continue;
      names.vector(() => {
        const func = module.functions[names.u32()];
        const name = names.name();
        if (func) func.name = name;
      });
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}
