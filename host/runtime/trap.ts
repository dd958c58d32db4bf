import type { SignalName } from "../abi/signals.js";

/** A process has died of a trap. */
export interface Crash {
  readonly pid: number;
  readonly signal: SignalName;
  /** The engine's words for the trap. */
  readonly message: string;
  /** The guest's functions, innermost first. */
  readonly stack: readonly string[];
}

/** `at module.name (wasm://...wasm-function[7]...)` in V8, `name@...wasm-function[7]...` in others. */
const WASM_FRAME = /^\s*(?:at )?(?:(.*?)(?: \(|@))?\S*wasm-function\[(\d+)\]/gm;

function signalFor(error: unknown, message: string, innermost: string | undefined): SignalName {
  if (/call stack|recursion/i.test(message)) return "SIGSEGV";
  if (!(error instanceof WebAssembly.RuntimeError)) return "SIGABRT";
  // wasi-libc's `abort` is a bare `unreachable`.
  if (/unreachable/i.test(message)) return innermost === "abort" ? "SIGABRT" : "SIGILL";
  return /by zero|unrepresentable|integer overflow|conversion|trunc/i.test(message) ? "SIGFPE" : "SIGSEGV";
}

export function describeTrap(pid: number, error: unknown): Crash {
  const message = error instanceof Error ? error.message : String(error);
  const frames = error instanceof Error ? [...(error.stack ?? "").matchAll(WASM_FRAME)] : [];
  const stack = frames.map(([, name, index]) => name?.replace(/^.*?\.wasm\./, "") || `function ${index}`);
  return { pid, signal: signalFor(error, message, stack[0]), message, stack };
}
