/**
 * Descriptors in flight (SCM_RIGHTS).
 *
 * A queue holds references to files, and a file may be a socket with a queue, so references can form a cycle that no
 * process can reach. A socket is alive if something other than a queue refers to it, or if a socket that is alive
 * holds it. So whenever a socket is left with references in flight alone, a search goes from holder to holder; if it
 * meets no one alive, all that it met drop the descriptors in their queues.
 */
import { create, trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { Shared, share } from "../base/shared";
import { OpenFile } from "../fd/open-file";
import { cpu } from "../task/cpu";
import { Socket } from "./socket";

/** One reference in flight. If the file is a Carrier, this is linked into its `flights` while a queue holds it. */
class Flight extends Link {
  file: OpenFile;
  holder: Carrier;
}

class Disposal {
  /** Rights whose files are yet to be released. */
  first: Rights | null;
  isRunning: bool;
}

const disposal = changetype<Disposal>(memory.data(offsetof<Disposal>(), 8));

/** The descriptors of one message. */
export class Rights extends Shared {
  count: u32;
  private nextToDispose: Rights | null;

  /** Releases what `discard` has set aside. A loop, since a chain of sockets in flight may be of any length. */
  static releaseDiscarded(): void {
    if (disposal.isRunning) return;
    disposal.isRunning = true;
    for (let rights = disposal.first; rights; rights = disposal.first) {
      disposal.first = rights.nextToDispose;
      rights.release();
    }
    disposal.isRunning = false;
  }

  static create(capacity: u32): Rights | null {
    return create<Rights>(capacity * offsetof<Flight>());
  }

  add(file: OpenFile): void {
    this.flight(this.count++).file = share(file);
  }

  fileAt(index: u32): OpenFile {
    return this.flight(index).file;
  }

  /** From now on the references keep the files alive only while `holder` is. */
  enterQueue(holder: Carrier): void {
    for (let index: u32 = 0; index < this.count; index++) {
      const flight = this.flight(index);
      if (!(flight.file instanceof Carrier)) continue;
      const carried = changetype<Carrier>(flight.file);
      flight.holder = holder;
      carried.flights.append(flight);
      carried.flightCount++;
    }
  }

  leaveQueue(): void {
    for (let index: u32 = 0; index < this.count; index++) {
      const flight = this.flight(index);
      if (!(flight.file instanceof Carrier)) continue;
      flight.unlink();
      changetype<Carrier>(flight.file).flightCount--;
    }
  }

  /** Leaves its queue and sets the queue's reference aside, so that nothing closes while the caller is at work. */
  discard(): void {
    this.leaveQueue();
    this.nextToDispose = disposal.first;
    disposal.first = this;
  }

  override dispose(): void {
    for (let index: u32 = 0; index < this.count; index++) this.fileAt(index).release();
  }

  private flight(index: u32): Flight {
    return changetype<Flight>(trailing<Rights>(this) + index * offsetof<Flight>());
  }
}

/** A socket whose queue can hold descriptors. */
export abstract class Carrier extends Socket {
  /** How many of its references are in queues. */
  flightCount: u32;
  /** During a search, the next socket met; the last one names itself. Otherwise null. */
  private nextMet: Carrier | null;
  private flightsStorage: u64;

  @inline get flights(): List<Flight> {
    return changetype<List<Flight>>(changetype<usize>(this) + offsetof<Carrier>("flightsStorage"));
  }

  /** Calls `discard` on all the rights in its queue. */
  abstract discardRights(): void;

  override release(): void {
    const survives = this.extraReferences != 0;
    super.release();
    if (survives && !this.hasOutsideReference) this.collectIfUnreachable();
  }

  /** Something holds it besides queues and a backlog. */
  private get hasOutsideReference(): bool {
    return !this.listener && this.extraReferences >= this.flightCount;
  }

  private collectIfUnreachable(): void {
    const isAlive = this.findLivingHolder();
    for (let socket: Carrier | null = this; socket; ) {
      const next: Carrier | null = socket.successor;
      socket.nextMet = null;
      if (!isAlive) socket.discardRights();
      socket = next;
    }
    Rights.releaseDiscarded();
  }

  /** Searches breadth first, and leaves those that it met chained from `this`. */
  private findLivingHolder(): bool {
    let last: Carrier = this;
    this.nextMet = this;
    for (let socket: Carrier | null = this; socket; socket = socket.successor) {
      if (socket.hasOutsideReference) return true;
      if (socket.listener) last = last.chain(changetype<Carrier>(socket.listener));
      const flights = socket.flights;
      for (let flight = flights.first; flight; flight = flights.after(flight!)) last = last.chain(flight.holder);
      cpu.spend(1 + (socket.flightCount >> 2));
    }
    return false;
  }

  private get successor(): Carrier | null {
    return this.nextMet == this ? null : this.nextMet;
  }

  /** Adds `met` after this, the last of the chain, unless it is in the chain. Returns the last. */
  private chain(met: Carrier): Carrier {
    if (met.nextMet) return this;
    this.nextMet = met;
    met.nextMet = met;
    return met;
  }
}
