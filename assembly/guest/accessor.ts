/**
 * A module of its own, instantiated once for each image with that image's memory. It lets the kernel reach a guest
 * without JavaScript and without multi-memory. The kernel checks every range first.
 */

/** The kernel's `put512`. */
declare function put512(address: usize, a: v128, b: v128, c: v128, d: v128): void;
/** Returns when the running thread is next scheduled. */
declare function suspend_thread(): void;

export function pages(): u32 {
  return memory.size();
}

export function load8(address: usize): u32 {
  return load<u8>(address);
}

export function load32(address: usize): u32 {
  return load<u32>(address);
}

export function load64(address: usize): u64 {
  return load<u64>(address);
}

/** Word by word: a wide load of fields that the guest has just stored would stall until those stores are done. */
export function load128(address: usize): v128 {
  return i32x4(load<i32>(address), load<i32>(address, 4), load<i32>(address, 8), load<i32>(address, 12));
}

export function store8(address: usize, value: u32): void {
  store<u8>(address, value);
}

export function store32(address: usize, value: u32): void {
  store<u32>(address, value);
}

export function store64(address: usize, value: u64): void {
  store<u64>(address, value);
}

export function store128(address: usize, a: u64, b: u64): void {
  store<u64>(address, a);
  store<u64>(address, b, 8);
}

export function store512(address: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(address, a);
  v128.store(address, b, 16);
  v128.store(address, c, 32);
  v128.store(address, d, 48);
}

/** Copies 64 bytes into the kernel. */
export function send512(from: usize, to: usize): void {
  put512(to, v128.load(from), v128.load(from, 16), v128.load(from, 32), v128.load(from, 48));
}

/** Only a Wasm function can stand in a table. */
export function suspend(): void {
  suspend_thread();
}
