/** What the `trace` option is told. Times are in milliseconds since the kernel was created, on its own clock. */
import type { SignalName } from "../abi/signals.js";

export type TraceEvent = { time: number; pid: number; tid: number } & (
  | TracedCall
  /** A handler is about to run, or the signal ends or stops the process. `info` is its siginfo, as strace shows it. */
  | { type: "signal"; signal: SignalName; info: string }
  /** The thread has the processor, until its next `sleep`, `preempt` or `exit`. */
  | { type: "run" }
  /**
   * It waits in `call`. `text` is as much of the call's line as is known, such as "read(3, ". For an idle reactor or an
   * async import, `call` is "host" and `text` is empty.
   */
  | { type: "sleep"; call: string; text: string }
  /** It has lost the processor and is still runnable, or its process has been stopped. `text` is as for `sleep`. */
  | { type: "preempt"; text: string }
  /** It is runnable again. `by` is the thread whose call did it, or null for a timer, an exit or the host. */
  | { type: "wake"; by: number | null }
  /** The thread has ended. If its process ends too, one of the two is not null, and the main thread comes last. */
  | { type: "exit"; code: number | null; signal: SignalName | null }
);

/** A call that is over. It is reported once, however often it waited. */
export interface TracedCall {
  type: "call";
  name: string;
  /** By name, in order: what the guest passed, and that decoded as strace would. */
  args: Record<string, { value: number | bigint; text: string }>;
  /** -1 with an `error`; null if the call never returned. */
  result: number | null;
  /** Such as "EAGAIN". */
  error: string | null;
  /** From its start until `time`. */
  duration: number;
  /** The whole line, such as `read(3, "hi", 64) = 2`. */
  text: string;
}
