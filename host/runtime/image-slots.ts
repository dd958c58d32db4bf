import type { KernelExports } from "./kernel-exports.js";
import type { MemoryView } from "./memory-view.js";

/** In the order of `Slot` in assembly/guest/image.ts. */
// biome-ignore format: a table
const SLOTS = [
  "pages", "load8", "load32", "load64", "load128", "store8", "store32", "store64", "store128", "store512", "send512",
  "suspend", "wakefd.unwind", "wakefd.rewound", "wakefd.set_fuel",
];
const ACCESSOR_SLOTS = SLOTS.indexOf("wakefd.unwind");

/** Puts the functions through which the kernel reaches each memory into its table. */
export class ImageSlots {
  readonly #kernel: KernelExports;
  readonly #accessor: WebAssembly.Module;
  readonly #free: number[] = [];
  readonly #views: (MemoryView | undefined)[] = [];
  readonly #first: number;

  constructor(kernel: KernelExports, accessor: WebAssembly.Module) {
    this.#kernel = kernel;
    this.#accessor = accessor;
    this.#first = kernel.table.length;
  }

  /** Returns the first slot. `guest` has the exports of a prepared module; without them, `suspend` parks a thread. */
  add(view: MemoryView, guest: WebAssembly.Exports = {}, suspend: unknown = () => {}): number {
    const { table, put512 } = this.#kernel;
    const accessor = new WebAssembly.Instance(this.#accessor, {
      env: { memory: view.memory },
      accessor: { put512, suspend_thread: suspend as WebAssembly.ImportValue },
    }).exports;
    const slot = this.#free.pop() ?? table.grow(SLOTS.length);
    for (const [index, name] of SLOTS.entries()) {
      table.set(slot + index, (index < ACCESSOR_SLOTS ? accessor : guest)[name] ?? null);
    }
    this.#views[this.#indexOf(slot)] = view;
    return slot;
  }

  remove(slot: number): void {
    for (let index = 0; index < SLOTS.length; index++) this.#kernel.table.set(slot + index, null);
    this.#views[this.#indexOf(slot)] = undefined;
    this.#free.push(slot);
  }

  viewAt(slot: number): MemoryView {
    return this.#views[this.#indexOf(slot)] as MemoryView;
  }

  #indexOf(slot: number): number {
    return ((slot - this.#first) / SLOTS.length) | 0;
  }
}
