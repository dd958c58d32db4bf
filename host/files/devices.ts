import { fail } from "../wasi/backend.js";
import type { Caller } from "./caller.js";

export interface Device {
  /** `st_rdev`. */
  readonly number: number;
  read(into: Uint8Array, caller: Caller): number;
  write(bytes: Uint8Array): number;
}

const discard = (bytes: Uint8Array) => bytes.length;
const zeros = (into: Uint8Array) => into.fill(0).length;

function random(into: Uint8Array, caller: Caller): number {
  caller.random(into);
  return into.length;
}

/** The character devices in /dev. */
export const DEVICES: Readonly<Record<string, Device>> = {
  null: { number: 0x103, read: () => 0, write: discard },
  zero: { number: 0x105, read: zeros, write: discard },
  full: { number: 0x107, read: zeros, write: () => fail("ENOSPC") },
  random: { number: 0x108, read: random, write: discard },
  urandom: { number: 0x109, read: random, write: discard },
};
