/** Runs clang and wasm-ld on this machine's files: the WebAssembly build from npm, or the one WAKEFD_CLANG names. */
import { execFile } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { WakefdError } from "../errors.js";
import { withBaselineCompiler } from "./baseline.js";
import { TARGET } from "./commands.js";
import { clangPackageFile, sysrootFolder } from "./installation.js";
import { type Outcome, runTool } from "./tool-wasi.js";

export interface Llvm {
  /** Differs between compilers whose output may differ. */
  readonly identity: string;
  /** Takes one step: the WebAssembly build cannot start a process for a second. */
  clang(args: readonly string[], stdin?: Uint8Array): Promise<Outcome>;
  /** Paths must be absolute. */
  link(args: readonly string[], output: string): Promise<Outcome>;
}

export function chooseLlvm(): Llvm {
  return process.env.WAKEFD_CLANG ? nativeLlvm(process.env.WAKEFD_CLANG) : packagedLlvm;
}

/** Functions are compiled as they are first used, so later runs are much faster than the first. */
let packagedModule: WebAssembly.Module | undefined;

async function runPackaged(args: readonly string[], stdin?: Uint8Array): Promise<Outcome> {
  return withBaselineCompiler(() => {
    packagedModule ??= new WebAssembly.Module(readFileSync(clangPackageFile("llvm.core.wasm")));
    return runTool(packagedModule, ["llvm", ...args], stdin);
  });
}

const packagedLlvm: Llvm = {
  identity: "packaged",
  clang: (args, stdin) =>
    runPackaged(["clang", "-working-directory", process.cwd(), "-resource-dir", sysrootFolder(), ...args], stdin),
  link: (args, output) => runPackaged(["wasm-ld", ...args, "-o", output]),
};

function nativeLlvm(command: string): Llvm {
  const folders = /[/\\]/.test(command) ? [""] : (process.env.PATH ?? "").split(delimiter);
  const path = folders.map((folder) => join(folder, command)).find(existsSync) ?? command;
  const file = statSync(path, { throwIfNoEntry: false });

  const clang: Llvm["clang"] = (args, stdin) =>
    new Promise((resolve, reject) => {
      const child = execFile(command, args, { encoding: "buffer", maxBuffer: Infinity }, (error, stdout, stderr) => {
        if (typeof error?.code !== "string") resolve({ succeeded: !error, stdout, stderr: stderr.toString() });
        else reject(new WakefdError(error.code, `cannot run ${command}, which WAKEFD_CLANG names: ${error.code}`));
      });
      // A compiler that stops reading says why itself.
      child.stdin?.on("error", () => {}).end(stdin);
    });
  return {
    identity: `${path} ${file?.size} ${file?.mtimeMs}`,
    clang,
    link: (args, output) =>
      clang([`--target=${TARGET}`, "-nostdlib", "-o", output, ...args.flatMap((arg) => ["-Xlinker", arg])]),
  };
}
