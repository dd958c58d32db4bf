import { describe, expect, test } from "vitest";
import { prepare } from "../../host/prepare/prepare.js";
import { decode } from "../../host/wasm/decode.js";
import { encode } from "../../host/wasm/encode.js";
import { Instructions } from "../../host/wasm/instructions.js";
import { addFunction } from "../../host/wasm/module.js";
import { Op, Type } from "../../host/wasm/opcodes.js";
import { applyEffect } from "../../host/wasm/stack-effects.js";
import { flatten, u32 } from "../../host/wasm/writer.js";
import { Machine } from "./machine.js";
import { randomProgram, recordingImports } from "./random-program.js";
import { wat } from "./wat.js";

const WAIT = `(import "env" "wait" (func $wait (param i32) (result i32)))`;
const suspending = async (text) =>
  new Machine(await prepare(wat(WAIT + text)), { imports: { wait: (value) => value + 1 }, suspend: true });

test("a random program that unwinds at every import and safepoint does what it did before", async () => {
  let suspensions = 0;
  for (let seed = 1; seed <= 120; seed++) {
    const bytes = randomProgram(seed);
    const [plain, prepared] = [recordingImports(seed), recordingImports(seed)];
    new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: plain.imports }).exports.main();
    const machine = new Machine(await prepare(bytes), { imports: prepared.imports, fuel: seed % 50, suspend: true });
    machine.run("main");
    expect(prepared.log.join(), `seed ${seed}`).toBe(plain.log.join());
    suspensions += machine.suspensions;
  }
  expect(suspensions).toBeGreaterThan(2000);
});

describe("a context", () => {
  const program = `
    (global $count (export "count") (mut i64) (i64.const 0))
    (func (export "main") (param $x i32) (result i32)
      (global.set $count (i64.const 7))
      (i32.add (i32.mul (local.get $x) (i32.const 100)) (call $wait (i32.const 0))))
    (func (export "grow") (drop (memory.grow (i32.const 3))))
    (memory 1)`;

  async function stopped() {
    const bytes = await prepare(wat(WAIT + program), { preempt: false });
    const first = new Machine(bytes, { imports: { wait: () => first.exports["wakefd.unwind"]() } });
    first.exports.main(4);
    const wait = () => {
      second.exports["wakefd.rewound"]();
      return 2;
    };
    const second = new Machine(bytes, { imports: { wait } });
    return { context: first.takeContext(), second };
  }

  test("resumes any number of times, in another instance with a memory of another size", async () => {
    const { context, second } = await stopped();
    expect(context.length % 4).toBe(0);
    for (let time = 0; time < 2; time++) {
      second.run("grow");
      second.rewind(context);
      expect(second.run("main", 0)).toBe(402);
    }
  });

  test("brings its globals only if asked", async () => {
    const { context, second } = await stopped();
    for (const loadGlobals of [false, true]) {
      second.rewind(context, loadGlobals);
      second.run("main", 0);
      expect(second.exports.count.value).toBe(loadGlobals ? 7n : 0n);
    }
  });

  test("that is abandoned half way leaves the module usable after `unwound`", async () => {
    const { context, second } = await stopped();
    second.rewind(context);
    expect(second.exports["wakefd.unwound"]()).toBe(0);
    expect(second.run("main", 9)).toBe(902);
  });
});

test("a deep stack unwinds and rewinds", async () => {
  const machine = await suspending(`
    (func $down (export "down") (param $n i32) (result i32)
      (if (i32.eqz (local.get $n)) (then (return (call $wait (i32.const 0)))))
      (i32.add (local.get $n) (call $down (i32.sub (local.get $n) (i32.const 1)))))`);
  expect(machine.run("down", 5000)).toBe((5000 * 5001) / 2 + 1);
});

test("tail calls stay tail calls, and their chain can be suspended anywhere", async () => {
  const machine = await suspending(`
    (table funcref (elem $even))
    (func $even (export "even") (param $n i32) (result i64)
      (if (i32.eqz (local.get $n)) (then (return (i64.extend_i32_u (call $wait (i32.const 0))))))
      (return_call $odd (i32.sub (local.get $n) (i32.const 1))))
    (func $odd (param $n i32) (result i64)
      (if (i32.eqz (local.get $n)) (then (return (i64.const 0))))
      (return_call_indirect (param i32) (result i64) (i32.sub (local.get $n) (i32.const 1)) (i32.const 0)))`);
  expect([machine.run("even", 1_000_000), machine.run("even", 1_000_001)]).toEqual([1n, 0n]);
  expect(machine.suspensions).toBeGreaterThan(10);
});

test("a function that the host puts in an exported table may unwind", async () => {
  const machine = await suspending(`
    (table (export "table") 1 funcref)
    (func (export "late") (result i32) (call $wait (i32.const 40)))
    (func (export "main") (result i32) (i32.add (i32.const 1) (call_indirect (result i32) (i32.const 0))))`);
  machine.exports.table.set(0, machine.exports.late);
  expect(machine.run("main")).toBe(42);
});

test("a module that already uses Asyncify for itself keeps its own exports and state", async () => {
  const machine = await suspending(`
    (global $state (mut i32) (i32.const 0))
    (func $asyncify_start_unwind (export "asyncify_start_unwind") (param i32) (global.set $state (i32.const 1)))
    (func (export "asyncify_get_state") (result i32) (drop (call $wait (i32.const 0))) (global.get $state))`);
  machine.run("asyncify_start_unwind", 0);
  expect(machine.run("asyncify_get_state")).toBe(1);
});

test.each([
  [
    "a reference",
    `(local.set $r (ref.null extern)) (drop (call $wait (i32.const 0))) (drop (ref.is_null (local.get $r)))`,
  ],
  ["an exception", `(try $t (do (throw $e)) (catch_all (drop (call $wait (i32.const 0))) (rethrow $t)))`],
])("unwinding a frame that holds %s traps, in a function that says so", async (_, code) => {
  const machine = await suspending(`(tag $e) (func (export "main") (local $r externref) ${code})`);
  expect(() => machine.run("main")).toThrow(
    expect.objectContaining({ stack: expect.stringContaining("cannot_suspend") }),
  );
});

test("the stack effect of each numeric, vector and atomic instruction is what the engine validates", () => {
  const { i32, i64, f32, f64, v128 } = Type;
  const scalars = [i32, i64, f32, f64];
  const operandLists = [
    [],
    ...[...scalars, v128].flatMap((a) => [[a], [i32, a], [a, a], [v128, a], [i32, a, a], [v128, v128, v128]]),
    [i32, i32, i64],
  ];
  const numbers = (count) => Array.from({ length: count }, (_, number) => number);
  const opcodes = [
    ...numbers(0xc5).slice(Op.i32Load),
    ...numbers(8).map((number) => [0xfc, number]),
    ...numbers(0x100).map((number) => [0xfd, u32(number)]),
    ...numbers(0x4f).map((number) => [0xfe, number]),
  ];
  const empty = wat("(memory 1 1)");
  const validates = (params, results, code) => {
    const module = decode(empty);
    addFunction(module, { params, results, body: [params.map((_, index) => [Op.localGet, index]), code] });
    return WebAssembly.validate(encode(module));
  };

  const unknown = opcodes.filter((opcode) => {
    // An atomic must state its natural alignment. The other immediates can be zero.
    const fits = (alignment) => {
      const at = new Instructions(flatten([opcode, alignment, new Uint8Array(16)]));
      at.next();
      return operandLists.some((params) => {
        const stack = [Type.funcref, ...params];
        try {
          applyEffect(stack, at, undefined, []);
        } catch {
          return false;
        }
        const consumedAll = stack[0] === Type.funcref && stack.length <= 2;
        return consumedAll && validates(params, stack.slice(1), at.bytes.subarray(0, at.offset));
      });
    };
    return ![0, 1, 2, 3].some(fits);
  });
  const unassignedVectors = 20;
  const unassignedAtomics = 12;
  expect(unknown).toHaveLength(unassignedVectors + unassignedAtomics);
});
