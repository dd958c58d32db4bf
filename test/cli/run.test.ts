import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { compile } from "../support/compile.js";

const folder = mkdtempSync(join(tmpdir(), "wakefd-run-"));
const guest = join(folder, "guest.wasm");
beforeAll(async () => writeFileSync(guest, await compile("test/runtime/guest.c")));
afterAll(() => rmSync(folder, { recursive: true }));

const wakefd = (args: string[], input = "") =>
  spawnSync(process.execPath, ["dist/cli.js", ...args], { input, encoding: "utf8", maxBuffer: 2 ** 24 });

function file(name: string, contents: string | Uint8Array) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

test("the README's example runs", () => {
  const { stdout, status } = wakefd(["run", "examples/event-loop.c"], "hello\n");
  expect(stdout).toMatch(/stdin: {3}6 bytes\n(.*\n)*eventfd: 6\n/);
  expect(stdout).toContain("timerfd: tick");
  expect(status).toBe(0);
});

test("options end at the program, and the environment holds only what is given", () => {
  expect(wakefd(["run", "--env", "A=1", guest, "show", "--env"]).stdout).toBe(`${guest}\nshow\n--env\nA=1\n`);
});

test("input and output pass through whole", () => {
  const input = "0123456789".repeat(100_000);
  expect(wakefd(["run", guest, "echo"], input).stdout === input).toBe(true);
});

test("the status is the guest's, or 128 plus its signal", () => {
  expect(wakefd(["run", guest, "exit", "7"]).status).toBe(7);
  const { status, stderr } = wakefd(["run", guest, "crash"]);
  expect(status).toBe(136);
  expect(stderr).toMatch(/died of SIGFPE.*\n {4}at divide_by_zero/);
});

async function spinning() {
  const child = spawn(process.execPath, ["dist/cli.js", "run", guest, "spin"]);
  await once(child.stdout, "data");
  return child;
}

test.each([
  ["SIGUSR1", 138],
  ["SIGUSR2", 12],
  ["SIGHUP", 129],
  ["SIGQUIT", 131],
  ["SIGTERM", 143],
] as const)("%s is forwarded into a busy loop", async (signal, status) => {
  const child = await spinning();
  child.kill(signal);
  expect(await once(child, "exit")).toEqual([status, null]);
});

test("repeated Ctrl-C ends a guest that ignores it", async () => {
  const child = await spinning();
  const presses = setInterval(() => child.kill("SIGINT"), 100);
  child.stderr.resume();
  const [code, signal] = await once(child, "exit").finally(() => clearInterval(presses));
  // A further press can catch the command itself on its way out.
  expect([137, "SIGINT"]).toContain(code ?? signal);
});

// (module (import "env" "mystery" (func)) (memory 1) (func (export "_start")))
const UNKNOWN_IMPORT = Buffer.from(
  "0061736d01000000010401600000020f0103656e76076d7973746572790000030201000503010001070a01065f737461727400010a040102000b",
  "hex",
);

test.each([
  ["a missing file", () => ["run", join(folder, "none.c")], /none\.c/],
  ["a file that is not Wasm", () => ["run", file("text.wasm", "text")], /not a WebAssembly module/],
  ["an unknown import", () => ["run", file("import.wasm", UNKNOWN_IMPORT)], /env\.mystery/],
  ["a compile error", () => ["run", file("bad.c", "int main( {")], /bad\.c:1:.*error/],
  ["an unknown option", () => ["run", "--colour", guest], /--colour/],
  ["no program", () => ["run"], /no program/],
  ["an unknown command", () => ["walk"], /no command walk/],
])("%s gets a message that names it, and no stack trace", (_, args, message) => {
  const { status, stderr } = wakefd(args());
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\.js:\d+/);
  expect(status).toBe(1);
});

test("--help and --version", () => {
  expect(wakefd(["--version"]).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(wakefd(["run", "--help"]).stdout).toMatch(/^Usage: wakefd run/);
});
