import { type HostClock, RealClock } from "./clock.js";
import type { Platform } from "./platform.js";

/** How long guests may keep the JavaScript event loop waiting. */
const TURN_MILLISECONDS = 4;
/** A longer delay overflows and fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

/** Runs until it should stop. Returns when to run it again, on the host clock: 0 for at once, or infinity. */
export type Work = () => number;

/** Decides when the kernel runs, and what time it is. */
export interface Loop {
  readonly clock: HostClock;
  /** Called whenever the kernel is left to wait, with what `Work` returned. */
  onIdle?: (deadline: number) => void;
  /** The kernel's `tick`, which follows a reading of the clock. */
  turnIsOver(): boolean;
  /** Something may have become runnable. The event loop first goes round `passes` times, to hand over more input. */
  kick(passes?: number): void;
  /** Whoever drives the kernel from now on is not interrupted. */
  stop(): void;
}

/** Fits the kernel into the event loop: short turns while there is work, and one timer while there is none. */
export class EventLoop implements Loop {
  readonly clock = new RealClock();
  onIdle?: (deadline: number) => void;
  readonly #platform: Platform;
  readonly #work: Work;
  #turnEnd = 0;
  #passes = 0;
  #isDue = false;
  #isStopped = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #timerDeadline = Infinity;

  constructor(platform: Platform, work: Work) {
    this.#platform = platform;
    this.#work = work;
  }

  turnIsOver(): boolean {
    return this.clock.latest >= this.#turnEnd;
  }

  /** Within a turn the work resumes in a microtask; those cannot starve I/O. */
  kick(passes = 0): void {
    this.#passes = Math.max(this.#passes, passes);
    if (this.#isDue) return;
    this.#isDue = true;
    if (!passes && performance.now() < this.#turnEnd) void Promise.resolve().then(this.#continueTurn);
    else this.#platform.soon(this.#startTurn);
  }

  /** Starts a turn, unless one is still on. */
  renewTurn(): void {
    const now = performance.now();
    if (now >= this.#turnEnd) this.#turnEnd = now + TURN_MILLISECONDS;
  }

  stop(): void {
    this.#isStopped = true;
    this.#turnEnd = Infinity;
    this.#sleepUntil(Infinity);
  }

  readonly #startTurn = (): void => {
    if (this.#isStopped) return;
    if (--this.#passes > 0) {
      this.#platform.soon(this.#startTurn);
      return;
    }
    this.#turnEnd = performance.now() + TURN_MILLISECONDS;
    this.#continueTurn();
  };

  readonly #continueTurn = (): void => {
    if (this.#isStopped) return;
    const deadline = this.#work();
    this.#isDue = false;
    if (deadline === 0) this.kick();
    else this.#sleepUntil(deadline);
    if (deadline !== 0) this.onIdle?.(deadline);
  };

  #sleepUntil(deadline: number): void {
    // A timer that is set too early costs one idle look, which is less than moving it after every turn.
    if (deadline >= this.#timerDeadline && deadline !== Infinity) return;
    clearTimeout(this.#timer);
    this.#timerDeadline = deadline;
    if (deadline === Infinity) return;
    const { nap, soon } = this.#platform;
    const delay = this.#millisecondsUntil(deadline);
    if (nap && delay < 1) soon(this.#timerFired);
    else this.#timer = setTimeout(this.#timerFired, Math.min(nap ? Math.floor(delay) : Math.ceil(delay), MAX_DELAY));
  }

  /** Timers can fire early. The kernel knows, and asks again. */
  readonly #timerFired = (): void => {
    const left = this.#millisecondsUntil(this.#timerDeadline);
    clearTimeout(this.#timer);
    this.#timerDeadline = Infinity;
    if (this.#isDue) return;
    if (left > 0 && left < 1) this.#platform.nap?.(left);
    this.#isDue = true;
    // On the web, a timer that is set from a timer's task is clamped to 4 ms.
    if (this.#platform.nap) this.#startTurn();
    else this.#platform.soon(this.#startTurn);
  };

  #millisecondsUntil(deadline: number): number {
    return (deadline - this.clock.now()) / 1e6;
  }
}
