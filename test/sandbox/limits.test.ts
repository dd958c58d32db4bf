import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { errno } from "../../host/abi/errno.js";
import { createFileSystem } from "../../host/files/gateway.js";
import type { SpawnOptions } from "../../host/runtime/api.js";
import type { Limits } from "../../host/runtime/limits.js";
import { wat } from "../prepare/wat.js";
import { compile } from "../support/compile.js";
import { outcomeOf, testKernel } from "../support/kernel.js";
import { startBystander } from "./bystander.js";
import { forge } from "./forge.js";

const MIB = 2 ** 20;
const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

let greedy: Uint8Array<ArrayBuffer>;
beforeAll(async () => {
  greedy = (await compile(here("greedy.c"))) as Uint8Array<ArrayBuffer>;
});

async function outputOf(args: string[], options: SpawnOptions): Promise<string> {
  const kernel = await testKernel();
  const bystander = await startBystander(kernel);
  const { stdout, ...end } = await outcomeOf(await kernel.spawn(greedy, { ...options, args: ["greedy", ...args] }));
  await bystander.expectUnharmed();
  expect(end).toEqual({ stderr: "", code: 0, signal: null });
  return stdout;
}

const errnosOf = (output: string): string[] => output.match(/\w+$/gm) ?? [];

// The counts that are exact need no checks in the code, which take a while to add.
test.each<[string, Partial<Limits>, string]>([
  ["descriptors", { descriptors: 10 }, "7 EMFILE\n"],
  ["watches", { watches: 5 }, "5 ENOSPC\n"],
  ["timers", { timers: 5 }, "5 EAGAIN\n"],
  ["signals", { queuedSignals: 5 }, "5 EAGAIN\n"],
  ["threads", { threads: 5 }, "4 EAGAIN\n"],
  ["processes", { processes: 5 }, "4 EAGAIN\nok\n"],
  ["processes", { threads: 3 }, "2 EAGAIN\nok\n"],
  ["pipes", { bufferedBytes: MIB }, "16 ENOMEM\n"],
])("taking %s under %o ends in %j", async (kind, limits, expected) => {
  expect(await outputOf([kind], { limits, untrusted: false })).toBe(expected);
});

test.each<[string, Partial<Limits>, string, least: number, most: number]>([
  ["memory", { memory: 32 * MIB }, "ENOMEM", 16, 32],
  ["memory", { totalMemory: 32 * MIB }, "ENOMEM", 16, 32],
  ["threads", { memory: 16 * MIB }, "EAGAIN", 16, 128],
  ["processes", { totalMemory: 64 * MIB }, "EAGAIN\nok", 3, 20],
  ["processes", { kernelMemory: MIB / 4 }, "EAGAIN\nok", 10, 128],
  ["descriptors", { kernelMemory: MIB }, "ENOMEM", 5000, 32768],
  ["sockets", { bufferedBytes: MIB }, "ENOMEM", 8, 17],
  ["files", { fileBytes: MIB }, "ENOSPC", 14, 16],
])("taking %s under %o ends in %j", async (kind, limits, error, least, most) => {
  const output = await outputOf([kind], { limits, untrusted: "totalMemory" in limits });
  expect(output).toMatch(new RegExp(`^\\d+ ${error}\n$`));
  expect(Number.parseInt(output, 10)).toBeGreaterThanOrEqual(least);
  expect(Number.parseInt(output, 10)).toBeLessThanOrEqual(most);
});

test("ten thousand forks in a row leak nothing, in the kernel or from totalMemory", async () => {
  const limits = { processes: 2, totalMemory: 32 * MIB, kernelMemory: MIB / 4 };
  expect(await outputOf(["churn", "10000"], { limits })).toBe("10000\n");
});

test("a spawn's limits override its kernel's one by one", async () => {
  const kernel = await testKernel({ limits: { timers: 2, descriptors: 4 }, untrusted: false });
  const take = async (kind: string) =>
    (await outcomeOf(await kernel.spawn(greedy, { args: ["greedy", kind], limits: { timers: 3 } }))).stdout;
  expect([await take("timers"), await take("descriptors")]).toEqual(["3 EAGAIN\n", "1 EMFILE\n"]);
});

test("one program cannot see, signal or reach another", async () => {
  const kernel = await testKernel();
  const owner = await kernel.spawn(greedy, { args: ["greedy", "own"] });
  const ready = owner.stderr.getReader();
  await ready.read();
  ready.releaseLock();
  const { stdout } = await outcomeOf(await kernel.spawn(greedy, { args: ["greedy", "pry", `${owner.pid}`] }));
  expect(errnosOf(stdout).join(" "), stdout).toBe(
    "ESRCH ESRCH ESRCH ESRCH EPERM ESRCH EPERM ECHILD ESRCH EINVAL ECONNREFUSED ECONNREFUSED ENOENT ENOENT ENOENT ok",
  );
  await owner.stdin.close();
  expect((await outcomeOf(owner)).stdout).toBe("failed 0, signalled 0, clock moved 0\n");
});

describe("the allow-list", () => {
  const ALLOWED = ["ok", "EPERM", "EPERM", "EPERM"];
  const syscalls = ["write", "eventfd2", "execve"];

  test.each([true, false])("denies other calls, also after execve (untrusted: %s)", async (untrusted) => {
    const output = await outputOf(["try_calls", "/proc/self/exe"], { syscalls, untrusted });
    expect(errnosOf(output)).toEqual([...ALLOWED, ...ALLOWED]);
  });

  test("need not have fcntl for fchmod and fchown", async () => {
    const output = await outputOf(["change_file"], { syscalls: ["write", "openat", "fchmodat2", "fchownat"] });
    expect(errnosOf(output)).toEqual(["ok", "ok", "EBADF", "EBADF"]);
  });

  test("covers WASI", async () => {
    const module = wat(`
      (import "wasi_snapshot_preview1" "random_get" (func $random (param i32 i32) (result i32)))
      (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
      (memory 1) (func (export "_start") (call $exit (call $random (i32.const 8) (i32.const 8))))`);
    const kernel = await testKernel();
    const codeUnder = async (syscalls: string[]) => (await outcomeOf(await kernel.spawn(module, { syscalls }))).code;
    expect([await codeUnder([]), await codeUnder(["getrandom"]), await codeUnder(["random_get"])]).toEqual([63, 0, 0]);
  });

  test("refuses a name that is no call", async () => {
    const spawned = (await testKernel()).spawn(greedy, { syscalls: ["reed"] });
    await expect(spawned).rejects.toMatchObject({ code: "EINVAL", message: expect.stringContaining('"reed"') });
  });
});

test("a file that a trusted program has run is still checked for an untrusted one", async () => {
  const fileSystem = await createFileSystem();
  const spinsOnce = forge(`(func (export "_start") (local $left i32) (local.set $left (i32.const 200000000))
    (loop $again (br_if $again (local.tee $left (i32.sub (local.get $left) (i32.const 1))))))`);
  fileSystem.writeFile("/spin", spinsOnce, { mode: 0o755 });
  const kernel = await testKernel({ fileSystem });
  const args = ["greedy", "try_calls", "/spin"];
  expect(await outcomeOf(await kernel.spawn(greedy, { args }))).toMatchObject({ code: 0 });
  const confined = await kernel.spawn(greedy, { args, limits: { stallTime: 10 } });
  await outcomeOf(confined);
  expect((await confined.exited).reason).toMatch(/stallTime/);
});

test("an untrusted program cannot run a file of its own making", async () => {
  const module = wat(`
    (import "wakefd_v1" "openat" (func $openat (param i32 i32 i32 i32) (result i32)))
    (import "wakefd_v1" "execve" (func $execve (param i32 i32 i32) (result i32)))
    (import "wakefd_v1" "exit_group" (func $exit (param i32) (result i32)))
    (memory 1) (data (i32.const 8) "/made")
    (func (export "_start")
      (drop (call $openat (i32.const -100) (i32.const 8) (i32.const ${0o101}) (i32.const ${0o777})))
      (drop (call $exit (i32.sub (i32.const 0) (call $execve (i32.const 8) (i32.const 0) (i32.const 0))))))`);
  const kernel = await testKernel();
  const errnoIf = async (untrusted: boolean) => (await outcomeOf(await kernel.spawn(module, { untrusted }))).code;
  expect([await errnoIf(true), await errnoIf(false)]).toEqual([errno.EACCES, errno.ENOEXEC]);
});

describe("wakefd run", () => {
  const folder = mkdtempSync(join(tmpdir(), "wakefd-limits-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  function run(module: Uint8Array, options: string, args = "", prefix = "") {
    writeFileSync(join(folder, "program.wasm"), module);
    const command = `${prefix} exec "$0" "$1" run ${options} program.wasm ${args}`;
    return spawnSync("sh", ["-c", command, process.execPath, here("../../dist/cli.js")], {
      cwd: folder,
      encoding: "utf8",
    });
  }

  test("--timeout ends a false mark", () => {
    expect(run(forge(`(func (export "_start") (loop $again (br $again)))`), "--timeout 50ms")).toMatchObject({
      status: 137,
      stderr: "wakefd: killed: the wallTime limit of 50 ms was reached\n",
    });
  });

  test("--memory and --syscalls apply", () => {
    expect(run(greedy, "--memory 32M --syscalls write", "memory").stdout).toMatch(/^[123]\d ENOMEM\n$/);
  });

  // V8 reserves 8 to 10 GB of addresses for each memory, so this leaves room for a few.
  test.runIf(process.platform === "linux")("past the engine's own limit, fork fails and the parent goes on", () => {
    const { stdout, status } = run(greedy, "", "processes", `ulimit -v ${128 * MIB};`);
    expect({ stdout, status }).toEqual({ stdout: expect.stringMatching(/^\d\d? EAGAIN\nok\n$/), status: 0 });
  });
});
