import { describe, expect, test } from "vitest";
import { WakefdError } from "../../host/errors.js";
import { appendAtomicSection } from "../../host/prepare/atomic-section.js";
import { prepare } from "../../host/prepare/prepare.js";
import { customSection } from "../../host/wasm/sections.js";
import { flatten } from "../../host/wasm/writer.js";
import { Machine, readMark } from "./machine.js";
import { randomProgram } from "./random-program.js";
import { wat } from "./wat.js";

const load = async (text) => new Machine(await prepare(wat(text)));

describe("memory", () => {
  test.each([
    ["its own", "(memory 2)", 34, 65536],
    ["a bounded", "(memory 2 10)", 34, 42],
    ["a shared", "(memory 2 65536 shared)", 34, 65536],
    ["an imported", `(import "env" "memory" (memory 3 4))`, 35, 36],
    ["no", "", 32, 32],
  ])("a module with %s memory imports and exports the host's", async (_, text, initial, maximum) => {
    const bytes = await prepare(wat(text));
    expect(readMark(bytes)).toEqual({ version: 1, flags: 1, initial, maximum });
    const memories = WebAssembly.Module.imports(new WebAssembly.Module(bytes)).filter(({ kind }) => kind === "memory");
    expect(memories).toEqual([{ module: "wakefd_v1", name: "memory", kind: "memory" }]);
    const machine = new Machine(bytes);
    expect(machine.exports.memory).toBe(machine.memory);
  });

  test("the scratch area is hidden, and what a grow uncovers is zero", async () => {
    const machine = await load(`(memory 1 50)
      (func (export "size") (result i32) (memory.size))
      (func (export "grow") (param i32) (result i32) (memory.grow (local.get 0)))`);
    let pages = 1;
    for (const added of [0, 2, 40]) {
      machine.scratch.fill(0xff);
      expect(machine.run("grow", added)).toBe(pages);
      pages += added;
      expect(machine.run("size")).toBe(pages);
      expect(new Uint8Array(machine.memory.buffer, 0, pages * 65536).includes(0xff)).toBe(false);
    }
    expect([machine.run("grow", 8), machine.run("grow", -1), machine.run("grow", 7)]).toEqual([-1, -1, 43]);
  });
});

test("the start function waits for `wakefd.start`", async () => {
  const machine = await load(`(global $ran (export "ran") (mut i32) (i32.const 0))
    (func $start (global.set $ran (i32.const 1))) (start $start)`);
  expect(machine.exports.ran.value).toBe(0);
  machine.run("wakefd.start");
  expect(machine.exports.ran.value).toBe(1);
});

test("moving the stack pointer below its limit, or past zero, is an access out of bounds", async () => {
  const machine = await load(`(memory 1)
    (global $pointer (export "__stack_pointer") (mut i32) (i32.const 5000))
    (global (export "__wakefd_stack_limit") (mut i32) (i32.const 1000))
    (func (export "move") (param i32) (global.set $pointer (local.get 0)))`);
  machine.run("move", 1000);
  for (const address of [999, -4096]) expect(() => machine.run("move", address)).toThrow("out of bounds");
  expect(machine.exports.__stack_pointer.value).toBe(1000);
});

test("`__wakefd_call` calls a slot of any type", async () => {
  const machine = await load(`(table 70004 funcref) (elem (i32.const 1) $none $two $wide) (elem (i32.const 70000) $many)
    (func $none)
    (func $two (param i32 i32) (result i32) (i32.sub (local.get 0) (local.get 1)))
    (func $wide (param i64 f64) (result i64) (local.get 0))
    (func $many (param i32 i32 i32 i32) (result i32) (i32.add (local.get 2) (local.get 3)))
    (func (export "__wakefd_call") (param i32 i32 i32 i32) (result i32) (unreachable))`);
  const call = (slot) => machine.run("__wakefd_call", slot, 50, 8, 3);
  expect([1, 2, 3, 70000].map(call)).toEqual([0, 42, 50, 3]);
  for (const slot of [0, 4, -1]) expect(() => call(slot)).toThrow(WebAssembly.RuntimeError);
});

test("stack traces keep their names", async () => {
  const machine = await load(`(func $inner_name (unreachable)) (func (export "main") (call $inner_name))`);
  expect(() => machine.run("main")).toThrow(expect.objectContaining({ stack: expect.stringContaining("inner_name") }));
});

test("custom sections stay, unless they describe the old code", async () => {
  const names = ["bindings", ".debug_info", "sourceMappingURL"];
  const input = appendAtomicSection(flatten([wat("(func)"), names.map((name) => customSection(name, [1, 2]))]), [0]);
  const module = new WebAssembly.Module(await prepare(input));
  const kept = [...names, "wakefd.atomic"].filter((name) => WebAssembly.Module.customSections(module, name).length > 0);
  expect(kept).toEqual(["bindings"]);
});

test("a prepared module is returned as it is, and the input is never changed", async () => {
  const input = randomProgram(1);
  const once = await prepare(input);
  expect(input).toEqual(randomProgram(1));
  expect(await prepare(once)).toBe(once);
});

describe("bad input", () => {
  test.each([
    ["nothing", () => new Uint8Array(0), "not a WebAssembly module"],
    ["text", () => new TextEncoder().encode("int main() {}"), "not a WebAssembly module"],
    ["half a module", () => randomProgram(1).subarray(0, 200), "invalid WebAssembly module"],
    ["an object file", () => flatten([wat(""), customSection("linking", 2)]), "an object file"],
    ["a full memory", () => wat("(memory 65530)"), "at most 65504"],
    ["a reserved export", () => wat(`(func (export "wakefd.unwind"))`), "wakefd.unwind"],
    ["a mistyped hook", () => wat(`(table 1 funcref) (func (export "__wakefd_call"))`), "must be"],
    ["a wrong atomic list", () => appendAtomicSection(wat("(func)"), [1]), "wakefd.atomic"],
  ])("%s is refused by name", async (_, bytes, message) => {
    const error = await prepare(bytes()).catch((error) => error);
    expect(error).toBeInstanceOf(WakefdError);
    expect(error.message).toContain(message);
  });

  test("a module with one byte changed is prepared if it is still valid, and else refused", async () => {
    const original = randomProgram(7);
    let accepted = 0;
    for (let round = 0; round < 600; round++) {
      const bytes = original.slice();
      bytes[(round * 7919) % bytes.length] ^= 1 << (round % 8);
      const result = await prepare(bytes).catch((error) => error);
      expect(result, `round ${round}`).toBeInstanceOf(WebAssembly.validate(bytes) ? Uint8Array : WakefdError);
      if (result instanceof Uint8Array) accepted++;
    }
    expect(accepted).toBeGreaterThan(20);
  });
});
