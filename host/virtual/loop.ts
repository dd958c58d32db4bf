/**
 * Virtual time. A run repeats because real time decides only when the next turn starts, never what happens in it:
 *
 * - A turn ends after a count of ticks, and the clock moves by ticks and by jumps.
 * - Each turn is a task of its own, so all that the host does in answer to one turn is done before the next.
 * - No turn starts while something is being loaded, or while a reader of output is behind.
 */
import { WakefdError } from "../errors.js";
import type { Loop, Work } from "../runtime/event-loop.js";
import type { HostFile } from "../runtime/host-file.js";
import type { HostProcess } from "../runtime/host-process.js";
import type { Platform } from "../runtime/platform.js";
import { scramble, VirtualClock } from "./clock.js";
import { CollectedOutput } from "./output.js";

/** About what the work between two ticks really takes. */
const TICK_NANOSECONDS = 100_000;
const TICKS_PER_TURN = 20;
/** After 146 years the kernel's 64 bits of nanoseconds are near their end. Later deadlines never come. */
const END_OF_TIME = 2 ** 62;

/** A call of `advance`. */
interface Step {
  readonly duration: number;
  /** Counts from the call until the tasks first wait, and from that moment after it. */
  start: number;
  hasSettled: boolean;
  resolve(): void;
}

export class VirtualLoop implements Loop {
  readonly clock: VirtualClock;
  /** For the kernel's `seed_scheduler`. */
  readonly schedulerSeed: number;
  onIdle?: (deadline: number) => void;
  readonly #platform: Platform;
  readonly #isManual: boolean;
  readonly #outputs = new Set<CollectedOutput>();
  readonly #steps: Step[] = [];
  #work: Work = () => Infinity;
  #ticks = 0;
  #isDue = false;
  #isStopped = false;
  #holds = 0;
  #lastHeld: Promise<unknown> = Promise.resolve();

  constructor(platform: Platform, mode: string = "virtual", seed = 0) {
    if (mode !== "virtual" && mode !== "manual") {
      const problem = mode === "real" ? "a seed needs virtual time" : `there is no clock "${mode}"`;
      throw new WakefdError("EINVAL", `${problem}: clock can be "virtual" or "manual"`);
    }
    if (typeof seed !== "number" || seed >>> 0 !== seed) {
      throw new WakefdError("EINVAL", `a seed is a whole number from 0 to ${2 ** 32 - 1}, not ${seed}`);
    }
    this.#platform = platform;
    this.#isManual = mode === "manual";
    this.clock = new VirtualClock(seed);
    this.schedulerSeed = scramble(seed);
  }

  drive(work: Work): this {
    this.#work = work;
    return this;
  }

  turnIsOver(): boolean {
    // Every turn opens with a tick, even one that finds nothing to do. How many of those there are is up to the host.
    if (this.#ticks++) this.clock.time += TICK_NANOSECONDS;
    return this.#ticks > TICKS_PER_TURN && !this.#isStopped;
  }

  kick(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#platform.soon(this.#takeTurn);
  }

  stop(): void {
    this.#isStopped = true;
    for (const step of this.#steps.splice(0)) step.resolve();
  }

  /** Keeps every task and the clock still until `action` is done. Actions take place in the order of the calls. */
  hold<T>(action: () => Promise<T>): Promise<T> {
    this.#holds++;
    const result = this.#lastHeld.then(action);
    const release = (): void => {
      this.#holds--;
      this.kick();
    };
    this.#lastHeld = result.then(release, release);
    return result;
  }

  /** The host's end of a guest's standard output or error. */
  openOutput(host: HostProcess, fd: number): HostFile {
    const output = new CollectedOutput(host, fd, () => this.kick());
    this.#outputs.add(output);
    return output;
  }

  /** `kernel.advanceClock`. */
  advance(milliseconds: number): Promise<void> {
    if (
      !(typeof milliseconds === "number" && milliseconds >= 0 && this.clock.time + milliseconds * 1e6 < END_OF_TIME)
    ) {
      throw new WakefdError("EINVAL", `the clock cannot advance by ${milliseconds} ms`);
    }
    if (this.#isStopped) throw new WakefdError("ERR_DISPOSED", "the kernel has been disposed of");
    return new Promise((resolve) => {
      this.#steps.push({
        duration: Math.round(milliseconds * 1e6),
        start: this.clock.time,
        hasSettled: false,
        resolve,
      });
      this.kick();
    });
  }

  readonly #takeTurn = (): void => {
    const goesOn = !this.#isStopped && !this.#holds && this.#runTurn();
    this.#isDue = false;
    // A kick from elsewhere still gets its turn, so a program can be killed however far behind its reader is.
    if (goesOn && ![...this.#outputs].some((output) => output.isBehind)) this.kick();
  };

  /** Returns true if there is more to do. */
  #runTurn(): boolean {
    this.#ticks = 0;
    const deadline = this.#work();
    const [step] = this.#steps;
    // The clock jumps only after a turn with no tick, so the host hears of an exit (which ticks) at the time it happened.
    if (this.#collectOutput() || deadline === 0 || this.#holds || this.#ticks > 1) {
      // Tasks that never wait move the clock themselves.
      if (step && this.clock.time > step.start + step.duration + TICKS_PER_TURN * TICK_NANOSECONDS) this.#finishStep();
      return true;
    }
    if (step) return this.#pursue(step, deadline);
    this.onIdle?.(deadline < END_OF_TIME ? deadline : Infinity);
    if (deadline >= END_OF_TIME || this.#isManual || this.#holds) return false;
    this.clock.jumpTo(deadline);
    return true;
  }

  #pursue(step: Step, deadline: number): true {
    if (!step.hasSettled) step.start = this.clock.time;
    step.hasSettled = true;
    const end = step.start + step.duration;
    if (deadline <= end) {
      this.clock.jumpTo(deadline);
    } else {
      this.clock.time = Math.max(this.clock.time, end);
      this.#finishStep();
    }
    return true;
  }

  #finishStep(): void {
    this.#steps.shift()?.resolve();
    if (this.#steps.length) this.#steps[0].start = this.clock.time;
  }

  #collectOutput(): boolean {
    let hasCollected = false;
    for (const output of this.#outputs) {
      if (output.collect()) hasCollected = true;
      if (!output.isOpen) this.#outputs.delete(output);
    }
    return hasCollected;
  }
}
