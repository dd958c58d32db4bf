import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { kernelEntries } from "./kernel-entries.js";
import { type Step, writeOutput } from "./step.js";

const ENTRIES = "build/kernel.ts";

/** WAKEFD_KERNEL picks one. `debug` builds in a fraction of the time; both it and `profile` keep function names. */
const PROFILES: Record<string, readonly string[]> = {
  release: [],
  profile: ["--debug"],
  debug: ["--debug", "--target", "checked"],
};
const profile = process.env.WAKEFD_KERNEL ?? "release";

/** Compiles AssemblyScript with the options of asconfig.json, in a process of its own so that other steps can run. */
export async function compileAssemblyScript(
  entry: string,
  output: string,
  flags: readonly string[] = [],
): Promise<void> {
  const args = ["node_modules/assemblyscript/bin/asc.js", entry, "--outFile", output, ...flags];
  const diagnostics = await promisify(execFile)(process.execPath, args, { maxBuffer: Infinity }).then(
    ({ stderr }) => stderr,
    (error) => error.stderr || error.message,
  );
  if (diagnostics) throw new Error(`${entry} did not compile cleanly\n${diagnostics}`);
}

/** Gives the most called functions the shortest indexes, which AssemblyScript's own passes do not. */
async function reorderFunctions(path: string): Promise<void> {
  const features = ["simd", "bulk-memory", "sign-ext", "nontrapping-float-to-int"].map((name) => `--enable-${name}`);
  const args = ["node_modules/binaryen/bin/wasm-opt", ...features, "--reorder-functions", path, "-o", path];
  await promisify(execFile)(process.execPath, args);
}

export const kernel: Step = {
  name: "kernel",
  variant: profile,
  inputs: ["assembly", "asconfig.json", "host/abi", "scripts/build/kernel.ts", "scripts/build/kernel-entries.ts"],
  outputs: ["dist/kernel.wasm", "dist/accessor.wasm"],
  async run() {
    writeOutput(ENTRIES, kernelEntries());
    await compileAssemblyScript(ENTRIES, "dist/kernel.wasm", ["--exportTable", ...PROFILES[profile]]);
    if (profile === "release") await reorderFunctions("dist/kernel.wasm");
    await compileAssemblyScript("assembly/guest/accessor.ts", "dist/accessor.wasm", [
      "--importMemory",
      "--noExportMemory",
    ]);
  },
};
