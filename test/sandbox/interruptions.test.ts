import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import type { RunningKernel } from "../../host/runtime/kernel.js";
import { compile } from "../support/compile.js";
import { outcomeOf, testKernel } from "../support/kernel.js";
import { startBystander } from "./bystander.js";
import { watchInvariants } from "./invariants.js";

const PARTS = ["readiness", "signals", "pipes", "internet", "local", "files", "processes"];
const SIGKILL = 9;

let workout: WebAssembly.Module;
beforeAll(async () => {
  const bytes = await compile(fileURLToPath(new URL("workout.c", import.meta.url)));
  workout = new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
});

/** What is left waiting for a process that failed is ended by the time limit, which is virtual. */
async function work(kernel: RunningKernel, part: string) {
  const limits = { wallTime: 60_000, cpuTime: 1000 };
  return outcomeOf(await kernel.spawn(workout, { args: ["workout", part], limits, untrusted: false }));
}

/** Tries `attempt` with 1, 2, ... until it finds that there was no such occasion. Returns how many there were. */
async function atEachOccasion(
  part: string,
  attempt: (kernel: RunningKernel, occasion: number) => Promise<boolean>,
): Promise<number> {
  const kernel = await testKernel({ clock: "virtual", onCrash: (crash) => expect.unreachable(crash.message) });
  const expectWhole = watchInvariants(kernel);
  let occasion = 0;
  for (let cameUp = true; cameUp; ) {
    const bystander = await startBystander(kernel);
    cameUp = await attempt(kernel, ++occasion);
    await bystander.expectUnharmed();
    expectWhole(`after occasion ${occasion}`);
  }
  expect(await work(kernel, part)).toEqual({ stdout: "finished\n", stderr: "", code: 0, signal: null });
  return occasion - 1;
}

describe.each(PARTS)("the kernel stays whole in the workout of %s", (part) => {
  test("when any one allocation fails", async () => {
    const firstErrors = new Set<string>();
    const allocations = await atEachOccasion(part, async (kernel, occasion) => {
      const { fail_allocation } = kernel.machine.kernel;
      fail_allocation(occasion);
      const first = await work(kernel, part).then(
        ({ stdout }) => stdout.split("\n")[0],
        (error) => `${error.code} spawn`,
      );
      if (/^E/.test(first)) firstErrors.add(first);
      return fail_allocation(0) === 0;
    });
    expect(allocations).toBeGreaterThan(25);
    expect([...firstErrors].filter((line) => !/^(ENOMEM|EAGAIN|ENOBUFS) /.test(line))).toEqual([]);
  });

  test("when a process is killed at any one call that blocks", async () => {
    const waits = await atEachOccasion(part, async (kernel, occasion) => {
      const { tasks, host } = kernel.machine;
      const run = tasks.run.bind(tasks);
      let parks = 0;
      tasks.run = (strand) => {
        run(strand);
        if (++parks === occasion) host.call(({ sys_kill }) => sys_kill(tasks.running.pid, SIGKILL));
      };
      await work(kernel, part);
      tasks.run = run;
      return parks >= occasion;
    });
    expect(waits).toBeGreaterThan(3);
  });
});
