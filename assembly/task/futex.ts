/** Futexes. No memory is shared between processes, so a futex is a process and an address. */
import { Link, List } from "../base/list";
import { Pointer } from "../guest/memory";
import { cpu } from "./cpu";
import { current } from "./current";
import { Thread } from "./thread";
import { Wait } from "./wait";

export const MATCH_ANY: u32 = u32.MAX_VALUE;

const BUCKET_BITS: u32 = 11;
const BUCKETS = memory.data(offsetof<Link>() << BUCKET_BITS, 8);

function bucketAt(index: u32): List<Wait> {
  return changetype<List<Wait>>(BUCKETS + index * offsetof<Link>());
}

function bucketOf(word: Pointer): List<Wait> {
  return bucketAt(((word + u32(current.process.pid)) * 0x9e3779b1) >> (32 - BUCKET_BITS));
}

export function initFutexes(): void {
  for (let index: u32 = 0; index < 1 << BUCKET_BITS; index++) bucketAt(index).init();
}

/** Queues a waiter behind all those of its priority or higher. */
export function queueOnFutex(wait: Wait, word: Pointer, bits: u32): void {
  const bucket = bucketOf(word);
  let before = bucket.previous;
  while (before != changetype<Link>(bucket) && changetype<Wait>(before).task.priority < wait.task.priority) {
    before = before.previous;
  }
  wait.linkAfter(before);
  wait.futexWord = word;
  wait.events = bits;
  cpu.needsCare = true;
}

/** Wakes up to `wakeCount` waiters, and moves up to `moveCount` more to `target`. Returns how many in all. */
export function wakeFutex(word: Pointer, bits: u32, wakeCount: i32, target: Pointer = 0, moveCount: i32 = 0): i32 {
  const bucket = bucketOf(word);
  let count = 0;
  for (let wait = bucket.first; wait && count - wakeCount < moveCount; ) {
    const next: Wait | null = bucket.after(wait);
    const thread = changetype<Thread>(wait.task);
    if (wait.futexWord == word && wait.events & bits && thread.process == current.process) {
      if (count++ < wakeCount) {
        wait.unlink();
        thread.complete(0);
      } else if (target != word) {
        wait.unlink();
        queueOnFutex(wait, target, wait.events);
      }
    } else {
      cpu.spend(1);
    }
    wait = next;
  }
  return count;
}
