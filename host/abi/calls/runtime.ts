import type { CallTable } from "../call.js";

/** What a language runtime needs where Linux would use registers and the stack. */
export const runtimeCalls = {
  runtime_attach: {
    args: { signal_flag: "out int", thread_word: "inout int", lowest_address: "uint" },
    note: "Needed before a handler is installed. The kernel keeps `signal_flag` non-zero while the running thread must call `signal_take`, gives each thread its own value of `thread_word` (may be null), and answers EFAULT below `lowest_address`.",
  },
  context_save: {
    args: { buffer: "out void", capacity: "size" },
    note: "Returns the size of the caller's call stack and globals, and stores them if they fit. Returns again, with 0, on `context_restore`.",
  },
  context_restore: {
    args: { buffer: "in void", size: "size" },
    note: "Replaces the caller's call stack and globals with saved ones.",
  },
  safepoint: { args: {}, note: "Lets timers, signals and other tasks run. Returns the fuel until the next one." },
} as const satisfies CallTable;
