import { expect } from "vitest";
import type { RunningKernel } from "../../host/runtime/kernel.js";

/** No object lives this low, so a change here is a store through a null pointer. */
const NULL_BYTES = 1024;

function stateOf({ machine }: RunningKernel) {
  return {
    objects: machine.kernel.live_objects(),
    strandsAndImages: machine.tasks.liveCount,
    listeners: machine.onProcessEnd.size + machine.onRealmEnd.size,
    nullPage: machine.view.range(0, NULL_BYTES).findIndex(Boolean),
  };
}

/** Returns a check that the kernel holds exactly what it holds now. */
export function watchInvariants(kernel: RunningKernel): (what: string) => void {
  const before = stateOf(kernel);
  return (what) => expect(stateOf(kernel), what).toEqual(before);
}
