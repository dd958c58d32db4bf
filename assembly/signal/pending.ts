import { FAULT_SIGNALS, SI_USER, SignalInfo, SignalSet, setOf } from "../abi/signal";
import { create, destroy, trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { Quota } from "../base/quota";

/** One pending instance of a signal. Its `info` trails it, so subclasses add no fields. */
export class QueuedSignal extends Link {
  private ringStorage: u64;
  /** Counts this record. */
  quota: Quota;
  /** For a subclass. */
  owner: usize;

  @inline static ofRing(link: Link): QueuedSignal {
    return changetype<QueuedSignal>(changetype<usize>(link) - offsetof<QueuedSignal>("ringStorage"));
  }

  /** Joins the instances of one signal in a queue, in order of age. */
  @inline get ring(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<QueuedSignal>("ringStorage"));
  }

  get isQueued(): bool {
    return this.isLinked || this.ring.isLinked;
  }

  @inline get info(): SignalInfo {
    return changetype<SignalInfo>(trailing<QueuedSignal>(this));
  }

  /** The record has left its queue and is about to be delivered; it may complete its `info`. */
  willDeliver(): void {}

  /** The record is out of its queue, delivered or not. */
  finish(): void {
    this.delete();
  }

  delete(): void {
    this.quota.giveBack();
    destroy(this);
  }
}

/** Makes a record and counts it, even past the quota's limit. */
export function createSignal<T extends QueuedSignal>(quota: Quota): T | null {
  const record = create<T>(offsetof<SignalInfo>());
  if (!record) return null;
  record.init();
  record.ring.init();
  record.quota = quota;
  quota.used++;
  return record;
}

/** The signal of `set` that is delivered first, or 0: faults, then the lowest number. */
export function firstOf(set: SignalSet): i32 {
  const faults = set & FAULT_SIGNALS;
  return set ? i32(ctz(faults ? faults : set)) + 1 : 0;
}

/**
 * The signals that wait for a thread or a process. It fits two `u64` fields.
 *
 * The list holds only the oldest instance of each signal, so a long queue of one does not slow the others.
 */
export class PendingSignals extends List<QueuedSignal> {
  /** A signal can be here with no record, if there was no room for one. */
  set: SignalSet;

  add(signal: i32, record: QueuedSignal | null): void {
    this.set |= setOf(signal);
    if (!record) return;
    const oldest = this.oldestOf(signal);
    if (oldest) record.ring.linkAfter(oldest.ring.previous);
    else this.append(record);
  }

  /** Takes the oldest instance of a signal that is in `set`. */
  take(signal: i32, into: SignalInfo): void {
    const record = this.oldestOf(signal);
    if (!record) {
      this.set &= ~setOf(signal);
      into.set(signal, SI_USER);
      return;
    }
    this.remove(record);
    record.willDeliver();
    into.copyFrom(record.info);
    record.finish();
  }

  remove(record: QueuedSignal): void {
    if (!record.ring.isLinked) this.set &= ~setOf(record.info.signal);
    else if (record.isLinked) QueuedSignal.ofRing(record.ring.next).linkAfter(record);
    record.unlink();
    record.ring.unlink();
  }

  discard(signals: SignalSet): void {
    while (this.set & signals) {
      const signal = firstOf(this.set & signals);
      const record = this.oldestOf(signal);
      if (record) {
        this.remove(record);
        record.finish();
      } else {
        this.set &= ~setOf(signal);
      }
    }
  }

  private oldestOf(signal: i32): QueuedSignal | null {
    let record = this.first;
    while (record && record.info.signal != signal) record = this.after(record);
    return record;
  }
}
