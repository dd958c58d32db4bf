/**
 * A hierarchical timer wheel that keeps exact deadlines. It is told the time and never reads a clock.
 *
 * A time is read as eleven digits of six bits. An entry waits at the level of the highest digit in which its expiry
 * differs from `elapsed`, in the slot of that digit, so every entry of a lower level or slot expires first. Adding and
 * removing cost the same however many entries there are; an entry moves down at most once a level.
 *
 * Removing is just `unlink`: a slot's bit and its `earliest` may be stale, which costs at most one idle look.
 */
import { NEVER, Nanoseconds } from "../abi/time";
import { Link, List } from "../base/list";

const DIGIT_BITS = 6;
const SLOTS_PER_LEVEL = 64;
const LEVELS = 11;

export class WheelEntry extends Link {
  expiry: Nanoseconds;
}

class WheelSlot extends List<WheelEntry> {
  /** No entry expires before this. */
  earliest: Nanoseconds;
}

const SLOTS = memory.data(LEVELS * SLOTS_PER_LEVEL * offsetof<WheelSlot>(), 8);
/** For each level, a bit for each slot that may have entries. */
const OCCUPIED = memory.data(LEVELS * sizeof<u64>(), 8);

function slotAt(index: i32): WheelSlot {
  return changetype<WheelSlot>(SLOTS + index * offsetof<WheelSlot>());
}

function occupied(level: i32): u64 {
  return load<u64>(OCCUPIED + level * sizeof<u64>());
}

function setOccupied(level: i32, slots: u64): void {
  store<u64>(OCCUPIED + level * sizeof<u64>(), slots);
}

class Wheel {
  private dueStorage: u64;
  private elapsed: Nanoseconds;
  /** Nothing expires before this. */
  horizon: Nanoseconds;

  /** Entries whose expiry is not after `elapsed`. */
  @inline private get due(): List<WheelEntry> {
    return changetype<List<WheelEntry>>(this);
  }

  init(): void {
    this.due.init();
    this.horizon = NEVER;
    for (let index = 0; index < LEVELS * SLOTS_PER_LEVEL; index++) slotAt(index).init();
  }

  add(entry: WheelEntry, expiry: Nanoseconds): void {
    entry.expiry = expiry;
    if (expiry < this.horizon) this.horizon = expiry;
    if (expiry <= this.elapsed) {
      this.due.append(entry);
      return;
    }
    const level = (63 - i32(clz(expiry ^ this.elapsed))) / DIGIT_BITS;
    const digit = i32(expiry >> i64(level * DIGIT_BITS)) & (SLOTS_PER_LEVEL - 1);
    const slot = slotAt(level * SLOTS_PER_LEVEL + digit);
    if (slot.isEmpty || expiry < slot.earliest) slot.earliest = expiry;
    slot.append(entry);
    setOccupied(level, occupied(level) | (u64(1) << u64(digit)));
  }

  /** Removes the first entry that has expired by `now`. When there is none, `horizon` is brought up to date. */
  takeExpired(now: Nanoseconds): WheelEntry | null {
    while (this.due.isEmpty) {
      const slot = this.findHorizon();
      if (!slot || slot.earliest > now) return null;
      this.elapsed = slot.earliest;
      for (let entry = slot.takeFirst(); entry; entry = slot.takeFirst()) this.add(entry, entry.expiry);
    }
    return this.due.takeFirst();
  }

  /** As `horizon`, but NEVER as soon as the last entry has been removed. */
  nextExpiry(): Nanoseconds {
    if (this.due.isEmpty) this.findHorizon();
    return this.horizon;
  }

  /** Returns the first slot that has entries. */
  private findHorizon(): WheelSlot | null {
    for (let level = 0; level < LEVELS; level++) {
      for (let slots = occupied(level); slots; slots = occupied(level)) {
        const slot = slotAt(level * SLOTS_PER_LEVEL + i32(ctz(slots)));
        this.horizon = slot.earliest;
        if (!slot.isEmpty) return slot;
        setOccupied(level, slots & (slots - 1));
      }
    }
    this.horizon = NEVER;
    return null;
  }
}

export const wheel = changetype<Wheel>(memory.data(offsetof<Wheel>(), 8));
