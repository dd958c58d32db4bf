import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { WakefdError } from "../../host/errors.js";
import { prepare } from "../../host/prepare/prepare.js";
import { call, i32Const, localGet } from "../../host/wasm/assembler.js";
import { decode } from "../../host/wasm/decode.js";
import { encode } from "../../host/wasm/encode.js";
import { exportFunction } from "../../host/wasm/module.js";
import { Op, Type } from "../../host/wasm/opcodes.js";
import type { Bytes } from "../../host/wasm/writer.js";
import { Random } from "../differential/random.js";
import { wat } from "../prepare/wat.js";
import { compile } from "../support/compile.js";
import { testKernel } from "../support/kernel.js";
import { EFFORT, SEED, TIMEOUT } from "./effort.js";
import { watchInvariants } from "./invariants.js";

/** Small, so that damage often hits what matters, and with one of every section. */
const plain = wat(`
  (import "wakefd_v1" "fork" (func $fork (param i32 i32) (result i32)))
  (import "wakefd_v1" "poll" (func $poll (param i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
  (type $step (func (param i32) (result i32)))
  (memory 1 4) (table 2 funcref) (elem (i32.const 0) $nap $count) (tag $oops (param i32))
  (data (i32.const 8) "data") (data $passive "more")
  (global $total (mut i64) (i64.const 1))
  (func $nap (type $step) (i32.add (local.get 0) (call $poll (i32.const 0) (i32.const 0) (i32.const 1))))
  (func $count (type $step) (local $sum f64)
    (loop $again
      (local.set $sum (f64.add (local.get $sum) (f64.convert_i32_s (call $nap (local.get 0)))))
      (br_if $again (local.tee 0 (i32.sub (local.get 0) (i32.const 1)))))
    (i32.trunc_f64_s (local.get $sum)))
  (func $set_up (memory.init $passive (i32.const 0) (i32.const 0) (i32.const 4)) (drop (memory.grow (i32.const 1))))
  (start $set_up)
  (func (export "_start")
    (global.set $total (i64.extend_i32_u (call $fork (i32.const 0) (i32.const 0))))
    (try (do (throw $oops (call_indirect (type $step) (i32.const 3) (i32.const 1))))
      (catch $oops (call $exit (call $nap (pop i32))))))`);

const SOURCES: Record<string, [load: () => Promise<Uint8Array>, mutants: number]> = {
  plain: [async () => plain, 120],
  prepared: [() => prepare(plain), 120],
  compiled: [() => compile(fileURLToPath(new URL("workout.c", import.meta.url))), 5],
};

function damage(original: Uint8Array, random: Random): Uint8Array {
  const bytes = [...original];
  for (let count = random.pick(1, 1, 1, 2, 4); count > 0; count--) {
    const at = random.below(bytes.length);
    if (random.oneIn(10)) bytes.splice(at, random.below(3), ...bytes.slice(at, at + random.below(6)));
    else
      bytes[at] = random.pick(
        bytes[at] + 1,
        bytes[at] - 1,
        bytes[at] ^ (1 << random.below(8)),
        0,
        0x7f,
        random.below(256),
      );
  }
  return Uint8Array.from(bytes);
}

function expectClear(error: unknown, what: string): undefined {
  expect(error, what).toBeInstanceOf(WakefdError);
  const { code, message } = error as WakefdError;
  expect(code, `${what}: ${message}`).toMatch(/^(ENOEXEC|ENOMEM|EFBIG)$/);
  expect(message, what).toMatch(/module|program|section/);
}

test.each(Object.entries(SOURCES))(
  "a damaged %s module runs confined or gets a clear error",
  { timeout: TIMEOUT },
  async (_, [load, mutants]) => {
    const original = await load();
    const kernel = await testKernel({
      clock: "virtual",
      limits: { cpuTime: 5, wallTime: 50, stallTime: 20, processes: 4, memory: 2 ** 25 },
    });
    const expectWhole = watchInvariants(kernel);
    const seen = { ran: 0, refused: 0 };
    // Which mutants are valid depends on the compiler's output, so it goes on until it has seen both kinds.
    for (let index = 0; index < mutants * EFFORT || (index < 100 && !(seen.ran && seen.refused)); index++) {
      const what = `mutant ${index} of seed ${SEED}`;
      const bytes = damage(original, new Random(SEED, index));
      await prepare(bytes).catch((error) => expectClear(error, what));
      const child = await kernel.spawn(bytes).catch((error) => expectClear(error, what));
      await child?.finished;
      seen[child ? "ran" : "refused"]++;
      expectWhole(what);
    }
    if (EFFORT > 1) console.log(seen);
    expect(Math.min(seen.ran, seen.refused)).toBeGreaterThan(0);
  },
);

test("a module that is cut short gets a clear error", { timeout: TIMEOUT }, async () => {
  const kernel = await testKernel();
  const random = new Random(SEED, 0);
  for (const whole of [plain, await prepare(plain)]) {
    for (let length = 0; length < whole.length; length += length < 16 || EFFORT > 1 ? 1 : 1 + random.below(24)) {
      const bytes = whole.slice(0, length);
      // A cut between sections can leave a valid module.
      if (WebAssembly.validate(bytes)) continue;
      for (const attempt of [
        () => prepare(bytes),
        () => kernel.spawn(bytes),
        () => kernel.spawn(bytes, { untrusted: true }),
      ]) {
        expectClear(await attempt().catch((error) => error), `cut at ${length}`);
      }
    }
  }
});

/** A module of `count` exported functions that are all the same. */
function repeated(count: number, locals: number, body: Bytes): Uint8Array {
  const module = decode(wat(`(import "wakefd_v1" "safepoint" (func))`));
  for (let index = 0; index < count; index++) {
    exportFunction(module, { name: `f${index}`, locals: Array(locals).fill(Type.i32), body });
  }
  return encode(module);
}

const times = (count: number, make: (index: number) => Bytes): Bytes =>
  Array.from({ length: count }, (_, index) => make(index));

test.each<[string, () => Uint8Array]>([
  ["locals that it never uses", () => repeated(50, 50_000, [])],
  [
    "many locals live across many calls",
    () => repeated(1, 9000, [times(50_000, () => call(0)), times(9000, (local) => [localGet(local), Op.drop])]),
  ],
  [
    "a deep operand stack under many calls",
    () => repeated(1, 0, [times(9000, () => i32Const(0)), times(50_000, () => call(0)), Op.return]),
  ],
])("a small module with %s is refused before it takes the host's memory", async (_, make) => {
  await expect(prepare(make())).rejects.toMatchObject({ code: "EFBIG" });
});
