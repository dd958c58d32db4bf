import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileAssemblyScript } from "../../scripts/build/kernel.js";

const NEVER = 2n ** 63n - 1n;

/** Of every magnitude, so that every level is used. */
const duration = fc.integer({ min: 0, max: 58 }).chain((bits) => fc.bigInt(0n, 2n ** BigInt(bits)));
const index = fc.nat(63);
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ arm: index, duration }) },
  { weight: 1, arbitrary: fc.record({ cancel: index }) },
  { weight: 2, arbitrary: fc.record({ advance: duration.map((value) => value >> 4n) }) },
  { weight: 1, arbitrary: fc.constant({ toHorizon: true }) },
);

test("the wheel expires exactly what is due, in order, and never promises too late a horizon", async () => {
  await compileAssemblyScript("test/kernel/wheel.as.ts", "build/test/wheel.wasm", ["--optimizeLevel", "0"]);
  const module = new WebAssembly.Module(readFileSync("build/test/wheel.wasm"));
  let expired = 0;
  const property = fc.property(fc.array(step, { maxLength: 150, size: "max" }), (steps) => {
    const wheel = new WebAssembly.Instance(module).exports;
    const armed = new Map();
    let now = 0n;
    wheel.init();
    for (const step of steps) {
      if ("arm" in step) {
        const expiry = now + step.duration < NEVER ? now + step.duration : NEVER;
        wheel.arm(step.arm, expiry);
        armed.set(step.arm, expiry);
      } else if ("cancel" in step) {
        wheel.cancel(step.cancel);
        armed.delete(step.cancel);
      } else if (step.toHorizon && wheel.horizon() > now && wheel.horizon() < NEVER / 2n) {
        now = wheel.horizon();
      } else {
        now += step.advance ?? 0n;
      }
      const due = [...armed.values()].filter((expiry) => expiry <= now).sort((a, b) => (a < b ? -1 : 1));
      const taken = [];
      for (let entry = wheel.takeExpired(now); entry >= 0; entry = wheel.takeExpired(now)) {
        taken.push(armed.get(entry));
        armed.delete(entry);
      }
      expired += taken.length;
      const horizon = wheel.horizon();
      const isSound = armed.size
        ? horizon > now && [...armed.values()].every((at) => at >= horizon)
        : horizon === NEVER;
      if (taken.join() !== due.join() || !isSound) return false;
    }
    return true;
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
  expect(expired).toBeGreaterThan(5000);
});
