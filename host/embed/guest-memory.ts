import { PAGE_BYTES, SCRATCH_PAGES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { Strand } from "../runtime/strand.js";
import type { GuestMemory } from "./api.js";
import { toBytes } from "./bytes.js";

/** The memory of a strand's process, less the scratch area. */
export class StrandMemory implements GuestMemory {
  readonly #strand: Strand;

  constructor(strand: Strand) {
    this.#strand = strand;
  }

  read(address: number, length: number): Uint8Array {
    return this.#range(address, length).slice();
  }

  readString(address: number, length: number = this.#range(address).indexOf(0)): string {
    return new TextDecoder().decode(this.#range(address, length));
  }

  write(address: number, data: BufferSource | string): void {
    const bytes = toBytes(data);
    this.#range(address, bytes.length).set(bytes);
  }

  /** Without a length, up to the end. Addresses come signed from Wasm. */
  #range(address: number, length?: number): Uint8Array {
    // The memory of a process that has ended may be another's by now.
    if (this.#strand.hasEnded) throw new WakefdError("ESRCH", "the guest has ended");
    const { bytes } = this.#strand.image.view;
    const limit = bytes.length - SCRATCH_PAGES * PAGE_BYTES;
    const start = address >>> 0;
    const end = length === undefined ? limit : start + length;
    if (!(start <= end && end <= limit)) {
      throw new WakefdError("EFAULT", `the range at address ${start} goes outside the guest's memory`);
    }
    return bytes.subarray(start, end);
  }
}
