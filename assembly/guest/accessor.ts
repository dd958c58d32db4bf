/**
 * A module of its own, instantiated once for each image with that image's memory. It lets the kernel reach a guest
 * without JavaScript and without multi-memory. The kernel checks every range first.
 */

/** The kernel's `put256`. */
declare function put256(address: usize, a: u64, b: u64, c: u64, d: u64): void;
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

export function store256(address: usize, a: u64, b: u64, c: u64, d: u64): void {
  store128(address, a, b);
  store128(address + 16, c, d);
}

/** Copies `count` bytes, a multiple of 32, into the kernel. */
export function send(from: usize, to: usize, count: usize): void {
  for (let offset: usize = 0; offset < count; offset += 32) {
    const at = from + offset;
    put256(to + offset, load<u64>(at), load<u64>(at, 8), load<u64>(at, 16), load<u64>(at, 24));
  }
}

/** Only a Wasm function can stand in a table. */
export function suspend(): void {
  suspend_thread();
}
