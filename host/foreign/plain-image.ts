/** A module that runs as it is. Its stack cannot be put away, so it has one thread and cannot fork. */
import { errno } from "../abi/errno.js";
import { ABI_MODULE, PREPARED_SECTION, WASI_MODULE } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import { Family, Image } from "../runtime/image.js";
import type { ImageSlots } from "../runtime/image-slots.js";
import { linkProgram } from "../runtime/link.js";
import type { Machine } from "../runtime/machine.js";
import { MemoryView } from "../runtime/memory-view.js";
import type { Program } from "../runtime/program.js";

const NEEDS_PREPARING = ["fork", "vfork", "execve", "thread_create", "context_save"];

/** To the scheduler the thread always looks parked: its real stack is the caller's, or the engine's. */
const STAND_INS = { "wakefd.unwound": () => 4, "wakefd.rewind": () => {} };

export function isPrepared(module: WebAssembly.Module): boolean {
  return WebAssembly.Module.customSections(module, PREPARED_SECTION).length > 0;
}

export function describePlain(module: WebAssembly.Module): Program {
  const entries = WebAssembly.Module.exports(module).flatMap(({ name, kind }) => (kind === "function" ? [name] : []));
  const imports = WebAssembly.Module.imports(module);
  return { module, imports, entries, hasSafepoints: false, initialPages: 0, maximumPages: 0 };
}

export function needsPreparing({ module, imports }: Program): boolean {
  const showsMemory = [...imports, ...WebAssembly.Module.exports(module)].some(({ kind }) => kind === "memory");
  return !showsMemory || imports.some(({ module, name }) => module === ABI_MODULE && NEEDS_PREPARING.includes(name));
}

/** The kernel's calls, each through `wrap`, with the application's own imports. */
export function linkPlain(
  { kernel, observer }: Machine,
  program: Program,
  own: WebAssembly.Imports,
  wrap: (call: (...args: unknown[]) => unknown) => unknown,
): WebAssembly.Imports {
  const given = new Map(Object.entries(own).map(([module, values]) => [module, new Map(Object.entries(values))]));
  // A loader adds imports of its own.
  const ours = program.imports.filter(({ module, name }) => isKernelModule(module) && !given.get(module)?.has(name));
  const linked = linkProgram({ ...program, imports: ours }, observer?.exports ?? kernel);
  const imports = Object.fromEntries(Object.entries(own).map(([module, values]) => [module, { ...values }]));
  for (const { module, name } of ours) {
    const call = linked[module][name] as (...args: unknown[]) => unknown;
    imports[module] ??= {};
    imports[module][name] = (
      NEEDS_PREPARING.includes(name) ? () => -errno.ENOSYS : wrap(call)
    ) as WebAssembly.ImportValue;
  }
  return imports;
}

function isKernelModule(module: string): boolean {
  return module === ABI_MODULE || module === WASI_MODULE;
}

class PlainFamily extends Family {
  readonly #slots: ImageSlots;

  constructor(slots: ImageSlots, program: Program) {
    super(slots, program, {}, 0);
    this.#slots = slots;
  }

  override get traits(): [flags: number, hiddenPages: number, lowestAddress: number] {
    return [0, 0, super.traits[2]];
  }

  override retire(image: Image): void {
    this.#slots.remove(image.slot);
  }
}

/** `suspend` is called to park the thread, and returns when it has the processor again. */
export function createPlainImage(
  { slots }: Machine,
  program: Program,
  values: readonly unknown[],
  suspend: unknown,
): Image {
  const memory = values.find((value) => value instanceof WebAssembly.Memory);
  if (!memory) throw new WakefdError("ENOEXEC", "the module does not export its memory: pass its bytes instead");
  const view = new MemoryView(memory);
  return new Image(new PlainFamily(slots, program), view, STAND_INS, slots.add(view, {}, suspend));
}
