/**
 * A module that has exports in place of a `main`. Its main thread goes round: wait, run signal handlers, run one call.
 * The wait is the kernel's own `pause`, entered as if it were an export. So an idle reactor is like any sleeping
 * process: signals reach it, and its globals are put away while its other threads run.
 */
import { WakefdError } from "../errors.js";
import type { ExitStatus, Reactor } from "../runtime/api.js";
import type { SpawnedChild } from "../runtime/child.js";
import type { Machine } from "../runtime/machine.js";
import type { Driver, Strand } from "../runtime/strand.js";
import { StrandMemory } from "./guest-memory.js";

const START_UP = ["wakefd.start", "_initialize"];
const DELIVER = "__wakefd_deliver";
const WAIT = "wakefd.wait";
export const INTERNAL_EXPORT = /^(wakefd\.|__wakefd_)/;

interface Call {
  readonly name: string;
  readonly args: readonly unknown[];
  resolve(result: unknown): void;
  reject(error: unknown): void;
  next?: Call;
}

export function exitedError({ code, signal, reason }: ExitStatus): WakefdError {
  const how = signal ? `died of ${signal}${reason ? `: ${reason}` : ""}` : `exited with code ${code}`;
  return new WakefdError("ERR_EXITED", `the guest ${how}`);
}

export async function loadReactor(
  machine: Machine,
  spawn: (drive: (strand: Strand) => void) => Promise<SpawnedChild>,
): Promise<Reactor> {
  let queue!: CallQueue;
  let initialized!: Promise<unknown>;
  const child = await spawn((strand) => {
    queue = new CallQueue(machine, strand);
    initialized = Promise.all(START_UP.filter((name) => queue.has(name)).map((name) => queue.call(name, [])));
  });
  void child.exited.then((status) => queue.fail(exitedError(status)));
  await initialized;

  const { strand } = queue;
  const names = strand.image.family.program.entries.filter(
    (name) => !INTERNAL_EXPORT.test(name) && !START_UP.includes(name),
  );
  const exports = Object.fromEntries(names.map((name) => [name, (...args: unknown[]) => queue.call(name, args)]));
  const dispose = (): void => child.destroy("it was disposed of");
  return Object.assign(child, { exports, memory: new StrandMemory(strand), dispose, [Symbol.dispose]: dispose });
}

export class CallQueue implements Driver {
  readonly strand: Strand;
  readonly #machine: Machine;
  /** The call that runs now, or runs next. */
  #first: Call | undefined;
  #last: Call | undefined;
  #step: "wait" | "deliver" | "call" = "deliver";
  #isAsleep = false;
  #failure: WakefdError | undefined;

  constructor(machine: Machine, strand: Strand) {
    this.#machine = machine;
    this.strand = strand;
    strand.driver = this;
    // No handler can be installed yet, and no export may run before the start-up code.
    strand.enter(WAIT, [], machine.kernel.sys_safepoint);
  }

  has(name: string): boolean {
    return this.strand.image.family.program.entries.includes(name);
  }

  call(name: string, args: readonly unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => this.push({ name, args, resolve, reject }));
  }

  /** The call is settled inside the scheduler's loop, while its thread is still the current one. */
  push(call: Call): void {
    if (this.#failure) throw this.#failure;
    if (this.#first) (this.#last as Call).next = call;
    else this.#first = call;
    this.#last = call;
    if (!this.#isAsleep || this.strand.hasEnded) return;
    this.#isAsleep = false;
    this.#machine.host.call((kernel) => kernel.complete(this.strand.thread, 0));
  }

  fail(error: WakefdError): void {
    this.#failure = error;
    while (this.#first) this.#take().reject(error);
  }

  returned(): void {
    if (this.#step === "call") this.#take().resolve(this.strand.returned);
    this.#advance();
  }

  refused(cause: TypeError): void {
    if (this.#step === "call") {
      const { name, reject } = this.#take();
      reject(new WakefdError("EINVAL", `bad arguments for ${name}: ${cause.message}`, { cause }));
    }
    this.#advance();
  }

  #advance(): void {
    const { strand } = this;
    const { kernel } = this.#machine;
    const call = this.#first;
    this.#isAsleep = false;
    if (this.#step === "wait" && strand.image.exports[DELIVER]) {
      this.#step = "deliver";
      strand.enter(DELIVER, []);
    } else if (this.#step !== "call" && call) {
      this.#step = "call";
      strand.enter(call.name, call.args);
    } else {
      // A safepoint between two calls keeps a long queue from holding the processor.
      this.#step = "wait";
      this.#isAsleep = !call;
      strand.enter(WAIT, [], call ? kernel.sys_safepoint : kernel.sys_pause);
    }
  }

  #take(): Call {
    const call = this.#first as Call;
    this.#first = call.next;
    return call;
  }
}
