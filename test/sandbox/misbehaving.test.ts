import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { PAGE_BYTES, SCRATCH_PAGES } from "../../host/abi/prepared.js";
import { appendAtomicSection } from "../../host/prepare/atomic-section.js";
import type { SpawnOptions } from "../../host/runtime/api.js";
import { wat } from "../prepare/wat.js";
import { testKernel } from "../support/kernel.js";
import { startBystander } from "./bystander.js";
import { forge } from "./forge.js";

const MIB = 2 ** 20;
const SPIN = "(loop $again (br $again))";
const forever = (body: string): string => `(loop $again ${body} (br $again))`;
const main = (body: string): string => `(func $main (export "_start") ${body})`;
const imported = (name: string, count = 0): string =>
  `(import "wakefd_v1" "${name}" (func $${name} (param ${"i32 ".repeat(count)}) (result i32)))`;
const call = (name: string, ...args: number[]): string =>
  `(call $${name} ${args.map((value) => `(i32.const ${value})`).join(" ")})`;

/** Runs a module beside a guest that must come to no harm. */
async function endOf(module: Uint8Array, options: SpawnOptions) {
  const kernel = await testKernel();
  const bystander = await startBystander(kernel);
  const child = await kernel.spawn(module, options);
  await child.finished;
  await bystander.expectUnharmed();
  return { ...(await child.exited), excess: child.excess, stdout: await text(child.stdout) };
}

async function refusalOf(module: Uint8Array | WebAssembly.Module, options: SpawnOptions = { untrusted: true }) {
  const spawned = (await testKernel()).spawn(module, options);
  return spawned.then(
    () => "it was started",
    ({ code, message }) => `${code}: ${message}`,
  );
}

/** None of these ever lets the scheduler in. */
const STALLERS: Record<string, Uint8Array> = {
  "a false mark": forge(main(SPIN)),
  "a loop that is listed as atomic": appendAtomicSection(wat(main(SPIN)), [0]),
  "a start export that spins": forge(`(func (export "wakefd.start") ${SPIN}) ${main("")}`),
  "tail calls": forge(main("(return_call $main)")),
  "tail calls through a table": forge(
    `(table 1 funcref) (elem (i32.const 0) $main) ${main("(return_call_indirect (i32.const 0))")}`,
  ),
  "catching everything": forge(main(forever(`(try (do (loop $inner (br $inner))) (catch_all))`))),
  "throwing for ever": forge(`(tag $oops) ${main(forever("(try (do (throw $oops)) (catch_all))"))}`),
  "recursion that forks in two": forge(`
    (func $tree (param i32) (if (local.get 0) (then ${"(call $tree (i32.sub (local.get 0) (i32.const 1)))".repeat(2)})))
    ${main(call("tree", 64))}`),
  "filling memory": forge(main(forever(`(memory.fill (i32.const 0) (i32.const 1) (i32.const ${4 * MIB}))`)), {
    pages: 64,
  }),
  "calling on when it has been parked": forge(
    `${imported("pause")} ${main(forever(`(try (do (drop ${call("pause")})) (catch_all))`))}`,
  ),
};

describe.each(Object.entries(STALLERS))("%s", (_, module) => {
  test.each(["stallTime", "cpuTime", "wallTime"])("is killed at its %s", async (limit) => {
    const end = await endOf(module, { limits: { stallTime: Infinity, [limit]: 10 } });
    expect(end).toMatchObject({ signal: "SIGKILL", reason: `the ${limit} limit of 10 ms was reached` });
  });
});

test("a stall ends by default", async () => {
  const { reason } = await endOf(forge(main(SPIN)), { untrusted: true });
  expect(reason).toMatch(/stallTime/);
});

test("a stall ends under virtual time too", async () => {
  const child = await (await testKernel({ clock: "virtual" })).spawn(forge(main(SPIN)), { limits: { stallTime: 10 } });
  expect((await child.exited).reason).toMatch(/stallTime/);
});

/** These let other guests run, so they are no stall, and the host can kill them. */
const SPINNERS: Record<string, Uint8Array> = {
  "a start function that spins": wat(`(func $spin ${SPIN}) (start $spin) ${main("")}`),
  "a false mark that makes calls": forge(
    `${imported("getpid")} ${main(forever(`(drop ${call("getpid")}) (if (global.get $parked) (then (return)))`))}`,
  ),
  "a module that pretends to park": forge(main("(global.set $parked (i32.const 4))")),
  "a fault handler that faults": wat(`
    ${imported("runtime_attach", 3)} ${imported("rt_sigaction", 3)}
    (memory 1) (data (i32.const 16) "\\05")
    (func (export "__wakefd_fault") (unreachable))
    ${main(`(drop ${call("runtime_attach", 8, 0, 0)}) (drop ${call("rt_sigaction", 4, 16, 0)}) (unreachable)`)}`),
};

test.each(Object.entries(SPINNERS))("%s shares the processor until it is killed", async (_, module) => {
  const kernel = await testKernel();
  const child = await kernel.spawn(module, { limits: { stallTime: 5000 } });
  await (await startBystander(kernel)).expectUnharmed();
  expect(child.kill("SIGKILL")).toBe(true);
  expect(await child.exited).toEqual({ code: null, signal: "SIGKILL" });
});

test("a crowd that calls execve at once does not keep the host from its turn", async () => {
  const kernel = await testKernel();
  const next = wat(main(""));
  const module = wat(`
    ${imported("fork", 2)} ${imported("execve", 3)} (memory 1) (data (i32.const 8) "/next")
    ${main(`${`(drop ${call("fork", 0, 0)})`.repeat(5)} (drop ${call("execve", 8, 0, 0)})`)}`);
  // Each load is made to take a millisecond, and is counted against the turn of the event loop that it falls in.
  const { slots } = kernel.machine;
  const add = slots.add.bind(slots);
  const loadsInTurn = [0];
  slots.add = (view, exports, ...rest) => {
    if (view.bytes.length === SCRATCH_PAGES * PAGE_BYTES) {
      if (loadsInTurn[0]++ === 0) setImmediate(() => loadsInTurn.unshift(0));
      for (const end = performance.now() + 1; performance.now() < end; );
    }
    return add(view, exports, ...rest);
  };
  const child = await kernel.spawn(module, { untrusted: true, programs: { "/next": next } });
  await child.finished;
  expect(loadsInTurn.reduce((sum, count) => sum + count)).toBe(32);
  expect(Math.max(...loadsInTurn)).toBeLessThan(10);
});

test.each([
  ["pipe2", [8, 0]],
  ["openat", [-100, 16, 0o100, 0o666]],
  ["getrandom", [64, 4096, 0]],
])("a stack that overflows inside %s ends only its process", async (name, args) => {
  const module =
    wat(`${imported(name, args.length)} ${imported("close_range", 3)} (memory 1) (data (i32.const 16) "file")
    (func $descend (param $depth i32)
      (if (i32.gt_u (local.get $depth) (i32.const 5000))
        (then (drop ${call(name, ...args)}) (drop ${call("close_range", 3, 9, 0)})))
      (call $descend (i32.add (local.get $depth) (i32.const 1))))
    ${main(call("descend", 0))}`);
  expect(await endOf(module, { untrusted: true })).toMatchObject({
    signal: "SIGSEGV",
    reason: expect.stringMatching(/call stack/),
  });
});

test("a trap in a function with a huge name is reported in brief", async () => {
  const module = wat(`(func $${"@".repeat(100_000)} (export "_start") (unreachable))`);
  expect((await endOf(module, { untrusted: true })).reason).toMatch(/^unreachable\n {4}at @{1,200}$/);
});

describe("a false mark is refused", () => {
  test.each([
    ["with a start function", forge(`(func $spin ${SPIN}) (start $spin) ${main("")}`), /has a start function/],
    ["with a hook that spins", forge(main(""), { hooks: { unwind: SPIN } }), /wakefd.unwind is not as/],
    ["with a hook that traps", forge(main(""), { hooks: { set_fuel: "(param i32) (unreachable)" } }), /set_fuel/],
    ["with a hook of another type", forge(main(""), { hooks: { rewound: "(param i64)" } }), /wakefd.rewound/],
    ["with a hook that calls", forge(main(""), { hooks: { rewind: "(param i32 i32) (call $main)" } }), /rewind is not/],
    ["with no room for its stack", forge(main(""), { pages: -31 }), /marked as prepared, but is not/],
  ])("%s", async (_, module, message) => {
    const refusal = await refusalOf(module);
    expect(refusal).toMatch(/^ENOEXEC/);
    expect(refusal).toMatch(message);
  });

  test("as a compiled module, which cannot be checked", async () => {
    const compiled = new WebAssembly.Module(forge(main("")));
    expect(await refusalOf(compiled, { limits: { wallTime: 100 } })).toMatch(/^EINVAL: .*pass its bytes/);
    expect(await endOf(compiled as never, { limits: { wallTime: 60_000 }, untrusted: false })).toMatchObject({
      code: 0,
    });
  });
});

describe("memory", () => {
  const limits = { memory: 4 * MIB };
  const exitWith = (value: string): string => main(`(drop (call $exit_group ${value}))`);

  test.each([
    ["memory", wat(`(memory 60000) ${main("")}`)],
    ["memory under a false mark", forge(main(""), { pages: 60000 })],
    ["table", wat(`(table 9000000 funcref) ${main("")}`)],
    ["set of tables", forge(`${"(table 10000 funcref)".repeat(200)} ${main("")}`)],
  ])("a huge declared %s is refused", async (_, module) => {
    expect(await refusalOf(module, { limits })).toMatch(/^ENOMEM: the module needs \d+ bytes.* over its memory limit/);
  });

  test("memory grows to its limit and no further", async () => {
    const grow = "(loop $again (br_if $again (i32.ge_s (memory.grow (i32.const 1)) (i32.const 0))))";
    const module = forge(`${imported("exit_group", 1)} ${main(`${grow} (drop (call $exit_group (memory.size)))`)}`);
    // With the scratch area.
    expect((await endOf(module, { limits })).code).toBe(64 + 32);
    expect((await endOf(module, { limits: { totalMemory: 4 * MIB } })).code).toBe(63);
  });

  test("a table cannot grow without end", async () => {
    const grown = (count: number) =>
      `(i32.ge_s (table.grow $table (ref.null func) (i32.const ${count})) (i32.const 0))`;
    const status = `(i32.add (i32.shl ${grown(100)} (i32.const 1)) ${grown(5_000_000)})`;
    const module = wat(`${imported("exit_group", 1)} (table $table 1 funcref) ${exitWith(status)}`);
    expect((await endOf(module, { limits })).code).toBe(0b10);
  });

  test("parked stacks count", async () => {
    const body = `(drop ${call("thread_create", 0, 0)}) (if (global.get $parked) (then (return)))
      (drop ${call("pause")}) (global.set $parked (i32.const 2000000))`;
    const module = forge(`${imported("thread_create", 2)} ${imported("pause")}
      (func (export "__wakefd_thread_start") (param i32) ${body}) ${main(body)}`);
    const { reason } = await endOf(module, { limits: { totalMemory: 16 * MIB } });
    expect(reason).toBe(`the totalMemory limit of ${16 * MIB} bytes was reached`);
  });
});

describe("corrupted unwind data ends only its own process", () => {
  const yields = `${imported("fork", 2)} ${main(`(drop ${call("fork", 0, 0)})`)}`;
  const trap = "(i32.store (i32.const -1) (i32.const 0))";

  test.each([
    ["a size beyond the scratch area", { unwound: "(result i32) (i32.const 0x7fffffff)" }],
    ["a negative size", { unwound: "(result i32) (i32.const -4)" }],
    ["a trap in unwind", { unwind: trap }],
    ["a trap in unwound", { unwound: `(result i32) ${trap} (i32.const 4)` }],
    ["a trap in rewind", { rewind: `(param i32 i32) ${trap}` }],
  ])("%s", async (_, hooks) => {
    expect((await endOf(forge(yields, { hooks }), { untrusted: true })).signal).toBe("SIGSEGV");
  });

  test("any bytes given to context_restore", async () => {
    const kernel = await testKernel();
    const bystander = await startBystander(kernel);
    const module = wat(`
      ${imported("read", 3)} ${imported("context_restore", 2)} (memory 1)
      (func $nested (param $depth i32)
        (if (local.get $depth) (then (call $nested (i32.sub (local.get $depth) (i32.const 1))))
          (else (drop (call $context_restore (i32.const 16) ${call("read", 0, 16, 64)})))))
      ${main("(call $nested (i32.const 3))")}`);
    for (let words = 2; words < 14; words++) {
      const child = await kernel.spawn(module, { limits: { cpuTime: 10 } });
      const context = Int32Array.from({ length: words }, (_, at) =>
        at ? [1, 0, 2, -1, 3][(at * words) % 5] : words % 3,
      );
      const writer = child.stdin.getWriter();
      await writer.write(new Uint8Array(context.buffer));
      await writer.close();
      await child.finished;
    }
    await bystander.expectUnharmed();
  });
});
