import { MILLISECOND, Nanoseconds } from "../abi/time";
import { Link, List } from "../base/list";
import { time } from "../time/monotonic-clock";

const SLICE: Nanoseconds = MILLISECOND;

/**
 * Decides whose turn it is, among the threads of a realm and again among realms.
 *
 * Those that have just woken go first and cut the running turn short. Those that were preempted follow in order; if
 * the woken keep them out for a whole slice, one of them gets a turn that no wake-up can cut.
 */
export class FairQueue {
  private wokenStorage: u64;
  private readyStorage: u64;
  private readySince: Nanoseconds;
  private turnStart: Nanoseconds;
  private turnIsOwed: bool;

  @inline private get woken(): List<Link> {
    return changetype<List<Link>>(this);
  }

  @inline private get ready(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<FairQueue>("readyStorage"));
  }

  init(): void {
    this.woken.init();
    this.ready.init();
  }

  @inline get isEmpty(): bool {
    return this.woken.isEmpty && this.ready.isEmpty;
  }

  @inline get sliceIsOver(): bool {
    return time.now - this.turnStart >= SLICE;
  }

  /** Whether whoever has the turn should give it up. */
  @inline get turnIsOver(): bool {
    if (!this.woken.isEmpty && !this.turnIsOwed) return true;
    return this.sliceIsOver && !this.isEmpty;
  }

  @inline add(link: Link, justWoke: bool): void {
    if (justWoke) {
      this.woken.append(link);
      return;
    }
    if (this.ready.isEmpty) this.readySince = time.now;
    this.ready.append(link);
  }

  @inline startTurn(): void {
    this.turnStart = time.now;
    this.turnIsOwed = false;
  }

  @inline take(): Link | null {
    this.startTurn();
    if (this.ready.isEmpty) return this.woken.takeFirst();
    if (!this.woken.isEmpty) {
      if (time.now - this.readySince < 2 * SLICE) return this.woken.takeFirst();
      this.turnIsOwed = true;
    }
    this.readySince = time.now;
    return this.ready.takeFirst();
  }
}
