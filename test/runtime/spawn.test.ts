import { createHook } from "node:async_hooks";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { compile } from "../support/compile.js";
import { outcomeOf, run, testKernel } from "../support/kernel.js";

let guest: Uint8Array;
beforeAll(async () => {
  guest = await compile(fileURLToPath(new URL("guest.c", import.meta.url)));
});

const start = async (job: string, options = {}) =>
  (await testKernel()).spawn(guest, { args: ["guest", ...job.split(" ")], ...options });
const finish = async (job: string, options = {}) => outcomeOf(await start(job, options));
const turns = async (count: number) => {
  for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
};

describe("a child", () => {
  test("gets its arguments and environment", async () => {
    const { stdout } = await run(guest, { args: ["näme", "show", ""], env: { A: "1=2", UNSET: undefined } });
    expect(stdout).toBe("näme\nshow\n\nA=1=2\n");
  });

  test("reports its exit code", async () => {
    expect(await (await start("exit 300")).exited).toEqual({ code: 44, signal: null });
  });

  test("answers each piece of input as it comes", async () => {
    const child = await start("echo");
    const [input, output] = [child.stdin.getWriter(), child.stdout.getReader()];
    for (const byte of [1, 2, 3]) {
      await input.write(Uint8Array.of(byte));
      expect((await output.read()).value).toEqual(Uint8Array.of(byte));
    }
    await input.close();
    expect((await output.read()).done).toBe(true);
  });

  test("that is blocked gives the event loop nothing to do", async () => {
    const child = await start("echo");
    await turns(20);
    let scheduled = 0;
    const init = (_: number, type: string) => {
      if (type !== "PROMISE") scheduled++;
    };
    const hook = createHook({ init }).enable();
    await setTimeout(200);
    hook.disable();
    // The test's own timer, and whatever the runner has to say.
    expect(scheduled).toBeLessThan(10);
    await child.stdin.close();
    await child.finished;
  });

  test("is held back by a reader that does not read, and loses nothing", async () => {
    const child = await start("flood");
    let hasExited = false;
    void child.exited.then(() => {
      hasExited = true;
    });
    await turns(50);
    expect(hasExited).toBe(false);
    const { stdout, stderr } = await outcomeOf(child);
    expect([stdout.length, stderr]).toEqual([2 ** 20, "written"]);
  });

  test("keeps its output for a reader that comes after its exit", async () => {
    const child = await start("show");
    await child.finished;
    expect(await text(child.stdout)).toBe("guest\nshow\n");
  });

  test("gets SIGPIPE when its output is cancelled", async () => {
    const child = await start("flood");
    await child.stdout.cancel();
    expect(await child.exited).toEqual({ code: null, signal: "SIGPIPE" });
  });

  test("refuses input once it has ended", async () => {
    const child = await start("exit 0");
    await child.finished;
    await expect(child.stdin.getWriter().write(Uint8Array.of(1))).rejects.toMatchObject({ code: "EPIPE" });
    expect(child.kill()).toBe(false);
  });

  test("sees a terminal only where it is given one", async () => {
    expect((await finish("terminal")).stdout).toBe("000\n");
    expect((await finish("terminal", { terminal: { rows: 1, columns: 1, descriptors: [1] } })).stdout).toBe("010\n");
  });

  test.each([
    ["SIGUSR2", { code: 12, signal: null }],
    ["SIGKILL", { code: null, signal: "SIGKILL" }],
    ["SIGRTMIN+1", { code: null, signal: "SIGRTMIN+1" }],
  ])("that spins leaves the event loop free, and gets %s", async (signal, status) => {
    const child = await start("spin");
    await child.stdout.getReader().read();
    await turns(5);
    expect(() => child.kill("SIGNOPE")).toThrow("SIGNOPE is not a signal");
    expect(child.kill(signal)).toBe(true);
    expect(await child.exited).toEqual(status);
  });

  test("that traps dies of a signal, with its function's name", async () => {
    const crashes = [];
    const child = await start("crash", { onCrash: (crash) => crashes.push(crash) });
    expect(await child.exited).toMatchObject({ signal: "SIGFPE", reason: expect.stringContaining("divide_by_zero") });
    expect(crashes.map(({ pid, stack }) => [pid, stack[0]])).toEqual([[child.pid, "divide_by_zero"]]);
  });

  test("execs what the host has registered, and survives an exec that fails", async () => {
    const programs = { "/bin/good": guest, "/bin/bad": Uint8Array.of(1, 2, 3) };
    expect((await finish("exec /bin/good show", { programs })).stdout).toBe("/bin/good\nshow\n");
    expect((await finish("exec /bin/bad", { programs })).stdout).toBe("Exec format error\n");
    expect((await finish("exec /bin/none", { programs })).stdout).toBe("No such file or directory\n");
  });
});

test.each(["pipes", "streams", "datagrams"])("drained %s do not use up bufferedBytes", async (kind) => {
  const limits = { bufferedBytes: 2 ** 20 };
  expect(await finish(`drain ${kind}`, { limits, untrusted: false })).toMatchObject({ code: 0 });
});

// The virtual clock moves 100 us each time that the kernel looks whether the host is due.
test.each(["setgroups", "execve", "kill", "clock_settime"])(
  "a long %s counts towards the end of a turn",
  async (call) => {
    const kernel = await testKernel({ clock: "virtual" });
    const { stdout } = await outcomeOf(await kernel.spawn(guest, { args: ["guest", "toil", call] }));
    expect(Number(stdout)).toBeGreaterThanOrEqual(19 * 100);
  },
);

describe("nothing leaks after", () => {
  test("an exit with a timer armed", async () => {
    expect(await finish("alarm")).toMatchObject({ code: 0 });
  });

  test("10,000 forks in a row", async () => {
    expect(await finish("fork 10000")).toMatchObject({ stdout: "5000\n", code: 0 });
  });

  test("10,000 live threads", async () => {
    expect(await finish("threads 10000")).toMatchObject({ code: 0 });
  });

  test.each([
    ["processes", { processes: 5 }, /^4 Resource temporarily unavailable/],
    ["descriptors", { descriptors: 20 }, /^16 Too many open files/],
    ["watches", { watches: 7 }, /^7 No space left/],
    ["descriptors", { kernelMemory: 2 ** 20 }, /^\d{4,5} Cannot allocate memory/],
  ])("running out of %s under %o", async (what, limits, message) => {
    expect((await finish(`exhaust ${what}`, { limits })).stdout).toMatch(message);
  });
});

describe("spawn names the cause of", () => {
  test.each([
    ["bytes that are no module", () => [new TextEncoder().encode("#!/bin/sh")], /not a WebAssembly module/],
    ["a wrong type", () => ["prog.wasm"], /bytes of a module/],
    ["an unknown limit", () => [guest, { limits: { colour: 1 } }], /no limit named colour/],
    ["too little memory", () => [guest, { limits: { memory: 65536 } }], /memory limit/],
    ["too few descriptors", () => [guest, { limits: { descriptors: 2 } }], /standard streams/],
    ["a NUL in an argument", () => [guest, { args: ["a\0b"] }], /NUL/],
  ])("%s", async (_, args, message) => {
    await expect((await testKernel()).spawn(...args())).rejects.toThrow(message);
  });

  test("a newer prepared format", async () => {
    const newer = Buffer.from(guest);
    newer.writeUInt32LE(2, newer.lastIndexOf("wakefd.prepared") + "wakefd.prepared".length);
    await expect((await testKernel()).spawn(newer)).rejects.toThrow(/prepared format 2/);
  });
});

test("disposing of a kernel ends its processes and refuses new ones", async () => {
  const kernel = await testKernel();
  const child = await kernel.spawn(guest, { args: ["guest", "spin"] });
  const output = text(child.stdout);
  await turns(20);
  kernel.dispose();
  expect(await child.exited).toEqual({ code: null, signal: "SIGKILL", reason: "the kernel was disposed of" });
  expect(["", "spinning\n"]).toContain(await output);
  await expect(kernel.spawn(guest)).rejects.toMatchObject({ code: "ERR_DISPOSED" });
});

test("a job for a pool of blocked readers wakes one of them", async () => {
  let sleeps = 0;
  const kernel = await testKernel({
    clock: "virtual",
    trace(event) {
      if (event.type === "sleep" && event.call === "read") sleeps++;
    },
  });
  expect(await outcomeOf(await kernel.spawn(guest, { args: ["guest", "pool", "50"] }))).toMatchObject({ code: 0 });
  expect(sleeps).toBe(50);
});
