import { RLIM_INFINITY, RLIMIT_NOFILE, RLIMIT_SIGPENDING } from "../abi/process";
import { Nanoseconds } from "../abi/time";
import { create, destroy, Heap } from "../base/heap";
import { Link, List } from "../base/list";
import { Quota } from "../base/quota";
import { drop, Shared } from "../base/shared";
import { CpuClock } from "../time/cpu-clock";
import { Timer } from "../time/timer";
import { WallClock } from "../time/wall-clock";
import { RunGroup, runQueue } from "./run-queue";

/** What a realm may have only so many of. The host sets the limits in this order. */
export const enum Resource {
  Processes,
  Threads,
  /** Its limit holds for each process, and nothing is counted here. */
  Descriptors,
  Watches,
  Timers,
  Signals,
  Count,
}

/** A limit that a realm is killed for reaching. The host knows them by number. */
export const enum Excess {
  None,
  CpuTime,
  WallTime,
  StallTime,
  TotalMemory,
}

/**
 * A program that the host started, with all its descendants: a machine of its own. Processes see and signal only
 * their own realm, and share its limits, its wall clock, its network and its turn on the processor.
 */
export class Realm extends Shared {
  heap: Heap;
  runGroup: RunGroup;
  wallClock: WallClock;
  /** Processes that have not ended. */
  liveProcesses: u32;
  /** Only if its processor time is limited. */
  cpuClock: CpuClock | null;
  cpuTimer: Timer | null;
  wallTimer: Timer | null;
  excess: Excess;

  // Owned by higher layers, made on first use, and released with the realm.
  network: Shared | null;
  mounts: Shared | null;
  semaphores: Shared | null;

  private processesStorage: u64;

  static create(memoryLimit: usize, wallTime: Nanoseconds): Realm | null {
    const realm = create<Realm>(Resource.Count * offsetof<Quota>());
    if (!realm) return null;
    realm.processes.init();
    const heap = Heap.create(memoryLimit);
    const runGroup = RunGroup.create();
    const wallClock = WallClock.create(wallTime);
    if (heap) realm.heap = heap;
    if (runGroup) realm.runGroup = runGroup;
    if (wallClock) realm.wallClock = wallClock;
    if (heap && runGroup && wallClock) return realm;
    realm.release();
    return null;
  }

  /** The `realmLink` of every process, zombies included. */
  @inline get processes(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<Realm>("processesStorage"));
  }

  @inline quota(resource: Resource): Quota {
    return changetype<Quota>(changetype<usize>(this) + offsetof<Realm>() + resource * offsetof<Quota>());
  }

  /** The highest that an RLIMIT_ value may be. */
  ceilingOf(rlimit: i32): u64 {
    if (rlimit == RLIMIT_NOFILE) return this.quota(Resource.Descriptors).limit;
    return rlimit == RLIMIT_SIGPENDING ? this.quota(Resource.Signals).limit : RLIM_INFINITY;
  }

  /** An armed timer would keep the host waiting for nothing. */
  endTimeLimits(): void {
    if (this.cpuTimer) this.cpuTimer!.delete();
    if (this.wallTimer) this.wallTimer!.delete();
    this.cpuTimer = null;
    this.wallTimer = null;
  }

  override dispose(): void {
    this.endTimeLimits();
    drop(this.cpuClock);
    drop(this.network);
    drop(this.mounts);
    drop(this.semaphores);
    drop(this.wallClock);
    if (changetype<usize>(this.runGroup)) {
      runQueue.removeGroup(this.runGroup);
      destroy(this.runGroup);
    }
    if (changetype<usize>(this.heap)) this.heap.retire();
  }
}
