import type { CallTable } from "../../host/abi/call.js";
import { descriptorCalls } from "../../host/abi/calls/descriptors.js";
import { fileCalls } from "../../host/abi/calls/files.js";
import { processCalls } from "../../host/abi/calls/processes.js";
import { readinessCalls } from "../../host/abi/calls/readiness.js";
import { runtimeCalls } from "../../host/abi/calls/runtime.js";
import { signalCalls } from "../../host/abi/calls/signals.js";
import { socketCalls } from "../../host/abi/calls/sockets.js";
import { threadCalls } from "../../host/abi/calls/threads.js";
import { timeCalls } from "../../host/abi/calls/time.js";

/** The table of calls, under the headings that the docs give it. */
export const families: Readonly<Record<string, CallTable>> = {
  Descriptors: descriptorCalls,
  Readiness: readinessCalls,
  Time: timeCalls,
  Signals: signalCalls,
  Processes: processCalls,
  Threads: threadCalls,
  Sockets: socketCalls,
  Files: fileCalls,
  "Language runtimes": runtimeCalls,
};
