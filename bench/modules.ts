/** Builds what the benchmark runs. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { commands, runLLVM, type Tree } from "@yowasp/clang";
import binaryen from "binaryen";
import { loadProgram } from "../host/toolchain/load-program.js";
import type { Modules } from "./engine.js";

type Bytes = Uint8Array<ArrayBuffer>;

export const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const textOf = (name: string): string => readFileSync(pathOf(name), "utf8");

/** With default flags, as `wakefd run` builds it. */
export async function buildGuest(name: string): Promise<Bytes> {
  return (await loadProgram(pathOf(name))) as Bytes;
}

/** With the same compiler and nothing of wakefd. */
export async function buildPlain(name: string, flags: readonly string[] = []): Promise<Bytes> {
  const files = { "main.c": textOf(name), "measure.h": textOf("programs/measure.h") };
  // Only this entry point can load the compiler without reporting its progress.
  await runLLVM(["clang", "--version"], {}, { fetchProgress() {}, stdout() {} });
  const tree = await commands.clang(["-O2", ...flags, "main.c", "-o", "main.wasm"], files);
  return (tree as Tree)["main.wasm"] as Bytes;
}

function finish(module: binaryen.Module, passes: string[] = []): Bytes {
  binaryen.setOptimizeLevel(2);
  binaryen.setShrinkLevel(0);
  module.runPasses(passes);
  module.optimize();
  return module.emitBinary() as Bytes;
}

export async function buildModules(): Promise<Modules> {
  const floorGuest = await buildPlain("floor/guest.c", ["-nostdlib", "-Wl,--no-entry,--import-memory"]);
  return {
    calls: await buildGuest("programs/calls.c"),
    scale: await buildGuest("programs/scale.c"),
    compute: await buildGuest("programs/compute.c"),
    lateness: await buildGuest("programs/lateness.c"),
    // With the `printf` that guests get, which handles long double.
    plainCompute: await buildPlain("programs/compute.c", ["-lc-printscan-long-double"]),
    floorGuest: finish(binaryen.readBinary(floorGuest), ["asyncify"]),
    floorKernel: finish(binaryen.parseText(textOf("floor/kernel.wat"))),
    floorAccessor: finish(binaryen.parseText(textOf("floor/accessor.wat"))),
  };
}
