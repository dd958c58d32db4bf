import { THREAD_NAME_BYTES } from "../abi/process";
import { SignalSet } from "../abi/signal";
import { HashTable } from "../base/hash-table";
import { create, destroy, trailing } from "../base/heap";
import { Link } from "../base/list";
import { drop } from "../base/shared";
import { Pointer } from "../guest/memory";
import { PendingSignals } from "../signal/pending";
import { CpuClock } from "../time/cpu-clock";
import { cpu } from "./cpu";
import { Life, Process } from "./process";
import { runQueue, Task } from "./run-queue";
import { Wait } from "./wait";

export class Thread extends Task {
  nextInBucket: Thread | null;
  process: Process;
  /** The host's name for its call stack, or 0. */
  strand: i32;
  cpuClock: CpuClock;
  wait: Wait;

  /** Its stack is put away, so the next call that it makes is the one that parked. */
  isUnwound: bool;
  /** That call is not made again; it returns `result`. */
  hasResult: bool;
  /** Only `complete` or death wakes it. */
  awaitsCompletion: bool;
  isExiting: bool;
  result: i64;
  /** Its value of the image's thread word, while another thread's stands there. */
  threadWord: u32;
  /** Cleared and woken when it exits. */
  tidAddress: Pointer;

  /** It has been chosen to act on a signal. Linux: TIF_SIGPENDING. */
  isSignalled: bool;
  /** `mask` is only for the call in progress, and `savedMask` is the real one. */
  hasSavedMask: bool;
  mask: SignalSet;
  savedMask: SignalSet;
  alternateStack: Pointer;
  alternateStackBytes: u32;

  private processLinkStorage: u64;
  private pendingStorage: u64;
  private pendingSetStorage: u64;

  /** Makes a thread that has no id or strand, and is in no list. */
  static create(process: Process): Thread | null {
    const thread = create<Thread>(THREAD_NAME_BYTES);
    if (!thread) return null;
    const cpuClock = CpuClock.create();
    const wait = cpuClock ? Wait.create(thread) : null;
    if (!cpuClock || !wait) {
      drop(cpuClock);
      destroy(thread);
      return null;
    }
    thread.init();
    thread.processLink.init();
    thread.pending.init();
    thread.cpuClock = cpuClock;
    thread.wait = wait;
    thread.process = process;
    thread.group = process.realm.runGroup;
    return thread;
  }

  @inline static ofProcessLink(link: Link | null): Thread | null {
    return link ? changetype<Thread>(changetype<usize>(link) - offsetof<Thread>("processLinkStorage")) : null;
  }

  @inline get key(): u32 {
    return this.tid;
  }

  @inline get mayRun(): bool {
    return this.process.life == Life.Running && !this.isExiting;
  }

  @inline get processLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<Thread>("processLinkStorage"));
  }

  @inline get pending(): PendingSignals {
    return changetype<PendingSignals>(changetype<usize>(this) + offsetof<Thread>("pendingStorage"));
  }

  @inline get name(): usize {
    return trailing<Thread>(this);
  }

  /** Each step counts as work, so no walk of many threads is free. */
  get nextInProcess(): Thread | null {
    cpu.spend(1);
    return Thread.ofProcessLink(this.process.threads.after(this.processLink));
  }

  /** Its own pending signals and its process's. */
  @inline get allPending(): SignalSet {
    return this.pending.set | this.process.pending.set;
  }

  /** Ends the call that it is parked in with `result`, and wakes it. */
  complete(result: i64): void {
    this.awaitsCompletion = false;
    this.hasResult = true;
    this.result = result;
    this.wake();
  }

  /** Makes it look at its signals, now if it is running or else when it next does. */
  interrupt(): void {
    this.isSignalled = true;
    if (runQueue.running == changetype<Task>(this)) cpu.needsCare = true;
    if (!this.awaitsCompletion) this.wake();
  }

  isOnAlternateStack(stackPointer: Pointer): bool {
    return stackPointer - this.alternateStack - 1 < this.alternateStackBytes;
  }
}

export const threadTable = changetype<HashTable<Thread>>(memory.data(16, 8));

export function firstThread(process: Process): Thread | null {
  return Thread.ofProcessLink(process.threads.first);
}

/** The parent's thread that forked `child` or, once that is gone, the parent's oldest. */
export function creatorOf(child: Process): Thread | null {
  const creator = threadTable.find(child.creator);
  return creator && creator.process == child.parent ? creator : firstThread(child.parent);
}
