import { expect, test } from "vitest";
import { nodePlatform } from "../../host/node/platform.js";
import { EventLoop } from "../../host/runtime/event-loop.js";

/** Each list holds the kicks of one pass of the event loop. Returns whether the kernel ran in each. */
function turnsFor(...passes: number[][]): boolean[] {
  const due: (() => void)[] = [];
  let hasRun = false;
  const loop = new EventLoop({ ...nodePlatform, soon: (callback) => void due.push(callback) }, () => {
    hasRun = true;
    return Infinity;
  });
  return passes.map((kicks) => {
    hasRun = false;
    for (const kick of kicks) loop.kick(kick);
    for (const callback of due.splice(0)) callback();
    return hasRun;
  });
}

test("data on any number of sockets is served in the pass that brings it", () => {
  expect(turnsFor([1, 1, 1], [1], [])).toEqual([true, true, false]);
});

test("the guest waits while connections keep arriving, and data does not prolong that", () => {
  expect(turnsFor([2, 0], [2, 1], [1], [])).toEqual([false, false, true, false]);
});
