/** Views of a memory that survive its growth, which detaches the old ones. */
export class MemoryView {
  readonly memory: WebAssembly.Memory;
  #bytes = new Uint8Array();
  #words = new Int32Array();

  constructor(memory: WebAssembly.Memory) {
    this.memory = memory;
  }

  get bytes(): Uint8Array {
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.memory.buffer);
    return this.#bytes;
  }

  get words(): Int32Array {
    if (this.#words.length === 0) this.#words = new Int32Array(this.memory.buffer);
    return this.#words;
  }

  /** A window on the memory, good until it next grows. `address` may come signed from Wasm. */
  range(address: number, count: number): Uint8Array {
    const start = address >>> 0;
    return this.bytes.subarray(start, start + (count >>> 0));
  }
}
