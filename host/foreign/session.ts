import { checked } from "../abi/errno.js";
import { exitedError } from "../embed/reactor.js";
import { WakefdError } from "../errors.js";
import type { SpawnedChild } from "../runtime/child.js";
import type { EventLoop } from "../runtime/event-loop.js";
import type { Machine } from "../runtime/machine.js";
import { storeVectors } from "../runtime/spawn.js";
import type { Strand } from "../runtime/strand.js";
import type { InstantiateOptions } from "./api.js";
import type { Preopens } from "./preopens.js";
import { Runtime } from "./runtime.js";
import { sleep } from "./sleep.js";
import { Input, Output } from "./streams.js";

/** What `schedule` returns when every task waits. */
const NOTHING_TO_RUN = 0;
const LONGEST_POLL_MILLISECONDS = 60_000;

const DEADLOCK =
  "the guest waits for something that cannot happen while JavaScript is blocked in this call: " +
  "pass `async: true` to instantiate and await the call, or make the descriptor non-blocking";

/** The inputs that each kernel's event loop looks after. */
const inputsOf = new WeakMap<Machine, Set<Input>>();

function followInput(machine: Machine, input: Input): void {
  const inputs = inputsOf.get(machine) ?? new Set();
  inputsOf.set(machine, inputs.add(input));
  machine.loop.onIdle ??= () => {
    for (const each of inputs) each.follow();
  };
}

/** One process in an application's runtime. It turns the kernel's loop itself while a synchronous call lasts. */
export class Session {
  readonly machine: Machine;
  readonly child: SpawnedChild;
  readonly strand: Strand;
  readonly #options: InstantiateOptions;
  readonly #preopens: Preopens | undefined;
  readonly #runtime: Runtime | undefined;
  readonly #outputs: Output[] = [];
  #input: Input | undefined;
  #isJoined = false;
  /** As `wait` reports it, once the process has ended. */
  #status: number | undefined;

  constructor(machine: Machine, child: SpawnedChild, strand: Strand, options: InstantiateOptions, preopens?: Preopens) {
    this.machine = machine;
    this.child = child;
    this.strand = strand;
    this.#options = options;
    this.#preopens = preopens;
    const { view, family } = strand.image;
    this.#runtime = options.wasi && new Runtime(options.wasi, view, family.program.entries.includes("_start"));
    const tellChild = machine.onProcessEnd.get(child.pid);
    machine.onProcessEnd.set(child.pid, (status) => {
      this.#status = status;
      tellChild?.(status);
    });
  }

  get hasEnded(): boolean {
    return this.#status !== undefined;
  }

  /** Whether its own code is on the stack, which means that one of its imports is calling. */
  get isInside(): boolean {
    return this.machine.kernel.guest_is_running() !== 0 && this.machine.tasks.running === this.strand;
  }

  /** Comes before each call. The first takes over what the runtime has, which it cannot tell until it is started. */
  begin(): void {
    if (this.hasEnded) throw this.exitError();
    if (this.machine.host.isClosed) throw new WakefdError("ERR_DISPOSED", "the kernel has been disposed of");
    if (this.#runtime && !this.#isJoined) this.#join(this.#runtime);
    this.#isJoined = true;
  }

  /** Comes before each synchronous call, since the scheduler cannot be entered twice. */
  requireProcessor(): void {
    if (!this.machine.kernel.guest_is_running()) return;
    throw new WakefdError("EBUSY", "a guest cannot be called from an import of another guest of the same kernel");
  }

  /** Runs tasks, and sleeps when none can run, until `isDone` or the process has ended. */
  runUntil(isDone: () => boolean): void {
    try {
      this.#turnUntil(isDone);
    } catch (error) {
      // The guest is in the middle of a call that will never return.
      this.child.destroy((error as Error).message);
      this.#turnUntil(() => false);
      throw error;
    }
  }

  /** Runs tasks until `isDone`. Returns false if the turn ends first, or every task waits. */
  tryRunUntil(isDone: () => boolean): boolean {
    this.#beginTurn();
    return this.#runTasks(isDone) > 0;
  }

  /** Comes after each call: passes the output on, and leaves the rest to the event loop. */
  end(): void {
    this.flush();
    this.machine.observer?.collect();
    this.machine.loop.kick();
  }

  /** Returns false if there was no output. */
  flush(): boolean {
    return !this.machine.host.isClosed && this.#outputs.filter((output) => output.flush()).length > 0;
  }

  /** Ends a synchronous call in which the process has ended. */
  exit(): never {
    this.flush();
    const status = this.#status as number;
    if (!(status & 0x7f)) this.#runtime?.exit(status >> 8);
    throw this.exitError();
  }

  /** Without a runtime to tell, a `_start` that exits with 0 has as good as returned. */
  get hasSucceededAlone(): boolean {
    return this.#status === 0 && !this.#runtime;
  }

  exitError(): WakefdError {
    return exitedError(this.child.describe(this.#status as number));
  }

  /** Once the process and its descendants have ended. */
  close(): void {
    this.flush();
    this.#input?.close();
    if (this.#input) inputsOf.get(this.machine)?.delete(this.#input);
  }

  #join(runtime: Runtime): void {
    const { machine } = this;
    const { thread } = this.strand;
    const { args, env, descriptors = {} } = this.#options;
    if (!runtime.isStarted) {
      throw new WakefdError("EINVAL", "the WASI runtime has not been given the instance: call its start or initialize");
    }
    const variables = Object.entries(env ?? {}).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${value}`,
    );
    const vectors = [args ?? runtime.strings("args"), env ? variables : runtime.strings("environ")];
    const [argv, envp] = storeVectors(machine.host, vectors);
    const result = machine.host.call((kernel) => kernel.set_invocation(thread, argv, envp));
    checked(result, "setting the arguments");
    this.#preopens?.discover(runtime.scratch);
    for (const fd of [1, 2]) if (!descriptors[fd]) this.#outputs.push(new Output(machine, runtime, thread, fd));
    if (descriptors[0]) return;
    this.#input = new Input(machine, runtime, thread);
    if (this.#options.async) followInput(machine, this.#input);
  }

  #turnUntil(isDone: () => boolean): void {
    for (;;) {
      this.#beginTurn();
      const last = this.#runTasks(isDone);
      if (last > 0 || this.hasEnded) return;
      if (!this.flush() && last === NOTHING_TO_RUN) this.#wait();
      else this.#input?.check();
    }
  }

  #beginTurn(): void {
    (this.machine.loop as EventLoop).renewTurn();
  }

  /** Returns what `schedule` last did, which is positive only if `isDone`. */
  #runTasks(isDone: () => boolean): number {
    const { kernel, observer, tasks } = this.machine;
    for (;;) {
      const next = kernel.schedule();
      if (next <= 0) return next;
      (observer ?? tasks).run(next);
      if (isDone()) return next;
    }
  }

  #wait(): void {
    const { kernel, loop } = this.machine;
    const milliseconds = Math.max(0, (kernel.next_deadline() - loop.clock.now()) / 1e6);
    if (this.#input?.isWanted) {
      const hasFed = this.#input.feed(Math.min(milliseconds, LONGEST_POLL_MILLISECONDS));
      // A runtime that cannot poll has not waited at all.
      if (!hasFed && kernel.next_deadline() > loop.clock.now()) sleep(Math.min(milliseconds, 1));
    } else if (milliseconds === Infinity) {
      throw new WakefdError("EDEADLK", DEADLOCK);
    } else if (milliseconds) {
      sleep(milliseconds);
    }
  }
}
