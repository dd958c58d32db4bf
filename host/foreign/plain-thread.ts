import { signalNumber } from "../abi/signals.js";
import { WakefdError } from "../errors.js";
import type { Machine } from "../runtime/machine.js";
import type { Strand } from "../runtime/strand.js";
import { describeTrap } from "../runtime/trap.js";
import { MAIN } from "./prepared-calls.js";
import type { Session } from "./session.js";

export type Export = (...args: unknown[]) => unknown;

/**
 * The one thread of a module that runs as it is. The scheduler cannot call such a thread, so the thread calls the
 * scheduler, until that names it. If it is named at any other time, it goes back to sleep.
 */
export abstract class PlainThread {
  /** Set once the process exists. */
  session: Session | undefined;
  protected readonly machine: Machine;
  /** It is turning the scheduler, and has not been named yet. */
  protected isAsking = false;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  /** The kernel calls it to park the thread. */
  abstract readonly suspend: unknown;

  abstract invoke(name: string, target: Export, args: unknown[]): unknown;

  drive(strand: Strand): void {
    strand.enter("", [], () => {
      if (!this.isAsking) this.namedUnasked();
      this.isAsking = false;
    });
  }

  protected get started(): Session {
    if (this.session) return this.session;
    throw new WakefdError(
      "ENOEXEC",
      "the module's start function makes a call before its memory is known: export it instead (asc --exportStart)",
    );
  }

  protected namedUnasked(): void {
    this.machine.kernel.rest_thread();
  }

  /** As without wakefd, the other exports can be called again after one has thrown. */
  protected failed(name: string, error: unknown): unknown {
    const session = this.started;
    if (name !== MAIN || session.hasEnded) return error;
    const crash = describeTrap(session.child.pid, error);
    session.strand.job.crashed(crash);
    this.#terminate(signalNumber(crash.signal));
    return error;
  }

  /** Its code has left the stack. */
  protected leave(name: string): void {
    const session = this.started;
    if (session.isInside) this.machine.kernel.rest_thread();
    if (name === MAIN) this.#terminate(0);
    session.end();
  }

  /** The first status that a process is given stands. */
  #terminate(status: number): void {
    const { hasEnded, strand } = this.started;
    if (!hasEnded) this.machine.host.call((kernel) => kernel.end_process(strand.thread, status));
  }
}

/** It waits where it stands, with the application's stack under it. */
export class SynchronousThread extends PlainThread {
  readonly suspend = (): void => {
    const session = this.started;
    this.isAsking = true;
    try {
      session.runUntil(() => !this.isAsking);
    } finally {
      this.isAsking = false;
    }
    if (session.hasEnded) session.exit();
  };

  invoke(name: string, target: Export, args: unknown[]): unknown {
    const session = this.started;
    if (session.isInside) return target(...args);
    session.requireProcessor();
    session.begin();
    try {
      this.machine.kernel.rouse_thread(session.strand.thread);
      this.suspend();
      return target(...args);
    } catch (error) {
      if (name === MAIN && session.hasSucceededAlone) return undefined;
      throw this.failed(name, error);
    } finally {
      this.leave(name);
    }
  }
}
