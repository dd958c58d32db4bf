/** Files in this folder are the host's own exports. Guests are never given them. */
import { RLIMIT_NOFILE } from "../abi/process";
import { NEVER } from "../abi/time";
import { allocator, create, rootHeap } from "../base/heap";
import { initPages } from "../base/pages";
import { Network } from "../net/network";
import { cpu, Mode } from "../task/cpu";
import { current } from "../task/current";
import { createProcess } from "../task/fork";
import { initFutexes } from "../task/futex";
import { Realm, Resource } from "../task/realm";
import { runQueue } from "../task/run-queue";
import { scheduler } from "../task/scheduler";
import { Thread } from "../task/thread";
import { Waiter } from "../task/wait-queue";
import { initTime, UPTIME_AT_BOOT } from "../time/monotonic-clock";
import { wheel } from "../time/wheel";
import { POLLIN } from "../abi/poll";
import { sys_epoll_create1 } from "../syscalls/epoll";

export { put512 } from "../guest/memory";
export { schedule } from "../task/scheduler";

class HostWaiter extends Waiter {
  override wake(_events: u32): bool {
    scheduler.hostWantsTurn = true;
    return true;
  }
}

/**
 * Makes process 1, whose image is at `slot`. Returns its epoll descriptor: while that has events, `schedule` gives the
 * host a turn.
 */
export function boot(slot: i32, wallTime: f64): i32 {
  initPages();
  rootHeap.init(usize.MAX_VALUE);
  allocator.heap = rootHeap;
  initTime();
  initFutexes();
  runQueue.init();

  const realm = Realm.create(usize.MAX_VALUE, i64(wallTime))!;
  for (let resource = 0; resource < Resource.Count; resource++) realm.quota(resource).limit = i32.MAX_VALUE;
  // It lasts as long as the kernel, so it must not count as a leak of the first socket.
  Network.of(realm);
  const thread = createProcess(realm)!;
  const process = thread.process;
  process.parent = process;
  process.processGroup = process.pid;
  process.session = process.pid;
  process.image.slot = slot;
  process.image.lowestAddress = 1;
  process.limit(RLIMIT_NOFILE).soft = 1 << 24;
  current.hostThread = thread;
  current.select(thread);
  cpu.countdown = -1;

  const epollFd = sys_epoll_create1(0);
  const waiter = create<HostWaiter>()!;
  waiter.events = POLLIN;
  current.descriptors.get(epollFd)!.waiters.add(waiter);
  return epollFd;
}

/** The host may now make calls as process 1, even from inside a guest's import. Returns the token for `leave_host`. */
export function enter_host(): usize {
  const token = changetype<usize>(current.thread) | cpu.mode;
  cpu.mode = Mode.Host;
  current.select(current.hostThread);
  return token;
}

export function leave_host(token: usize): void {
  cpu.mode = i32(token & 3);
  cpu.countdown = -1;
  current.select(changetype<Thread>(token & ~3));
}

/** When to call `schedule` again, on the clock of `now`; or infinity. Good once that has found nothing to run. */
export function next_deadline(): f64 {
  const expiry = wheel.nextExpiry();
  return expiry == NEVER ? Infinity : f64(expiry - UPTIME_AT_BOOT);
}

/** For leak checks. */
export function live_objects(): u32 {
  return allocator.liveObjects;
}

export function bytes_in_use(): usize {
  return allocator.bytes;
}

/** Makes the `count`-th allocation from now fail; 0 makes none fail. Returns what was left of the last count. */
export function fail_allocation(count: u32): u32 {
  const left = allocator.failAfter;
  allocator.failAfter = count;
  return left;
}
