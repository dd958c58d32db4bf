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

function compilerFor(program: Program): string {
  return program.path.endsWith(".cpp") ? "g++" : "gcc";
}

export function canRunNatively(program: Program): boolean {
  if (process.platform !== "linux" || !program.native) return false;
  const compiler = compilerFor(program);
  if (!installed.has(compiler)) installed.set(compiler, spawnSync(compiler, ["--version"]).status === 0);
  return installed.get(compiler) === true;
}

/** Compiles a program and runs it on the machine's kernel, in a session and a scratch folder of its own. */
export async function runNatively(program: Program): Promise<Outcome> {
  const forbidden = TOUCHES_MACHINE.exec(await readFile(program.path, "utf8"));
  if (forbidden) throw new Error(`${program.name} calls ${forbidden[0]} and needs a "wakefd only:" comment`);
  const scratch = await mkdtemp(join(tmpdir(), "wakefd-native-"));
  try {
    const executable = join(scratch, "program");
    const cwd = join(scratch, "work");
    await mkdir(cwd);
    await promisify(execFile)(compilerFor(program), ["-w", "-pthread", program.path, "-o", executable, "-lm", "-lrt"]);
    return await runInSession(executable, cwd);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function runInSession(executable: string, cwd: string): Promise<Outcome> {
  const child = spawn(executable, { cwd, env: {}, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const killGroup = () => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has no member left.
    }
  };
  const timer = setTimeout(killGroup, TIME_LIMIT_MS);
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
