/** The timer wheel on its own, with entries known by number. */
import { WheelEntry, wheel } from "../../assembly/time/wheel";

const ENTRY_COUNT = 64;
const ENTRIES = memory.data(ENTRY_COUNT * offsetof<WheelEntry>(), 8);

function entryAt(index: i32): WheelEntry {
  return changetype<WheelEntry>(ENTRIES + index * offsetof<WheelEntry>());
}

export function init(): void {
  wheel.init();
  for (let index = 0; index < ENTRY_COUNT; index++) entryAt(index).init();
}

export function cancel(index: i32): void {
  entryAt(index).unlink();
}

export function arm(index: i32, expiry: i64): void {
  cancel(index);
  wheel.add(entryAt(index), expiry);
}

/** -1 if there is none. */
export function takeExpired(now: i64): i32 {
  const entry = wheel.takeExpired(now);
  return entry ? i32((changetype<usize>(entry) - ENTRIES) / offsetof<WheelEntry>()) : -1;
}

export function horizon(): i64 {
  return wheel.horizon;
}
