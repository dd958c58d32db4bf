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

export const kernel: Step = {
  name: "kernel",
  variant: profile,
  inputs: ["assembly", "asconfig.json", "host/abi", "scripts/build/kernel.ts", "scripts/build/kernel-entries.ts"],
  outputs: ["dist/kernel.wasm", "dist/accessor.wasm"],
  async run() {
    writeOutput(ENTRIES, kernelEntries());
    await compileAssemblyScript(ENTRIES, "dist/kernel.wasm", ["--exportTable", ...PROFILES[profile]]);
    await compileAssemblyScript("assembly/guest/accessor.ts", "dist/accessor.wasm", [
      "--importMemory",
      "--noExportMemory",
    ]);
  },
};
