import { expect, test } from "vitest";
import { Random } from "../differential/random.js";
import { testKernel } from "../support/kernel.js";
import { SIGNATURES } from "./arguments.js";
import { startBystander } from "./bystander.js";
import { EFFORT, SEED, TIMEOUT } from "./effort.js";
import { watchInvariants } from "./invariants.js";
import { RandomRun, type Tally } from "./random-calls.js";
import { makeCopiesNeedStack } from "./short-of-stack.js";

const HOST_PID = 1;

test("random calls are drawn from every import", async () => {
  const exported = Object.keys((await testKernel()).machine.kernel).filter((name) => /^(sys|wasi)_/.test(name));
  expect([...SIGNATURES.keys()].sort()).toEqual(exported.sort());
});

async function makeRuns(count: number, options?: { outOfStack: boolean }): Promise<Tally> {
  const kernel = await testKernel({ clock: "virtual" });
  if (options?.outOfStack) makeCopiesNeedStack(kernel.machine);
  const expectWhole = watchInvariants(kernel);
  const tally: Tally = { calls: 0, succeeded: new Set() };
  for (let run = 0; run < count * EFFORT; run++) {
    const bystander = await startBystander(kernel);
    await new RandomRun(kernel, new Random(SEED, run), [HOST_PID, bystander.pid], tally).finish(options);
    await bystander.expectUnharmed();
    expectWhole(`run ${run} of seed ${SEED}`);
  }
  return tally;
}

test("random calls trap nothing, reach no other guest and leak nothing", { timeout: TIMEOUT }, async () => {
  const { calls, succeeded } = await makeRuns(150);
  const neverSucceeded = [...SIGNATURES.keys()].filter((name) => !succeeded.has(name));
  if (EFFORT > 1) console.log(`${calls} calls; these never succeeded: ${neverSucceeded.join(" ")}`);
  expect(neverSucceeded.length, `calls must get past their checks: ${neverSucceeded}`).toBeLessThan(
    SIGNATURES.size / 10,
  );
});

test("nor do they when the stack overflows inside them", { timeout: TIMEOUT }, async () => {
  const { calls } = await makeRuns(10, { outOfStack: true });
  if (EFFORT > 1) console.log(`${calls} calls, each short of stack`);
  expect(calls).toBeGreaterThan(100);
});
