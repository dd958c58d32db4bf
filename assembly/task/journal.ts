/**
 * What a tracer cannot see from outside a call. It is written down for the host to collect, since calling the host
 * could overflow the stack in the middle of a change. host/trace/journal.ts reads it.
 */
export const enum Happening {
  Woke,
  /** `value` is the status of its process, or -1 if that lives on. */
  ThreadEnded,
  /** `value` is the status. */
  ProcessEnded,
  /** `tid` is the sender's pid, and `value` is the signal plus its code times 256. */
  SignalQueued,
  /** `value` is the signal. */
  Stopped,
  /** `value` is 1 as timers begin to fire, and 0 when they are done. What they wake is not the caller's doing. */
  Firing,
}

const ENTRY_BYTES: usize = 16;
/** The host collects after every call and switch, so this only has to hold one broadcast. */
export const JOURNAL_BYTES: usize = ENTRY_BYTES << 16;

class Journal {
  /** Both are 0 while nobody traces. */
  cursor: usize;
  end: usize;

  @inline get isOn(): bool {
    return this.cursor != this.end;
  }

  note(what: Happening, pid: i32, tid: i32, value: i32): void {
    if (!this.isOn) return;
    const entry = this.cursor;
    store<i32>(entry, what);
    store<i32>(entry, pid, 4);
    store<i32>(entry, tid, 8);
    store<i32>(entry, value, 12);
    this.cursor = entry + ENTRY_BYTES;
  }
}

export const journal = changetype<Journal>(memory.data(offsetof<Journal>(), 8));
