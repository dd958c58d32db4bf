import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { nodePlatform } from "../../host/node/platform.js";
import type { KernelOptions, SpawnOptions } from "../../host/runtime/api.js";
import type { SpawnedChild } from "../../host/runtime/child.js";
import { RunningKernel } from "../../host/runtime/kernel.js";
import type { Outcome } from "./programs.js";

function liveResources({ machine }: RunningKernel) {
  const { kernel, tasks } = machine;
  // A deadline keeps the host's timer set, and so keeps Node from exiting.
  return { kernelObjects: kernel.live_objects(), strandsAndImages: tasks.liveCount, deadline: kernel.next_deadline() };
}

/** A kernel for the current test, which fails if the kernel ends up holding more than it did at boot. */
export async function testKernel(options?: KernelOptions): Promise<RunningKernel> {
  const kernel = await RunningKernel.create(nodePlatform, options);
  const atBoot = liveResources(kernel);
  onTestFinished(async ({ task }) => {
    try {
      if (task.result?.state === "fail" || kernel.machine.host.isClosed) return;
      // The last process may be on its way out.
      for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
      expect(liveResources(kernel), "resources held after the test").toEqual(atBoot);
    } finally {
      kernel.dispose();
    }
  });
  return kernel;
}

/** Waits for a child and its descendants, and collects its output. */
export async function outcomeOf(child: SpawnedChild): Promise<Outcome> {
  const [stdout, stderr, { code, signal }] = await Promise.all([text(child.stdout), text(child.stderr), child.exited]);
  await child.finished;
  return { stdout, stderr, code, signal };
}

/** Runs a module with empty input on a leak-checked kernel. */
export async function run(module: Uint8Array, options?: SpawnOptions): Promise<Outcome> {
  const child = await (await testKernel()).spawn(module, options);
  await child.stdin.close();
  return outcomeOf(child);
}
