/** Who runs next. Realms share the processor evenly, however many threads each has; priorities count within one. */
import { MAX_PRIORITY, SCHED_RR } from "../abi/process";
import { create, trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { chance } from "./chance";
import { cpu } from "./cpu";
import { FairQueue } from "./fair-queue";
import { Happening, journal } from "./journal";

/** The runnable tasks of one realm. It is linked while it waits for a turn. */
export class RunGroup extends Link {
  private realtimeStorage: u64;

  static create(): RunGroup | null {
    const group = create<RunGroup>(offsetof<FairQueue>());
    if (!group) return null;
    group.init();
    group.realtime.init();
    group.ordinary.init();
    return group;
  }

  /** Highest priority first. */
  @inline private get realtime(): List<Task> {
    return changetype<List<Task>>(changetype<usize>(this) + offsetof<RunGroup>("realtimeStorage"));
  }

  @inline private get ordinary(): FairQueue {
    return changetype<FairQueue>(trailing<RunGroup>(this));
  }

  @inline get isEmpty(): bool {
    return this.ordinary.isEmpty && this.realtime.isEmpty;
  }

  get highestPriority(): i32 {
    const first = this.realtime.first;
    return first ? first.priority : 0;
  }

  @inline add(task: Task, justWoke: bool): void {
    if (task.priority) this.addRealtime(task, false);
    else this.ordinary.add(task, justWoke);
  }

  addRealtime(task: Task, aheadOfEquals: bool): void {
    const passes = task.priority + i32(aheadOfEquals);
    let before = this.realtime.previous;
    while (before != changetype<Link>(this.realtime) && changetype<Task>(before).priority < passes) {
      before = before.previous;
    }
    task.linkAfter(before);
  }

  @inline take(): Task | null {
    if (this.realtime.isEmpty) return changetype<Task | null>(this.ordinary.take());
    this.ordinary.startTurn();
    return this.realtime.takeFirst();
  }

  /** Whether `task` has had its turn among its equals. */
  turnIsOver(task: Task): bool {
    if (task.isYielding) return true;
    if (!task.priority) return this.ordinary.turnIsOver;
    return task.policy == SCHED_RR && this.ordinary.sliceIsOver && this.highestPriority == task.priority;
  }
}

/** What the scheduler knows of a thread. It is linked while it waits for a turn. */
export class Task extends Link {
  tid: i32;
  group: RunGroup;
  policy: i32;
  /** 1 to 99 under SCHED_FIFO and SCHED_RR, else 0. */
  priority: i32;
  isAsleep: bool;
  isYielding: bool;

  /** Returns false if it was awake already. */
  wake(): bool {
    if (!this.isAsleep) return false;
    this.isAsleep = false;
    if (journal.isOn) journal.note(Happening.Woke, 0, this.tid, 0);
    if (this != runQueue.running) runQueue.add(this, true);
    return true;
  }

  /** Wakes a task that has only to die, ahead of every other: no realtime task may keep it alive. */
  wakeToDie(): void {
    this.wake();
    if (!this.isLinked) return;
    this.unlink();
    this.priority = MAX_PRIORITY + 1;
    this.group.addRealtime(this, false);
  }
}

class RunQueue {
  /** Has the turn, and is in no list. */
  running: Task | null;
  /** Has the turn among groups, and is in no list. */
  private group: RunGroup | null;

  @inline private get groups(): FairQueue {
    return changetype<FairQueue>(GROUPS);
  }

  init(): void {
    this.groups.init();
  }

  add(task: Task, justWoke: bool): void {
    const group = task.group;
    group.add(task, justWoke && !chance.flip());
    if (group != this.group && !group.isLinked) this.groups.add(group, true);
    if (justWoke) inline.always(cpu.hurry());
    if (task.priority) this.checkPriorities();
  }

  /** Ends the running task's turn at once if its realm has a task of higher priority. */
  checkPriorities(): void {
    const running = this.running;
    if (!running || running.group.highestPriority <= running.priority) return;
    cpu.mustYield = true;
    cpu.needsCare = true;
  }

  remove(task: Task): void {
    task.unlink();
    if (this.running == task) this.running = null;
  }

  removeGroup(group: RunGroup): void {
    group.unlink();
    if (this.group == group) this.group = null;
  }

  get hasWaitingTasks(): bool {
    const group = this.group;
    return !this.groups.isEmpty || (group != null && !group.isEmpty);
  }

  shouldPreempt(task: Task): bool {
    const group = task.group;
    return this.groups.turnIsOver || group.highestPriority > task.priority || group.turnIsOver(task);
  }

  /** Chooses the task to run, which may be the one that ran last. */
  next(): Task | null {
    const last = this.running;
    if (last && !last.isAsleep) {
      if (!this.shouldPreempt(last)) return last;
      if (last.priority) last.group.addRealtime(last, !last.group.turnIsOver(last));
      else last.group.add(last, false);
      last.isYielding = false;
    }
    let group = this.group;
    if (group && !group.isEmpty && this.groups.turnIsOver) {
      this.groups.add(group, false);
      group = null;
    }
    while (!group || group.isEmpty) {
      group = changetype<RunGroup | null>(this.groups.take());
      if (!group) break;
    }
    this.group = group;
    this.running = group ? group.take() : null;
    return this.running;
  }
}

const GROUPS = memory.data(offsetof<FairQueue>(), 8);
export const runQueue = changetype<RunQueue>(memory.data(offsetof<RunQueue>(), 8));
