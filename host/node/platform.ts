import { readFileSync } from "node:fs";
import type { Platform } from "../runtime/platform.js";

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export const nodePlatform: Platform = {
  compile: async (url) => new WebAssembly.Module(readFileSync(url)),
  soon: (callback) => void setImmediate(callback),
  nap: (milliseconds) => void Atomics.wait(neverNotified, 0, 0, milliseconds),
};
