import { calls } from "../abi/calls.js";
import { signalName } from "../abi/signals.js";
import { WakefdError } from "../errors.js";
import type { KernelExports } from "../runtime/kernel-exports.js";
import type { Machine, Observer, RawCall } from "../runtime/machine.js";
import { PendingCall, type Signature, signatureOf } from "./call.js";
import type { TraceEvent } from "./events.js";
import { GuestMemory } from "./guest-memory.js";
import { type Entry, Journal } from "./journal.js";
import { siginfo, signalOrigin } from "./structs.js";
import { wasiCalls } from "./wasi-calls.js";

/** On Linux these take no syscall. */
const UNTRACED = ["safepoint", "runtime_attach", "context_save", "context_restore"];
/** Bits of `running_thread`. */
const IS_PARKED = 1;
const IS_ASLEEP = 2;
const SIGKILL = 9;
const FRAME_INFO_OFFSET = 24;

/** By the name of the kernel's export. */
const SIGNATURES = new Map<string, Signature>();
for (const [name, { args }] of Object.entries(calls)) {
  if (!UNTRACED.includes(name)) SIGNATURES.set(`sys_${name}`, signatureOf(name, args, false));
}
for (const [name, args] of Object.entries(wasiCalls)) SIGNATURES.set(`wasi_${name}`, signatureOf(name, args, true));

/** Turns what a machine does into trace events. Only a machine that is traced has one. */
export class Tracer implements Observer {
  readonly exports: KernelExports;
  readonly #machine: Machine;
  readonly #listener: (event: TraceEvent) => void;
  readonly #journal: Journal;
  /** By thread. */
  readonly #pending = new Map<number, PendingCall>();
  /** Where each signal last came from, by process. A default action takes no siginfo that could be read. */
  readonly #origins = new Map<number, Map<number, string>>();
  /** The process of each living thread that has run. */
  readonly #pids = new Map<number, number>();
  /** Processes whose fatal signal has been reported. */
  readonly #dying = new Set<number>();
  #events: TraceEvent[] = [];
  #isFiring = false;

  constructor(machine: Machine, listener: (event: TraceEvent) => void) {
    if (typeof listener !== "function") throw new WakefdError("EINVAL", "trace must be a function");
    this.#machine = machine;
    this.#listener = listener;
    this.#journal = new Journal(machine);
    const exports: Record<string, unknown> = { ...machine.kernel };
    for (const name of SIGNATURES.keys()) exports[name] = this.wrap(name, exports[name] as RawCall);
    this.exports = exports as KernelExports;
  }

  run(strand: number): void {
    const { kernel, tasks } = this.#machine;
    this.collect();
    const pid = kernel.running_pid();
    const state = kernel.running_thread();
    const tid = state >> 2;
    this.#pids.set(tid, pid);
    this.#emit({ time: this.#now(), pid, tid, type: "run" });
    if (tid === pid && !(state & IS_PARKED)) this.#finishExec(pid);
    tasks.run(strand);
    this.collect();
    const call = this.#pending.get(tid);
    const at = { time: this.#now(), pid, tid };
    if (kernel.is_dying() || call?.signature.name === "exit") return;
    const text = call?.opening ?? "";
    if (kernel.running_thread() & IS_ASLEEP)
      this.#emit({ ...at, type: "sleep", call: call?.signature.name ?? "host", text });
    else this.#emit({ ...at, type: "preempt", text });
  }

  /** Reports what the kernel has noted. `caller` is the thread whose call it all happened in. */
  collect(caller: number | null = null): void {
    for (const entry of this.#journal.take()) this.#report(entry, caller);
  }

  /** A call that parks returns at once, and is made again when its thread next runs. */
  wrap(name: string, target: RawCall): RawCall {
    const { kernel, tasks } = this.#machine;
    const signature = SIGNATURES.get(name);
    if (!signature) return target;
    return (...args) => {
      this.collect();
      const state = kernel.running_thread();
      const tid = state >> 2;
      const { pid, image } = tasks.running;
      if (!(state & IS_PARKED))
        this.#pending.set(tid, new PendingCall(signature, args, image.view, { time: this.#now(), pid, tid }));
      const result = target(...args);
      this.collect(tid);
      if (kernel.running_thread() & IS_PARKED) return result;
      if (signature.name !== "signal_take") this.#finish(tid, Number(result ?? 0));
      else this.#reportHandler(tid, Number(result), Number(args[0]) >>> 0);
      return result;
    };
  }

  /** Harmless for a thread that is in no call, as when the child of a fork returns from its parent's. */
  #finish(tid: number, result: number | null): void {
    const call = this.#pending.get(tid);
    this.#pending.delete(tid);
    if (!call || call.signature.name === "signal_take") return;
    const time = this.#now();
    this.#emit({ time, pid: call.pid, tid, ...call.finish(result, time) });
  }

  /** A process's first thread starts on a fresh stack: whichever thread was in `execve` has succeeded. */
  #finishExec(pid: number): void {
    for (const call of this.#pending.values()) if (call.pid === pid) this.#finish(call.tid, 0);
  }

  #reportHandler(tid: number, signal: number, frame: number): void {
    const { pid, image } = this.#machine.tasks.running;
    this.#pending.delete(tid);
    if (signal <= 0) return;
    const info = siginfo(new GuestMemory(image.view), frame + FRAME_INFO_OFFSET);
    this.#emit({ time: this.#now(), pid, tid, type: "signal", signal: signalName(signal), info });
  }

  #reportDefaultAction(pid: number, number: number): void {
    const signal = signalName(number);
    const info = `{${this.#origins.get(pid)?.get(number) ?? `si_signo=${signal}`}}`;
    this.#emit({ time: this.#now(), pid, tid: pid, type: "signal", signal, info });
  }

  #report({ what, pid, tid, value }: Entry, caller: number | null): void {
    const signal = value & 0x7f;
    switch (what) {
      case "woke": {
        const owner = this.#pids.get(tid);
        if (owner) this.#emit({ time: this.#now(), pid: owner, tid, type: "wake", by: this.#isFiring ? null : caller });
        break;
      }
      case "firing":
        this.#isFiring = value !== 0;
        break;
      case "signalQueued":
        this.#origins.set(
          pid,
          (this.#origins.get(pid) ?? new Map()).set(signal, signalOrigin(signal, value >> 8, tid)),
        );
        break;
      case "stopped":
        this.#reportDefaultAction(pid, signal);
        break;
      case "threadEnded":
        this.#endThread(pid, tid, value);
        break;
      case "processEnded":
        this.#origins.delete(pid);
        this.#dying.delete(pid);
        this.#reportExit(pid, pid, value);
    }
  }

  #endThread(pid: number, tid: number, status: number): void {
    this.#finish(tid, null);
    const hasRun = this.#pids.delete(tid);
    const signal = status < 0 ? 0 : status & 0x7f;
    if (signal && signal !== SIGKILL && !this.#dying.has(pid)) {
      this.#dying.add(pid);
      this.#reportDefaultAction(pid, signal);
    }
    // The process's own last event stands for its main thread's.
    if (hasRun && (tid !== pid || status < 0)) this.#reportExit(pid, tid, status);
  }

  /** `status` is that of the process, or negative if that lives on. */
  #reportExit(pid: number, tid: number, status: number): void {
    const signal = status > 0 && status & 0x7f ? signalName(status & 0x7f) : null;
    this.#emit({ time: this.#now(), pid, tid, type: "exit", code: status < 0 || signal ? null : status >> 8, signal });
  }

  #now(): number {
    return this.#machine.loop.clock.now() / 1e6;
  }

  /** The listener is never called on a guest's stack, so it may use the kernel, and its errors harm no guest. */
  #emit(event: TraceEvent): void {
    if (this.#events.push(event) === 1) queueMicrotask(this.#flush);
  }

  readonly #flush = (): void => {
    const events = this.#events;
    this.#events = [];
    for (const event of events) {
      try {
        this.#listener(event);
      } catch (error) {
        // It is reported as any uncaught error is, and costs no other event.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  };
}
