import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hasJspi } from "../../host/foreign/jspi-thread.js";
import { isPrepared } from "../../host/foreign/plain-image.js";
import { prepare } from "../../host/prepare/prepare.js";
import { instantiate } from "../../host/wasi.node.js";
import { wat } from "../prepare/wat.js";
import { testKernel } from "../support/kernel.js";
import { command } from "./guest.js";
import { runtimes } from "./runtimes.js";

const code = (code, message = /./) => expect.objectContaining({ code, message: expect.stringMatching(message) });

/** Its exports use the eventfd at 3. */
const library = (more = "") =>
  wat(`
  (import "wakefd_v1" "read" (func $read (param i32 i32 i32) (result i32)))
  (import "wakefd_v1" "write" (func $write (param i32 i32 i32) (result i32)))
  (import "wakefd_v1" "poll" (func $poll (param i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
  (import "app" "ask" (func $ask (result i32)))
  (memory (export "memory") 1 1)
  (data (i32.const 16) "hello\\n")
  (func (export "give") (param i64) (i64.store (i32.const 8) (local.get 0)) (drop (call $write (i32.const 3) (i32.const 8) (i32.const 8))))
  (func (export "take") (result i64) (drop (call $read (i32.const 3) (i32.const 8) (i32.const 8))) (i64.load (i32.const 8)))
  (func $greet (export "greet") (drop (call $write (i32.const 1) (i32.const 16) (i32.const 6))))
  (func $nap (export "nap") (param i32) (result i32) (call $poll (i32.const 0) (i32.const 0) (local.get 0)))
  (func (export "ask") (result i32) (call $ask))
  (func (export "seven") (result i32) (i32.const 7))
  (func (export "quit") (call $exit (i32.const 5)))
  ${more}`);
const program = (ending) =>
  library(`(func (export "_start") (drop (call $nap (i32.const 2))) (call $greet) ${ending})`);
const imports = { app: { ask: () => 1 } };

describe.each(Object.entries(runtimes))("%s", (_name, createRuntime) => {
  test.each([false, true])("a C program has the runtime's streams and files, async: %s", async (async) => {
    const { wasi, output, written } = await createRuntime(["hosted", "héllo"]);
    const guest = await instantiate(await command("hosted.c"), { wasi, async, kernel: await testKernel() });
    expect(wasi.start(guest.instance)).toBe(async ? 0 : 3);
    if (async) await guest.exited;
    expect(output()).toEqual(["2 héllo, input typed\nfile stored\nmade out.txt\nsignal 14\n", "child sees red\n"]);
    expect(written()).toBe("x".repeat(300_000));
    expect(await guest.exited).toEqual({ code: 3, signal: null });
  });

  test.each([
    ["hang", /cannot happen while JavaScript is blocked.*async: true/],
    ["crash", /died of SIGABRT/],
  ])("start throws if the program would %s", async (how, message) => {
    const { wasi } = await createRuntime(["hosted", how]);
    const { instance } = await instantiate(await command("hosted.c"), { wasi, kernel: await testKernel() });
    expect(() => wasi.start(instance)).toThrow(message);
  });

  test.each([
    ["", 0],
    ["(call $exit (i32.const 4))", 4],
  ])("a compiled module that was not prepared sleeps, prints and ends with %j", async (ending, status) => {
    const { wasi, output } = await createRuntime([]);
    const module = new WebAssembly.Module(program(ending));
    const guest = await instantiate(module, { wasi, imports, kernel: await testKernel() });
    expect([wasi.start(guest.instance), output()[0]]).toEqual([status, "hello\n"]);
    expect((await guest.exited).code).toBe(status);
  });

  test("a reactor's output has arrived when its call returns", async () => {
    const { wasi, initialize, output } = await createRuntime([]);
    using guest = await instantiate(library(), { wasi, imports, kernel: await testKernel() });
    expect(() => guest.instance.exports.greet()).toThrow(code("EINVAL", /call its start or initialize/));
    initialize(guest.instance);
    guest.instance.exports.greet();
    expect(output()[0]).toBe("hello\n");
  });
});

async function withLibrary(source, options, use) {
  const kernel = await testKernel();
  using counter = kernel.eventfd();
  using guest = await instantiate(source, { imports, kernel, descriptors: { 3: counter }, ...options });
  await use({ guest, exports: guest.instance.exports, counter, kernel });
}

describe.each([
  ["as it is", async () => library()],
  ["prepared", () => prepare(library())],
])("synchronous calls into a module %s", (_how, build) => {
  test("exchange counts with the host, and wait for time", async () =>
    withLibrary(await build(), {}, async ({ exports, counter }) => {
      const read = counter.read();
      await new Promise(setImmediate);
      exports.give(5n);
      expect(await read).toBe(5n);
      await counter.write(6);
      expect(exports.take()).toBe(6n);
      const before = performance.now();
      expect(exports.nap(20)).toBe(0);
      expect(performance.now() - before).toBeGreaterThanOrEqual(20);
    }));

  test("fail where a wait could never end, and the guest is ended", async () =>
    withLibrary(await build(), {}, async ({ guest, exports }) => {
      expect(() => exports.take()).toThrow(code("EDEADLK", /async: true/));
      expect(() => exports.seven()).toThrow(code("ERR_EXITED"));
      expect((await guest.exited).signal).toBe("SIGKILL");
    }));

  test("fail where the thread may not block", async () =>
    withLibrary(await build(), {}, ({ exports }) => {
      using _wait = vi.spyOn(Atomics, "wait").mockImplementation(() => {
        throw new TypeError("Atomics.wait cannot be called in this context");
      });
      expect(exports.nap(0)).toBe(0);
      expect(() => exports.nap(60_000)).toThrow(code("ERR_CANNOT_BLOCK", /Worker/));
    }));

  test("may come from the module's own imports, but not from another guest's", async () => {
    const app = { ask: () => target.exports.seven() };
    let target = { exports: {} };
    await withLibrary(await build(), { imports: { app } }, async ({ guest, exports, kernel }) => {
      target = guest.instance;
      expect(exports.ask()).toBe(7);
      using other = await instantiate(await build(), { imports, kernel });
      expect(other.instance.exports.seven()).toBe(7);
      target = other.instance;
      expect(() => exports.ask()).toThrow(/cannot be called from an import of another guest/);
    });
  });

  test("fail once a signal has ended the idle guest", async () =>
    withLibrary(await build(), {}, async ({ guest, exports }) => {
      exports.seven();
      guest.kill("SIGTERM");
      expect(() => exports.seven()).toThrow(code("ERR_EXITED", /SIGTERM/));
    }));
});

describe("calls that are awaited", () => {
  test("leave the event loop running, and keep their order", () =>
    withLibrary(library(), { async: true }, async ({ exports, counter }) => {
      setTimeout(() => counter.write(9), 5);
      expect(await Promise.all([exports.take(), exports.give(2n), exports.take(), exports.nap(2)])).toEqual([
        9n,
        undefined,
        2n,
        0,
      ]);
      await expect(exports.quit()).rejects.toEqual(code("ERR_EXITED", /code 5/));
    }));

  test("reject when the guest is killed in a wait", () =>
    withLibrary(library(), { async: true }, async ({ guest, exports }) => {
      setTimeout(() => guest.kill("SIGKILL"), 5);
      const reason = code("ERR_EXITED", /SIGKILL/);
      expect(await Promise.allSettled([exports.take(), exports.seven()])).toEqual(
        Array(2).fill({ status: "rejected", reason }),
      );
    }));

  test("may wait for an async import", () =>
    withLibrary(library(), { async: true, imports: { app: { ask: async () => 8 } } }, async ({ exports }) =>
      expect(await exports.ask()).toBe(8),
    ));

  test.each([
    ["", { code: 0, signal: null }],
    ["(call $exit (i32.const 4))", { code: 4, signal: null }],
    ["unreachable", { code: null, signal: "SIGILL" }],
  ])("_start resolves to the exit status after %j", async (ending, status) => {
    const guest = await instantiate(program(ending), { async: true, imports, kernel: await testKernel() });
    expect(await guest.instance.exports._start()).toMatchObject(status);
    expect(await new Response(guest.stdout).text()).toBe("hello\n");
  });

  test("need no preparing with JSPI", async ({ skip }) => {
    skip(!hasJspi, "this engine has no JavaScript Promise Integration");
    await withLibrary(new WebAssembly.Module(library()), { async: true }, async ({ guest, exports }) =>
      expect([isPrepared(guest.module), await exports.nap(2)]).toEqual([false, 0]),
    );
  });

  test("have the module prepared on load without JSPI", async ({ skip }) => {
    skip(hasJspi, "this engine has JavaScript Promise Integration");
    await withLibrary(library(), { async: true }, ({ guest }) => expect(isPrepared(guest.module)).toBe(true));
    const compiled = new WebAssembly.Module(library());
    await expect(instantiate(compiled, { async: true, imports })).rejects.toEqual(code("ENOEXEC", /pass its bytes/));
  });
});

test.each([false, true])("node:wasi's input may come late through a pipe, async: %s", async (async) => {
  const echo = program(
    "(drop (call $write (i32.const 1) (i32.const 64) (call $read (i32.const 0) (i32.const 64) (i32.const 64))))",
  );
  const script = `
    import { WASI } from "node:wasi";
    import { instantiate } from "wakefd/wasi";
    const wasi = new WASI({ version: "preview1" });
    const options = { wasi, async: ${async}, imports: { app: { ask() {} } } };
    wasi.start((await instantiate(Uint8Array.of(${echo}), options)).instance);`;
  const node = spawn(process.execPath, ["--input-type=module", "-e", script]);
  onTestFinished(() => node.kill());
  const exited = once(node, "exit");
  const lines = [];
  for await (const line of createInterface(node.stdout)) if (lines.push(line) === 1) node.stdin.write("late\n");
  expect([lines, await exited]).toEqual([
    ["hello", "late"],
    [0, null],
  ]);
});

test("a start function may make calls, and runs with the first export", async () => {
  const { wasi, output } = await runtimes.browser_wasi_shim([]);
  const { instance } = await instantiate(program(") (start $greet"), { wasi, imports });
  expect([wasi.start(instance), output()[0]]).toEqual([0, "hello\nhello\n"]);
});

test("limits hold for a module that was not prepared", async () => {
  const { instance } = await instantiate(program("(loop $again (br $again))"), { imports, limits: { cpuTime: 20 } });
  expect(() => instance.exports._start()).toThrow(code("ERR_EXITED", /SIGKILL/));
});

test("bad input is refused, and leaves nothing behind", async () => {
  const kernel = await testKernel();
  const loader = (module, imports) => WebAssembly.instantiate(module, imports);
  await expect(instantiate(library(), { wasi: {} })).rejects.toEqual(code("EINVAL", /WASI object/));
  await expect(instantiate(library(), { kernel: await testKernel({ clock: "virtual" }) })).rejects.toEqual(
    code("EINVAL", /real clock/),
  );
  await expect(instantiate(new Uint8Array(3), { kernel })).rejects.toEqual(code("ENOEXEC"));
  await expect(instantiate(library(), { kernel })).rejects.toThrow(/app/);
  await expect(instantiate(await prepare(library()), { kernel, imports, loader })).rejects.toEqual(code("EINVAL"));
});
