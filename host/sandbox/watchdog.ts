import type { Job } from "../runtime/job.js";
import type { KernelExports } from "../runtime/kernel-exports.js";
import { FATAL_LIMITS } from "../runtime/limits.js";

/** Some tens of microseconds of work. */
const FUEL = 100_000;
const STOP = 0;
/** What `watch_guest` returns for a process that is to end. */
const DYING = -1;
const LOOK_MILLISECONDS = 1;
/** No one wait between looks counts for more than this part of the limit: the whole host may have been paused. */
const FEWEST_LOOKS = 4;

/**
 * The import that a guarded module's checks call. It ends a thread that is killed, or that keeps away from the
 * scheduler. Under virtual time it only watches, since the real clock must not steer a run.
 */
export function createWatchdog(kernel: KernelExports, job: Job, timeIsReal: boolean): () => number {
  const { stallTime } = job.limits;
  let lastLook = 0;
  let lastTicks = DYING;
  let stalled = 0;
  return () => {
    const now = performance.now();
    const elapsed = now - lastLook;
    if (elapsed < LOOK_MILLISECONDS) return FUEL;
    const ticks = kernel.watch_guest(Number(timeIsReal));
    if (ticks === DYING) return STOP;
    const isStalled = ticks === lastTicks;
    stalled = isStalled ? stalled + Math.min(elapsed, stallTime / FEWEST_LOOKS) : 0;
    lastTicks = ticks;
    lastLook = now;
    if (!isStalled || stalled < stallTime) return FUEL;
    kernel.exceed(job.realm, FATAL_LIMITS.indexOf("stallTime"));
    return STOP;
  };
}
