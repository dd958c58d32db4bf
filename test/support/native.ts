import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import type { Outcome, Program } from "./programs.js";

const TIME_LIMIT_MS = 45_000;

/** Calls that would reach beyond the test when it runs as root. */
const TOUCHES_MACHINE = /\b(clock_settime|settimeofday|adjtimex?|clock_adjtime)\s*\(|\bkill\s*\(\s*-1\s*,/;

const installed = new Map<string, boolean>();

function compilerFor(source: string): string {
  return source.endsWith(".cpp") ? "g++" : "gcc";
}

export function canBuildNatively(source: string): boolean {
  if (process.platform !== "linux") return false;
  const compiler = compilerFor(source);
  if (!installed.has(compiler)) installed.set(compiler, spawnSync(compiler, ["--version"]).status === 0);
  return installed.get(compiler) === true;
}

export function canRunNatively(program: Program): boolean {
  return program.native && canBuildNatively(program.path);
}

/** A program compiled for the machine's kernel. */
export interface NativeBuild {
  executable: string;
  /** Its working directory, which starts empty. */
  folder: string;
  /** Runs it in a session of its own. The limit is in milliseconds. */
  run(input?: string, options?: { timeLimit?: number }): Promise<Outcome>;
  remove(): Promise<void>;
}

export async function buildNatively(source: string, flags: readonly string[] = []): Promise<NativeBuild> {
  const forbidden = TOUCHES_MACHINE.exec(await readFile(source, "utf8"));
  if (forbidden) throw new Error(`${source} calls ${forbidden[0]} and needs a "wakefd only:" comment`);
  const scratch = await mkdtemp(join(tmpdir(), "wakefd-native-"));
  const executable = join(scratch, "program");
  const cwd = join(scratch, "work");
  const remove = () => rm(scratch, { recursive: true, force: true });
  try {
    await mkdir(cwd);
    await promisify(execFile)(compilerFor(source), [
      "-w",
      "-pthread",
      ...flags,
      source,
      "-o",
      executable,
      "-lm",
      "-lrt",
    ]);
  } catch (error) {
    await remove();
    throw error;
  }
  return {
    executable,
    folder: cwd,
    run: (input, options) => runInSession(executable, cwd, input, options?.timeLimit),
    remove,
  };
}

export async function runNatively(program: Program): Promise<Outcome> {
  const build = await buildNatively(program.path);
  return build.run().finally(build.remove);
}

async function runInSession(
  executable: string,
  cwd: string,
  input?: string,
  timeLimit = TIME_LIMIT_MS,
): Promise<Outcome> {
  const child = spawn(executable, { cwd, env: {}, detached: true });
  // A program that ends early shows in its outcome, not as a broken pipe.
  child.stdin.on("error", () => {}).end(input);
  const killGroup = () => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has no member left.
    }
  };
  const timer = setTimeout(killGroup, timeLimit);
  // A failed case can leave children that hold the output open.
  child.once("exit", killGroup);
  try {
    const [stdout, stderr, [code, signal]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "exit"),
    ]);
    return { stdout, stderr, code, signal };
  } finally {
    clearTimeout(timer);
  }
}
