import { readFileSync } from "node:fs";
import type { Platform } from "../runtime/platform.js";

/** Linux lets a timed wait run this many milliseconds over, and an idle machine takes them all. */
const TIMER_SLACK = 0.05;
const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export const nodePlatform: Platform = {
  compile: async (url) => new WebAssembly.Module(readFileSync(url)),
  soon: (callback) => void setImmediate(callback),
  nap(milliseconds) {
    Atomics.wait(neverNotified, 0, 0, milliseconds > TIMER_SLACK ? milliseconds - TIMER_SLACK : milliseconds);
  },
};
