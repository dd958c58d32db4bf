import { cpu } from "./cpu";
import { RLIMIT_COUNT, RLIMIT_NOFILE, ResourceLimit } from "../abi/process";
import { Nanoseconds } from "../abi/time";
import { Blob } from "../base/blob";
import { HashTable } from "../base/hash-table";
import { create, destroy, trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { drop, Shared } from "../base/shared";
import { DescriptorTable } from "../fd/descriptor-table";
import { Image } from "../guest/image";
import { SIGNAL_ACTIONS_BYTES, SignalActions } from "../signal/actions";
import { PendingSignals } from "../signal/pending";
import { CpuClock } from "../time/cpu-clock";
import { Timer } from "../time/timer";
import { Realm, Resource } from "./realm";
import { Task } from "./run-queue";
import { WaitQueue } from "./wait-queue";

/** The host is process 1: the parent of what it spawns and of every orphan. */
export const HOST_PID = 1;

export const enum Life {
  Running,
  Stopped,
  /** Its status is decided, and the scheduler ends it before any of its code runs again. */
  Dying,
  Zombie,
}

/** A real, an effective and a saved user or group id. */
export class Ids {
  real: u32;
  effective: u32;
  saved: u32;

  includes(id: u32): bool {
    return id == this.real || id == this.effective || id == this.saved;
  }

  areAll(id: u32): bool {
    return id == this.real && id == this.effective && id == this.saved;
  }
}

// What trails a Process. The part from USER_IDS on is inherited by copying.
const DESCRIPTORS: usize = 0;
const IMAGE: usize = DESCRIPTORS + 16;
const USER_IDS: usize = IMAGE + 40;
const GROUP_IDS: usize = USER_IDS + 16;
const LIMITS: usize = GROUP_IDS + 16;
const ACTIONS: usize = LIMITS + RLIMIT_COUNT * offsetof<ResourceLimit>();
const TRAILING_BYTES: usize = ACTIONS + SIGNAL_ACTIONS_BYTES;

/** A thread group. Its own link is in its parent's `children`. */
export class Process extends Link {
  pid: i32;
  nextInBucket: Process | null;
  realm: Realm;
  parent: Process;
  processGroup: i32;
  session: i32;
  life: Life;
  /** As `wait` reports it, once the process is dying. */
  status: i32;
  /** The signal of a stop, or SIGCONT, that the parent has yet to wait for; else 0. */
  unreportedChange: i32;
  /** The id of the thread that forked it, which is the first to be offered its SIGCHLD. */
  creator: i32;
  /** The thread that waits in `vfork` for this process, or 0. */
  vforkCaller: i32;
  hasExeced: bool;
  /** Its parent has ended. */
  isOrphan: bool;
  /** Someone reads its CPU clocks, so it is worth a look at the host's clock on every switch. */
  isMetered: bool;
  umask: u32;

  cpuClock: CpuClock;
  /** Of the children that it has waited for. */
  childrenCpuTime: Nanoseconds;
  /** The thread whose value stands in the image's thread word. */
  lastRun: Task | null;

  /** Strings with their terminators. */
  args: Blob | null;
  environment: Blob | null;
  /** Supplementary group ids. */
  groups: Blob | null;

  // Owned by higher layers and made on first use.
  /** Fork shares it and exec keeps it. */
  workingDirectory: Shared | null;
  posixTimers: Shared | null;
  semaphoreHandles: Shared | null;
  realTimer: Timer | null;
  virtualTimer: Timer | null;
  profilingTimer: Timer | null;
  cpuLimitTimer: Timer | null;

  private realmLinkStorage: u64;
  private childrenStorage: u64;
  private threadsStorage: u64;
  private frozenStorage: u64;
  private childWaitersStorage: u64;
  private signalWaitersStorage: u64;
  private pendingStorage: u64;
  private pendingSetStorage: u64;

  /** Makes a process with no id, parent, image or thread. The realm's quota has counted it. */
  static create(realm: Realm): Process | null {
    const process = create<Process>(TRAILING_BYTES);
    if (!process) return null;
    const cpuClock = CpuClock.create();
    if (!cpuClock) {
      destroy(process);
      return null;
    }
    process.cpuClock = cpuClock;
    process.realm = realm;
    realm.retain();
    realm.processes.append(process.realmLink);
    process.init();
    process.children.init();
    process.threads.init();
    process.frozen.init();
    process.childWaiters.init();
    process.signalWaiters.init();
    process.pending.init();
    return process;
  }

  @inline static ofRealmLink(link: Link): Process {
    return changetype<Process>(changetype<usize>(link) - offsetof<Process>("realmLinkStorage"));
  }

  @inline get key(): u32 {
    return this.pid;
  }

  @inline get realmLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<Process>("realmLinkStorage"));
  }

  @inline get children(): List<Process> {
    return changetype<List<Process>>(changetype<usize>(this) + offsetof<Process>("childrenStorage"));
  }

  /** The `processLink` of every thread, oldest first. */
  @inline get threads(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<Process>("threadsStorage"));
  }

  /** Threads that would run if the process were not stopped. */
  @inline get frozen(): List<Task> {
    return changetype<List<Task>>(changetype<usize>(this) + offsetof<Process>("frozenStorage"));
  }

  /** Woken when a child ends, stops or continues. */
  @inline get childWaiters(): WaitQueue {
    return changetype<WaitQueue>(changetype<usize>(this) + offsetof<Process>("childWaitersStorage"));
  }

  /** Woken when a signal is queued for the process or any of its threads. */
  @inline get signalWaiters(): WaitQueue {
    return changetype<WaitQueue>(changetype<usize>(this) + offsetof<Process>("signalWaitersStorage"));
  }

  @inline get pending(): PendingSignals {
    return changetype<PendingSignals>(changetype<usize>(this) + offsetof<Process>("pendingStorage"));
  }

  @inline get descriptors(): DescriptorTable {
    return changetype<DescriptorTable>(trailing<Process>(this) + DESCRIPTORS);
  }

  @inline get image(): Image {
    return changetype<Image>(trailing<Process>(this) + IMAGE);
  }

  @inline get uid(): Ids {
    return changetype<Ids>(trailing<Process>(this) + USER_IDS);
  }

  @inline get gid(): Ids {
    return changetype<Ids>(trailing<Process>(this) + GROUP_IDS);
  }

  @inline get actions(): SignalActions {
    return changetype<SignalActions>(trailing<Process>(this) + ACTIONS);
  }

  @inline limit(resource: i32): ResourceLimit {
    return changetype<ResourceLimit>(trailing<Process>(this) + LIMITS + resource * offsetof<ResourceLimit>());
  }

  /** One more than the highest descriptor number that it may open. */
  @inline get descriptorLimit(): u32 {
    return u32(this.limit(RLIMIT_NOFILE).soft);
  }

  /** Root, within its realm. */
  @inline get isPrivileged(): bool {
    return this.uid.effective == 0;
  }

  @inline get hasEnded(): bool {
    return this.life >= Life.Dying;
  }

  /** Copies ids, resource limits and signal actions. */
  inheritSettings(parent: Process): void {
    memory.copy(trailing<Process>(this) + USER_IDS, trailing<Process>(parent) + USER_IDS, TRAILING_BYTES - USER_IDS);
  }

  /** Each step counts as work, so no walk of many processes is free. */
  get nextInRealm(): Process | null {
    cpu.spend(1);
    const link = this.realm.processes.after(this.realmLink);
    return link ? Process.ofRealmLink(link) : null;
  }

  /** Frees a process that has no thread and holds nothing any more. */
  delete(): void {
    const realm = this.realm;
    if (this.pid) processTable.remove(this);
    this.unlink();
    this.realmLink.unlink();
    // Its signalfd entries in a shared epoll set are woken now, after SIGCHLD, as on Linux.
    this.signalWaiters.detachAll();
    this.cpuClock.isDefunct = true;
    drop(this.cpuClock);
    destroy(this);
    realm.quota(Resource.Processes).giveBack();
    realm.release();
  }
}

export const processTable = changetype<HashTable<Process>>(memory.data(16, 8));

export function firstInRealm(realm: Realm): Process | null {
  const link = realm.processes.first;
  return link ? Process.ofRealmLink(link) : null;
}
