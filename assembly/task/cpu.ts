import { Image } from "../guest/image";

/** Calls between two looks at the clock. */
export const CALLS_PER_TICK = 256;
/** Guest instructions, roughly, between two looks at the clock. */
export const FUEL_PER_TICK = 200_000;

/** What a waker may still do before the woken task takes over: enough to unlock and block, at a few microseconds. */
const CALLS_AFTER_WAKE = 32;
const FUEL_AFTER_WAKE = 10_000;

export const enum Mode {
  /** No guest code may run: the host is between threads, or a stack is unwinding. */
  Stopped,
  Guest,
  /** The host is making calls as process 1. */
  Host,
}

/** The one processor that all tasks share. */
class Cpu {
  /** Counts calls down; a call that finds it spent enters the slow way. */
  countdown: i32;
  /** The call in progress must leave the slow way. */
  needsCare: bool;
  /** A task of higher priority is waiting, so the running one may not even finish its turn. */
  mustYield: bool;
  /** The running thread's fuel has been cut since it was last granted. */
  isHurried: bool;
  /** The host is taking a snapshot, so `poll` must not ask for wake-ups. */
  isInspecting: bool;
  mode: Mode;
  /** Of the running thread, while guest code is on the stack. */
  image: Image | null;

  /** Counts work that takes as long as this many simple calls. */
  @inline spend(calls: u32): void {
    this.countdown = max(this.countdown - i32(calls), -1);
  }

  /** Brings the running thread's next look at the run queue forward. */
  hurry(): void {
    const image = this.image;
    if (!image || this.isHurried) return;
    this.isHurried = true;
    this.countdown = min(this.countdown, CALLS_AFTER_WAKE);
    image.setFuel(FUEL_AFTER_WAKE);
  }
}

export const cpu = changetype<Cpu>(memory.data(offsetof<Cpu>(), 8));
