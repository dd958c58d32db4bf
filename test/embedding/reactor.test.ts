import { expect, test } from "vitest";
import { wat } from "../prepare/wat.js";
import { testKernel } from "../support/kernel.js";
import { command, reactor } from "./guest.js";

async function load(use, options = {}) {
  const kernel = await testKernel();
  using input = kernel.eventfd();
  using output = kernel.eventfd();
  using plugin = await kernel.load(await reactor("reactor.c"), { descriptors: { 3: input, 4: output }, ...options });
  await use({ plugin, exports: plugin.exports, input, output });
}

test("start-up code runs once and may block; arguments and memory get through", () =>
  load(async ({ plugin, exports }) => {
    expect(await exports.constructions()).toBe(1);
    expect(await exports.add(2n ** 50n, 3)).toBe(2n ** 50n + 3n);
    plugin.memory.write(await exports.buffer(), "héllo\0");
    expect(await exports.length()).toBe(6);
    expect(plugin.memory.readString(await exports.buffer())).toBe("héllo");
    expect(() => plugin.memory.read(-8, 4)).toThrow(expect.objectContaining({ code: "EFAULT" }));
    expect(Object.keys(exports).filter((name) => /wakefd|_initialize/.test(name))).toEqual([]);
  }));

test("a call that blocks holds back the next", () =>
  load(async ({ exports, input }) => {
    const order = [];
    const calls = [exports.take(), exports.constructions()].map((call) => call.then((value) => order.push(value)));
    await new Promise((resolve) => setTimeout(resolve, 10));
    expect(order).toEqual([]);
    await input.write(42);
    await Promise.all(calls);
    expect(order).toEqual([42, 1]);
  }));

test("signals reach an idle reactor", () =>
  load(async ({ plugin, exports, input }) => {
    plugin.kill("SIGUSR1");
    expect(await input.read()).toBe(1n);
    plugin.kill("SIGSTOP");
    const count = exports.signal_count();
    expect(await Promise.race([count, new Promise((resolve) => setTimeout(resolve, 10, "stopped"))])).toBe("stopped");
    plugin.kill("SIGCONT");
    expect(await count).toBe(1);
    plugin.kill("SIGTERM");
    expect((await plugin.exited).signal).toBe("SIGTERM");
  }));

test("other threads run between calls, and leave the main thread's globals alone", () =>
  load(async ({ exports, input, output }) => {
    expect(await exports.start_echo()).toBe(0);
    await input.write(5);
    expect(await output.read()).toBe(6n);
    expect(await exports.thread_local_value()).toBe(7);
  }));

test("a call may fork", () => load(async ({ exports }) => expect(await exports.fork_and_wait()).toBe(0)));

test("arguments of the wrong type fail only their call", () =>
  load(async ({ exports }) => {
    await expect(exports.add(1, 2)).rejects.toMatchObject({ code: "EINVAL" });
    expect(await exports.add(1n, 2)).toBe(3n);
  }));

test.each([
  ["quit", /exited with code 3/],
  ["crash", /died of SIGILL/],
  ["spin", /died of SIGKILL/],
])("calls reject once %s has ended the reactor", (name, message) =>
  load(
    async ({ plugin, exports }) => {
      const reason = { code: "ERR_EXITED", message: expect.stringMatching(message) };
      expect(await Promise.allSettled([exports[name](3), exports.length()])).toMatchObject([{ reason }, { reason }]);
      await expect(exports.length()).rejects.toMatchObject(reason);
      expect(() => plugin.memory.read(1024, 1)).toThrow(expect.objectContaining({ code: "ESRCH" }));
    },
    { limits: name === "spin" ? { cpuTime: 300 } : {} },
  ),
);

test("a module with no memory, globals or start-up code answers a long queue of calls", async () => {
  const module = wat(`(func (export "next") (param i32) (result i32) (i32.add (local.get 0) (i32.const 1)))`);
  using plugin = await (await testKernel()).load(module);
  await new Promise((resolve) => setTimeout(resolve, 5));
  const numbers = Array.from({ length: 3000 }, (_, index) => index);
  expect(await Promise.all(numbers.map((number) => plugin.exports.next(number)))).toEqual(numbers.map((n) => n + 1));
});

test("load rejects if the start function traps, and spawn points to load", async () => {
  const kernel = await testKernel();
  await expect(kernel.load(wat("(func $fail unreachable) (start $fail)"))).rejects.toMatchObject({
    code: "ERR_EXITED",
  });
  await expect(kernel.spawn(await reactor("reactor.c"))).rejects.toThrow(/kernel\.load/);
});

test("an async import holds up only its own thread, and reaches the caller's memory", async () => {
  let release = () => {};
  const otherThreadRan = new Promise((resolve) => {
    release = resolve;
  });
  const host = {
    async look_up(key, value) {
      await otherThreadRan;
      this.memory.write(value, `${this.memory.readString(key)}=red\0`);
      return 2n ** 40n;
    },
    twice(value) {
      release();
      return 2 * value;
    },
  };
  const child = await (await testKernel()).spawn(await command("imports.c"), { imports: { host } });
  expect(await new Response(child.stdout).text()).toBe(`twice 2.5\ncolour=red ${2 ** 40}\n`);
  await child.finished;
});

test.each([
  ["throws", () => JSON.parse("{")],
  ["rejects", async () => JSON.parse("{")],
])("an import that %s aborts its caller", async (_how, look_up) => {
  const child = await (await testKernel()).spawn(await command("imports.c"), {
    imports: { host: { look_up, twice: () => 0 } },
  });
  expect(await child.exited).toMatchObject({ signal: "SIGABRT", reason: expect.stringMatching(/host.look_up failed/) });
});

test("a guest can be killed while an import waits", async () => {
  let answer = (_value) => {};
  const look_up = () => {
    queueMicrotask(() => child.kill("SIGKILL"));
    return new Promise((resolve) => {
      answer = resolve;
    });
  };
  const child = await (await testKernel()).spawn(await command("imports.c"), {
    imports: { host: { look_up, twice: () => 0 } },
  });
  expect((await child.exited).signal).toBe("SIGKILL");
  answer(1n);
});

test("only the imports that were given can be linked", async () => {
  const module = wat(`(import "host" "constructor" (func)) (func (export "_start"))`);
  await expect((await testKernel()).spawn(module, { imports: { host: {} } })).rejects.toThrow(/host\.constructor/);
});
