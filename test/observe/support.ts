import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import type { KernelOptions } from "../../host/runtime/api.js";
import type { SpawnedChild } from "../../host/runtime/child.js";
import type { RunningKernel } from "../../host/runtime/kernel.js";
import { compile } from "../support/compile.js";
import { outcomeOf, testKernel } from "../support/kernel.js";
import type { Outcome } from "../support/programs.js";

const SOURCE = "test/observe/programs/scenes.c";
let scenes: Promise<Uint8Array> | undefined;

/** Starts one of the programs in scenes.c. */
export async function startScene(kernel: RunningKernel, ...args: string[]): Promise<SpawnedChild> {
  scenes ??= compile(SOURCE);
  return kernel.spawn(await scenes, { args: ["scenes", ...args] });
}

export async function runScene(options: KernelOptions, ...args: string[]): Promise<Outcome> {
  return outcomeOf(await startScene(await testKernel(options), ...args));
}

export interface Command {
  readonly process: ChildProcessWithoutNullStreams;
  /** Resolves once its output or its errors match. */
  shows(pattern: RegExp): Promise<void>;
  readonly ended: Promise<{ stdout: string; stderr: string; code: number | null }>;
}

/** For a file of tests that run scenes with `wakefd run`. */
export function useCli(): (options: string[], ...args: string[]) => Command {
  const folder = mkdtempSync(join(tmpdir(), "wakefd-scenes-"));
  const program = join(folder, "scenes");
  beforeAll(async () => writeFileSync(`${program}.wasm`, await compile(SOURCE)));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (options, ...args) => {
    const child = spawn(process.execPath, ["dist/cli.js", "run", ...options, `${program}.wasm`, ...args]);
    onTestFinished(() => void child.kill("SIGKILL"));
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].on("data", (chunk) => {
        output[name] += chunk;
        child.emit("output");
      });
    }
    return {
      process: child,
      async shows(pattern) {
        while (!pattern.test(output.stdout + output.stderr)) await once(child, "output");
      },
      ended: once(child, "close").then(([code]) => ({ ...output, code })),
    };
  };
}
