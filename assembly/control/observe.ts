/** For the tracer and for virtual time. */
import { rootHeap } from "../base/heap";
import { chance } from "../task/chance";
import { current } from "../task/current";
import { JOURNAL_BYTES, journal } from "../task/journal";

export function seed_scheduler(seed: u32): void {
  chance.state = seed;
}

/** Returns where its entries start, or 0 if there is no memory. */
export function open_journal(): usize {
  const start = rootHeap.allocate(JOURNAL_BYTES);
  journal.cursor = start;
  journal.end = start ? start + JOURNAL_BYTES : 0;
  return start;
}

/** Empties the journal. Returns where its entries ended. */
export function rewind_journal(): usize {
  const cursor = journal.cursor;
  journal.cursor = journal.end - JOURNAL_BYTES;
  return cursor;
}

// These concern the thread that `schedule` last named.

export function running_pid(): i32 {
  return current.process.pid;
}

/** Its id times 4, plus 2 if it is asleep, plus 1 if it is parked in a call. */
export function running_thread(): i32 {
  const thread = current.thread;
  return (thread.tid << 2) | (i32(thread.isAsleep) << 1) | i32(thread.isUnwound);
}
