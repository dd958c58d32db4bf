import { describe, expect, test } from "vitest";
import { appendAtomicSection } from "../../host/prepare/atomic-section.js";
import { importMemory } from "../../host/prepare/memory.js";
import { prepare } from "../../host/prepare/prepare.js";
import { addSafepoints } from "../../host/prepare/safepoints.js";
import { decode } from "../../host/wasm/decode.js";
import { encode } from "../../host/wasm/encode.js";
import { linkImports, Machine, readMark } from "./machine.js";
import { wat } from "./wat.js";

const COUNT_DOWN = `(loop $again (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))`;

function stopAfter(count) {
  let calls = 0;
  return () => {
    if (++calls === count) throw new Error("stopped");
    return 1000;
  };
}

/** The safepoints that one call of `main` passes, starting with a full tank. */
async function safepointsIn(bytes, ...args) {
  const machine = new Machine(await prepare(bytes), { fuel: 10_000 });
  machine.exports["wakefd.set_fuel"](10_000);
  machine.run("main", ...args);
  return machine.safepoints;
}

const doubling = Array.from({ length: 60 }, (_, n) => `(func $f${n} (call $f${n + 1}) (call $f${n + 1}))`).join("");

test.each([
  ["an empty loop", `(func (export "main") (loop $l (br $l)))`],
  ["a loop by table", `(func (export "main") (loop $l (br_table $l $l (i32.const 0))))`],
  ["a loop that calls", `(func $f) (func (export "main") (loop $l (call $f) (br $l)))`],
  ["a loop through a handler", `(tag $e) (func (export "main") (loop $l (try (do (throw $e)) (catch $e (br $l)))))`],
  ["tail recursion", `(func $main (export "main") (return_call $main))`],
  ["mutual recursion", `(func $a (export "main") (call $b)) (func $b (call $a))`],
  ["recursion by table", `(table funcref (elem $main)) (func $main (export "main") (call_indirect (i32.const 0)))`],
  ["a tree of calls with no cycle", `${doubling} (func $f60) (export "main" (func $f0))`],
])("%s reaches safepoints", async (_, text) => {
  const machine = new Machine(await prepare(wat(text)), { imports: { safepoint: stopAfter(3) } });
  expect(() => machine.run("main")).toThrow("stopped");
});

describe("fuel", () => {
  test("burns at about one unit an instruction", async () => {
    const count = await safepointsIn(wat(`(func (export "main") (param $n i32) ${COUNT_DOWN})`), 100_000);
    expect(count).toBeGreaterThanOrEqual(45);
    expect(count).toBeLessThanOrEqual(60);
  });

  test.each([
    ["its end", COUNT_DOWN],
    [
      "a branch",
      `(block $out (loop $l (br_if $out (i32.eqz (local.tee $n (i32.sub (local.get $n) (i32.const 1))))) (br $l)))`,
    ],
    [
      "a return",
      `(loop $l (if (i32.eqz (local.tee $n (i32.sub (local.get $n) (i32.const 1)))) (then (return))) (br $l))`,
    ],
  ])("that a short loop burnt still counts after it is left by %s", async (_, inner) => {
    const text = `(func $inner (param $n i32) ${inner})
      (func (export "main") (param $n i32)
        (loop $l (call $inner (i32.const 1000)) (br_if $l (local.tee $n (i32.sub (local.get $n) (i32.const 1))))))`;
    expect(await safepointsIn(wat(text), 100)).toBeGreaterThanOrEqual(45);
  });

  test("burns by the size of a fill or a copy", async () => {
    const bytes = wat(`(memory 16) (func (export "main") (param $size i32)
      (memory.fill (i32.const 0) (i32.const 1) (local.get $size))
      (memory.copy (i32.const 0) (i32.const 0) (local.get $size)))`);
    expect([await safepointsIn(bytes, 100), await safepointsIn(bytes, 1_000_000)]).toEqual([0, 2]);
  });

  test("that an import cuts runs out soon after", async () => {
    const bytes = wat(`(import "env" "wake" (func $wake))
      (func (export "main") (param $n i32) (local $twice i32)
        (loop $outer
          (call $wake)
          (local.set $n (i32.const 150))
          ${COUNT_DOWN}
          (br_if $outer (local.tee $twice (i32.eqz (local.get $twice))))))`);
    const machine = new Machine(await prepare(bytes), {
      imports: { wake: () => machine.exports["wakefd.set_fuel"](500) },
    });
    machine.exports["wakefd.set_fuel"](200_000);
    machine.run("main", 0);
    expect(machine.safepoints).toBe(2);
  });

  test("too little for one turn of a loop still lets it advance", async () => {
    const machine = new Machine(await prepare(wat(`(func (export "main") (param $n i32) ${COUNT_DOWN})`)), { fuel: 0 });
    machine.run("main", 10);
    expect(machine.safepoints).toBe(10);
  });
});

test("a safepoint runs `__wakefd_deliver`, which ends a loop on a flag", async () => {
  const bytes = wat(`(memory 1)
    (func (export "__wakefd_deliver") (i32.store (i32.const 0) (i32.add (i32.load (i32.const 0)) (i32.const 1))))
    (func (export "main") (loop $l (br_if $l (i32.lt_u (i32.load (i32.const 0)) (i32.const 3)))))`);
  const machine = new Machine(await prepare(bytes), { suspend: true });
  machine.run("main");
  expect(machine.safepoints).toBe(3);
});

describe("an atomic function", () => {
  const library = `(func $library (param $n i32) ${COUNT_DOWN})`;

  test("is never stopped, but what it burns brings on the next safepoint", async () => {
    const text = `${library} (func (export "main") (param $n i32) (call $library (i32.const 100000)) ${COUNT_DOWN})`;
    expect(await safepointsIn(appendAtomicSection(wat(text), [0]), 1)).toBe(1);
  });

  test("can be interrupted in a callback, however short", async () => {
    const text = `(table funcref (elem $callback))
      (func (export "main") (param $n i32)
        (loop $l (call_indirect (i32.const 0)) (br_if $l (local.tee $n (i32.sub (local.get $n) (i32.const 1))))))
      (func $callback)`;
    expect(await safepointsIn(appendAtomicSection(wat(text), [0]), 10_000)).toBeGreaterThan(5);
  });
});

test("a module that catches what the safepoint throws cannot burn the same fuel again", async () => {
  const bytes = wat(`(import "env" "turn" (func $turn))
    (func (export "main") (loop $outer (call $turn) (try (do (loop $l (br $l))) (catch_all)) (br $outer)))`);
  let turns = 0;
  const safepoint = () => stopAfter(1)();
  const machine = new Machine(await prepare(bytes), { imports: { safepoint, turn: () => turns++ } });
  machine.exports["wakefd.set_fuel"](10_000);
  expect(() => machine.run("main")).toThrow("stopped");
  expect(turns).toBe(1);
});

test("without preemption there is no safepoint, and setting the fuel does nothing", async () => {
  const bytes = await prepare(wat(`(func (export "main") (param $n i32) ${COUNT_DOWN})`), { preempt: false });
  const machine = new Machine(bytes);
  machine.exports["wakefd.set_fuel"](0);
  machine.run("main", 1000);
  expect([readMark(bytes).flags, machine.safepoints]).toEqual([0, 0]);
});

test("safepoints added to a prepared module have fuel that its own exports cannot refill", async () => {
  const module = decode(await prepare(wat(`(func (export "main") (loop $l (br $l)))`), { preempt: false }));
  const memory = new WebAssembly.Memory(importMemory(module));
  addSafepoints(module, { importName: "watchdog" });
  const compiled = new WebAssembly.Module(encode(module));
  const given = { memory, watchdog: stopAfter(2) };
  const { exports } = new WebAssembly.Instance(
    compiled,
    linkImports(compiled, (name) => given[name]),
  );
  exports["wakefd.set_fuel"](2 ** 31 - 1);
  expect(exports.main).toThrow("stopped");
});
