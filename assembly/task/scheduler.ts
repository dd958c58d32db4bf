/** The loop that the host turns: `schedule` names a strand, the host runs it until it parks, and asks again. */
import { user } from "../guest/memory";
import { tick as hostTick } from "../host";
import { meter } from "../time/cpu-clock";
import { catchUp, updateClocks } from "../time/timekeeping";
import { chance } from "./chance";
import { CALLS_PER_TICK, cpu, Mode } from "./cpu";
import { current } from "./current";
import { endProcess, endThread } from "./exit";
import { Life } from "./process";
import { runQueue } from "./run-queue";
import { Thread } from "./thread";

/** What `schedule` returns instead of a strand. */
const NOTHING_TO_RUN = 0;
const HOST_TURN = -1;

/** Threads that hand the processor to each other use up neither calls nor fuel, so switches count too. */
const SWITCHES_PER_TICK = 32;

class Scheduler {
  switchesLeft: i32;
  /** How many ticks there have been. It wraps. */
  ticks: u16;
  /** The host's time is up, or one of its descriptors is ready. */
  hostWantsTurn: bool;
  /** The thread that ran last was of a metered process. */
  wasMetered: bool;
}

export const scheduler = changetype<Scheduler>(memory.data(offsetof<Scheduler>(), 8));

/** The timer interrupt: fires timers and hears from the host. */
export function tick(): void {
  catchUp();
  if (hostTick()) scheduler.hostWantsTurn = true;
  scheduler.ticks++;
  scheduler.switchesLeft = SWITCHES_PER_TICK;
  cpu.countdown = chance.shorten(CALLS_PER_TICK);
  cpu.isHurried = false;
  const running = runQueue.running;
  if (chance.flip() && running && !running.priority) running.isYielding = true;
}

/** Whether the running thread should give up the processor. */
export function shouldPreempt(thread: Thread): bool {
  return scheduler.hostWantsTurn || thread.process.life != Life.Running || runQueue.shouldPreempt(thread);
}

export function schedule(): i32 {
  cpu.mode = Mode.Stopped;
  cpu.image = null;
  const last = changetype<Thread | null>(runQueue.running);
  if (last && !last.mayRun) retire(last);
  while (true) {
    if (--scheduler.switchesLeft < 0) tick();
    if (scheduler.hostWantsTurn) return pause(HOST_TURN);
    const thread = changetype<Thread | null>(inline.always(runQueue.next()));
    if (!thread) {
      catchUp();
      if (!runQueue.hasWaitingTasks) return pause(scheduler.hostWantsTurn ? HOST_TURN : NOTHING_TO_RUN);
    } else if (thread.mayRun) {
      inline.always(switchTo(thread));
      return thread.strand;
    } else {
      retire(thread);
    }
  }
}

/** Ends or freezes a thread that may not run. */
function retire(thread: Thread): void {
  const process = thread.process;
  if (process.life == Life.Dying) {
    endProcess(process);
    scheduler.switchesLeft = 0;
  } else if (thread.isExiting) {
    endThread(thread);
  } else {
    runQueue.remove(thread);
    if (!thread.isAsleep) process.frozen.append(thread);
    thread.wait.passOnWakeUp();
  }
}

function pause(reason: i32): i32 {
  if (reason == HOST_TURN) updateClocks();
  meter.thread = null;
  scheduler.hostWantsTurn = false;
  // Time passes while the host has the processor.
  scheduler.switchesLeft = 0;
  cpu.countdown = -1;
  current.select(current.hostThread);
  return reason;
}

function switchTo(thread: Thread): void {
  const process = thread.process;
  const image = process.image;
  // Other processes are charged by sampling, at each tick.
  if (process.isMetered || scheduler.wasMetered || meter.realm != process.realm.cpuClock) catchUp();
  scheduler.wasMetered = process.isMetered;
  meter.thread = thread.cpuClock;
  meter.process = process.cpuClock;
  meter.realm = process.realm.cpuClock;
  inline.always(current.select(thread));

  const lastRun = changetype<Thread | null>(process.lastRun);
  if (lastRun != thread) {
    if (image.threadWord) {
      if (lastRun) lastRun.threadWord = user.load32(image.threadWord);
      user.store32(image.threadWord, thread.threadWord);
    }
    image.setSignalFlag(false);
    process.lastRun = thread;
  }
  cpu.mode = Mode.Guest;
  cpu.image = image;
  cpu.mustYield = false;
  cpu.isHurried = false;
  cpu.needsCare = thread.isSignalled;
  cpu.countdown = thread.isUnwound ? 0 : chance.shorten(CALLS_PER_TICK);
}
