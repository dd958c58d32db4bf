import { HAS_SAFEPOINTS, PREPARED_SECTION, PREPARED_VERSION, SCRATCH_PAGES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import { findCustomSection, hasWasmMagic } from "../wasm/sections.js";

/** The bytes of a module, or a compiled module that has been prepared. */
export type ProgramSource = BufferSource | WebAssembly.Module;

/** A compiled, prepared module. */
export interface Program {
  readonly module: WebAssembly.Module;
  readonly imports: readonly WebAssembly.ModuleImportDescriptor[];
  /** The names of its exported functions. */
  readonly entries: readonly string[];
  readonly hasSafepoints: boolean;
  readonly initialPages: number;
  readonly maximumPages: number;
}

const MARK_BYTES = 16;
const PREPARED_EXPORTS = ["unwind", "unwound", "rewind", "rewound", "set_fuel"].map((name) => `wakefd.${name}`);

function notRunnable(reason: string, cause?: unknown): WakefdError {
  return new WakefdError("ENOEXEC", reason, { cause });
}

export function bytesOf(source: BufferSource): Uint8Array {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  throw new WakefdError("EINVAL", "a program must be the bytes of a module, or a WebAssembly.Module");
}

/** Compiles a program, and prepares it first if need be. */
export async function compileProgram(source: ProgramSource): Promise<Program> {
  if (source instanceof WebAssembly.Module) return describe(source);
  let bytes = bytesOf(source);
  if (!hasWasmMagic(bytes)) throw notRunnable("the program is not a WebAssembly module");
  if (!findCustomSection(bytes, PREPARED_SECTION)) bytes = await (await import("../prepare/prepare.js")).prepare(bytes);
  const module = await WebAssembly.compile(bytes as Uint8Array<ArrayBuffer>).catch((cause: Error) => {
    throw notRunnable(`the module is not valid: ${cause.message}`, cause);
  });
  return describe(module);
}

function describe(module: WebAssembly.Module): Program {
  const [section] = WebAssembly.Module.customSections(module, PREPARED_SECTION);
  if (!section) throw notRunnable("a compiled module must have been prepared: pass its bytes, or run `wakefd prepare`");
  const word = (index: number): number => new DataView(section).getUint32(index * 4, true);
  if (section.byteLength >= 4 && word(0) > PREPARED_VERSION) {
    throw notRunnable(`the module has prepared format ${word(0)}, and this wakefd reads up to ${PREPARED_VERSION}`);
  }
  const entries = WebAssembly.Module.exports(module).flatMap(({ name, kind }) => (kind === "function" ? [name] : []));
  const hasMark = section.byteLength >= MARK_BYTES && word(0) && word(2) >= SCRATCH_PAGES && word(3) >= word(2);
  if (!hasMark || !PREPARED_EXPORTS.every((name) => entries.includes(name))) {
    throw notRunnable("the module is marked as prepared, but is not");
  }
  return {
    module,
    imports: WebAssembly.Module.imports(module),
    entries,
    hasSafepoints: (word(1) & HAS_SAFEPOINTS) !== 0,
    initialPages: word(2),
    maximumPages: word(3),
  };
}
