import type { CallTable } from "./call.js";
import { descriptorCalls } from "./calls/descriptors.js";
import { fileCalls } from "./calls/files.js";
import { processCalls } from "./calls/processes.js";
import { readinessCalls } from "./calls/readiness.js";
import { runtimeCalls } from "./calls/runtime.js";
import { signalCalls } from "./calls/signals.js";
import { socketCalls } from "./calls/sockets.js";
import { threadCalls } from "./calls/threads.js";
import { timeCalls } from "./calls/time.js";

/** The `wakefd_v1` import module. Kernel entries, C prototypes, bindings, traces and the reference come from it. */
export const calls = {
  ...descriptorCalls,
  ...readinessCalls,
  ...timeCalls,
  ...signalCalls,
  ...processCalls,
  ...threadCalls,
  ...socketCalls,
  ...fileCalls,
  ...runtimeCalls,
} as const satisfies CallTable;

export type CallName = keyof typeof calls;
