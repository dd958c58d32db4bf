import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** One part of the build. Paths are relative to the project's root, which is the working directory. */
export interface Step {
  readonly name: string;
  /** Files and folders whose contents decide the outputs. */
  readonly inputs: readonly string[];
  /** Anything else that decides them. */
  readonly variant?: string;
  readonly outputs: readonly string[];
  run(): Promise<void> | void;
}

export function filesUnder(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

export function writeOutput(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
}

/** Runs the step unless its inputs are what they were when it last succeeded. */
export async function runIfStale(step: Step): Promise<void> {
  const hash = createHash("sha256").update(step.variant ?? "");
  for (const file of step.inputs.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  const stamp = join("build", "stamps", step.name);
  if ([stamp, ...step.outputs].every(existsSync) && readFileSync(stamp, "utf8") === digest) return;

  const start = performance.now();
  writeOutput(stamp, "");
  await step.run();
  writeOutput(stamp, digest);
  console.error(`built ${step.name} in ${((performance.now() - start) / 1000).toFixed(1)} s`);
}
