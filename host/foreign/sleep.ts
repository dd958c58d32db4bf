import { WakefdError } from "../errors.js";

let neverNotified: Int32Array | undefined;

/** Blocks this JavaScript thread. A page's main thread may not. */
export function sleep(milliseconds: number): void {
  try {
    // A page that is not isolated has no SharedArrayBuffer constructor, but can have a shared memory.
    neverNotified ??= new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer);
    Atomics.wait(neverNotified, 0, 0, milliseconds);
  } catch (cause) {
    throw new WakefdError(
      "ERR_CANNOT_BLOCK",
      "the guest must wait, and this thread may not block: pass `async: true` to instantiate, or use a Worker",
      { cause },
    );
  }
}
