import { meter } from "./cpu-clock";
import { expireWheel, readHostClock, time } from "./monotonic-clock";
import { wheel } from "./wheel";

/** Brings every clock up to date, and fires nothing: safe between looking at an object and waiting on it. */
export function updateClocks(): void {
  inline.always(readHostClock());
  meter.charge();
}

/** Fires every timer that the clocks have passed. */
export function expireTimers(): void {
  if (time.now >= wheel.horizon) expireWheel();
  meter.expireTimers();
}

/** A guest that is shown the time must find every earlier deadline expired. */
export function catchUp(): void {
  inline.always(updateClocks());
  inline.always(expireTimers());
}
