import { EPOLLEXCLUSIVE } from "../abi/poll";
import { Link, List } from "../base/list";
import { cpu } from "./cpu";

/** For a wake-up that names no event, such as a hang-up: it reaches every waiter. */
export const ANY_EVENT: u32 = 0;

/** Something to be told when an object changes: a blocked thread, or an epoll entry. */
export abstract class Waiter extends Link {
  /** The poll bits of interest. With EPOLLEXCLUSIVE, a wake-up that this waiter takes skips its like. */
  events: u32;
  /** One of a pool of threads that all want the same: a wake-up reaches the first alone, which passes it on. */
  isInPool: bool;

  /** Returns whether it took the wake-up. It may unlink itself, and no other waiter of the queue. */
  abstract wake(events: u32): bool;
}

/** Fits a `u64` field. */
export class WaitQueue extends List<Waiter> {
  /** As on Linux, exclusive waiters are woken oldest first, and the others newest first. */
  @inline add(waiter: Waiter): void {
    if (waiter.events & EPOLLEXCLUSIVE) this.append(waiter);
    else this.prepend(waiter);
  }

  @inline wake(events: u32): void {
    if (!this.isEmpty) this.wakeWaiters(events, true);
  }

  /** As `wake`, in more code, for the busiest queues: they mostly have one waiter, which needs no walk. */
  @inline wakeQuickly(events: u32): void {
    const first = changetype<Waiter>(this.next);
    if (this.isEmpty) return;
    if (first != changetype<Waiter>(this.previous)) this.wakeWaiters(events, true);
    else if (first.events & events) first.wake(events);
  }

  /** Wakes exclusive waiters too, all of them. */
  wakeAll(events: u32 = ANY_EVENT): void {
    this.wakeWaiters(events, false);
  }

  /** For a queue that ends before its waiters do. */
  detachAll(): void {
    this.wakeAll();
    while (this.takeFirst()) {}
  }

  private wakeWaiters(events: u32, onlyOneExclusive: bool): void {
    let skipped: u32 = 0;
    let skipsPool = false;
    for (let waiter = this.first; waiter; ) {
      const next: Waiter | null = this.after(waiter);
      const interest = waiter.events;
      const isInPool = waiter.isInPool;
      const matches = (events == ANY_EVENT || (interest & events) != 0) && !(interest & skipped);
      if (matches && !(isInPool && skipsPool) && waiter.wake(events) && onlyOneExclusive) {
        skipped |= interest & EPOLLEXCLUSIVE;
        if (isInPool && events != ANY_EVENT) skipsPool = true;
      }
      if (next) cpu.spend(1);
      waiter = next;
    }
  }
}
