import { FAULT_SIGNALS, SI_USER, SignalInfo, SignalSet, setOf } from "../abi/signal";
import { create, destroy, trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { Quota } from "../base/quota";

/** One pending instance of a signal. Its `info` trails it, so subclasses add no fields. */
export class QueuedSignal extends Link {
  /** Counts this record. */
  quota: Quota;
  /** For a subclass. */
  owner: usize;

  @inline get info(): SignalInfo {
    return changetype<SignalInfo>(trailing<QueuedSignal>(this));
  }

  /** The record has left its queue and is about to be delivered; it may complete its `info`. */
  willDeliver(): void {}

  /** The record is out of its queue, delivered or not. */
  finish(_delivered: bool): void {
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
  record.quota = quota;
  quota.used++;
  return record;
}

/** The signal of `set` that is delivered first, or 0: faults, then the lowest number. */
export function firstOf(set: SignalSet): i32 {
  const faults = set & FAULT_SIGNALS;
  return set ? i32(ctz(faults ? faults : set)) + 1 : 0;
}

/** The signals that wait for a thread or a process, oldest first. It fits two `u64` fields. */
export class PendingSignals extends List<QueuedSignal> {
  /** A signal can be here with no record, if there was no room for one. */
  set: SignalSet;

  add(signal: i32, record: QueuedSignal | null): void {
    if (record) this.append(record);
    this.set |= setOf(signal);
  }

  /** Takes the oldest instance of a signal that is in `set`. */
  take(signal: i32, into: SignalInfo): void {
    const record = this.find(this.first, signal);
    if (!record) {
      this.set &= ~setOf(signal);
      into.set(signal, SI_USER);
      return;
    }
    this.remove(record);
    record.willDeliver();
    into.copyFrom(record.info);
    record.finish(true);
  }

  remove(record: QueuedSignal): void {
    const signal = record.info.signal;
    record.unlink();
    if (!this.find(this.first, signal)) this.set &= ~setOf(signal);
  }

  discard(signals: SignalSet): void {
    if (!(this.set & signals)) return;
    this.set &= ~signals;
    for (let record = this.first; record; ) {
      const next: QueuedSignal | null = this.after(record);
      if (signals & setOf(record.info.signal)) {
        record.unlink();
        record.finish(false);
      }
      record = next;
    }
  }

  private find(start: QueuedSignal | null, signal: i32): QueuedSignal | null {
    let record = start;
    while (record && record.info.signal != signal) record = this.after(record);
    return record;
  }
}
