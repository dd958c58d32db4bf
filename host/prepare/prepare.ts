import { HAS_SAFEPOINTS, PREPARED_SECTION, PREPARED_VERSION, SCRATCH_PAGES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import { decode, validate } from "../wasm/decode.js";
import { encode } from "../wasm/encode.js";
import { addExport, Kind, type Module } from "../wasm/module.js";
import { findCustomSection } from "../wasm/sections.js";
import { words } from "../wasm/writer.js";
import { callbacksOf, takeAtomicFunctions } from "./atomic-section.js";
import { hideScratchArea, importMemory } from "./memory.js";
import { addSafepoints, exportFuelSetter } from "./safepoints.js";
import { checkStackLimit } from "./stack-limit.js";
import { makeUnwindable } from "./unwind/unwind.js";
import { defineUntypedCall } from "./untyped-call.js";

export interface PrepareOptions {
  /** Whether to add safepoints, without which a loop that makes no call cannot be interrupted. Default: true. */
  preempt?: boolean;
}

/** Rewrites a module into the format of docs/prepared-format.md. One that is already prepared is returned as it is. */
export async function prepare(bytes: Uint8Array, { preempt = true }: PrepareOptions = {}): Promise<Uint8Array> {
  await validate(bytes);
  if (findCustomSection(bytes, PREPARED_SECTION)) return bytes;
  if (findCustomSection(bytes, "linking")) {
    throw new WakefdError("ENOEXEC", "an object file, not a program: link it with `wakefd cc`");
  }

  const module = decode(bytes);
  const ownGlobals = module.globals.length;
  const atomic = takeAtomicFunctions(module);
  const callbacks = callbacksOf(module, atomic);
  const { initial, maximum } = importMemory(module, SCRATCH_PAGES);
  deferStart(module);
  defineUntypedCall(module);
  const fuel = preempt
    ? addSafepoints(module, { importName: "safepoint", thenCall: "__wakefd_deliver", atomic, callbacks })
    : undefined;
  // What follows adds code that must have no safepoint.
  exportFuelSetter(module, "wakefd.set_fuel", fuel);
  checkStackLimit(module);
  hideScratchArea(module);
  makeUnwindable(module, ownGlobals);

  const mark = words([PREPARED_VERSION, preempt ? HAS_SAFEPOINTS : 0, initial, maximum]);
  module.custom.push({ name: PREPARED_SECTION, contents: mark });
  const prepared = encode(module);
  // A function that was near one of the engine's limits may now be past it.
  await validate(prepared, "the module cannot be prepared");
  return prepared;
}

/** Turns the start function into the export `wakefd.start`, so that instantiating runs none of the module's code. */
export function deferStart(module: Module): void {
  if (module.start !== undefined) addExport(module, "wakefd.start", Kind.function, module.start);
  module.start = undefined;
}
