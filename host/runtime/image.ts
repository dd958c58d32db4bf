import { ABI_MODULE, PAGE_BYTES, type PreparedExports, SCRATCH_HEADER_BYTES, SCRATCH_PAGES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { ImageSlots } from "./image-slots.js";
import { MemoryView } from "./memory-view.js";
import type { Program } from "./program.js";

const SCRATCH_BYTES = SCRATCH_PAGES * PAGE_BYTES;
export const MAX_CONTEXT_BYTES = SCRATCH_BYTES - SCRATCH_HEADER_BYTES;
const MAX_SPARES = 8;

/** Flags of assembly/guest/image.ts. */
const CAN_UNWIND = 1;
const HAS_FUEL = 2;

export type Instantiated = [WebAssembly.Memory, WebAssembly.Instance];

/** A program as it was started, with all that has forked from it. Only relatives reuse each other's memories. */
export class Family {
  readonly program: Program;
  readonly #slots: ImageSlots;
  readonly #imports: WebAssembly.Imports;
  readonly #maximumPages: number;
  readonly #spares: Image[] = [];
  #living = 0;

  constructor(slots: ImageSlots, program: Program, imports: WebAssembly.Imports, memoryLimit: number) {
    this.program = program;
    this.#slots = slots;
    this.#imports = imports;
    this.#maximumPages = Math.min(program.maximumPages, Math.floor(memoryLimit / PAGE_BYTES) + SCRATCH_PAGES);
  }

  /** How the kernel is to treat its images: the last three arguments of `set_image`. */
  get traits(): [flags: number, hiddenPages: number, lowestAddress: number] {
    const { hasSafepoints, imports } = this.program;
    // To WASI, address 0 is like any other.
    const usesLinuxCalls = imports.some(
      ({ module, name }) => module === ABI_MODULE && !/^(memory|safepoint)$/.test(name),
    );
    return [CAN_UNWIND | (hasSafepoints ? HAS_FUEL : 0), SCRATCH_PAGES, usesLinuxCalls ? 1 : 0];
  }

  /** The first image. Chromium's main thread refuses to instantiate a module of over 8 MB synchronously. */
  async createFirst(): Promise<Image> {
    const { initialPages, module } = this.program;
    try {
      return this.create(initialPages);
    } catch (error) {
      if (!((error as Error).cause instanceof RangeError)) throw error;
      try {
        const [memory, imports] = this.#importsWithMemory(initialPages);
        return this.create(initialPages, [memory, await WebAssembly.instantiate(module, imports)]);
      } catch {
        throw error;
      }
    }
  }

  protected create(pages: number, made?: Instantiated): Image {
    if (pages > this.#maximumPages) {
      throw new WakefdError(
        "ENOMEM",
        `the module needs ${(pages - SCRATCH_PAGES) * PAGE_BYTES} bytes, over its memory limit`,
      );
    }
    try {
      const [memory, { exports }] = made ?? this.#instantiate(pages);
      const view = new MemoryView(memory);
      const image = new Image(this, view, exports, this.#slots.add(view, exports));
      this.#living++;
      return image;
    } catch (cause) {
      const code = cause instanceof RangeError ? "ENOMEM" : "ENOEXEC";
      throw new WakefdError(code, `the module cannot be instantiated: ${(cause as Error).message}`, { cause });
    }
  }

  #instantiate(pages: number): Instantiated {
    const [memory, imports] = this.#importsWithMemory(pages);
    return [memory, new WebAssembly.Instance(this.program.module, imports)];
  }

  #importsWithMemory(pages: number): [WebAssembly.Memory, WebAssembly.Imports] {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: this.#maximumPages });
    return [memory, { ...this.#imports, [ABI_MODULE]: { ...this.#imports[ABI_MODULE], memory } }];
  }

  /** An image with the memory of `parent`, but for a range that it does not need. Its globals come with its stack. */
  clone(parent: Image, unusedStart: number, unusedEnd: number): Image {
    const source = parent.view.bytes;
    const spare = this.#spares.findLastIndex((image) => image.view.bytes.length <= source.length);
    const child = spare < 0 ? this.create(source.length / PAGE_BYTES) : this.#spares[spare];
    if (spare >= 0) {
      const missing = source.length - child.view.bytes.length;
      if (missing) child.view.memory.grow(missing / PAGE_BYTES);
      this.#spares.splice(spare, 1);
      this.#living++;
    }
    const end = source.length - SCRATCH_BYTES;
    const gapEnd = Math.min(unusedEnd, end);
    child.view.bytes.set(source.subarray(0, Math.min(unusedStart, gapEnd)));
    child.view.bytes.set(source.subarray(gapEnd, end), gapEnd);
    return child;
  }

  /** Browsers allow few live memories, and making one is most of the cost of a fork, so some are kept. */
  retire(image: Image): void {
    image.occupant = undefined;
    this.#spares.push(image);
    this.keepSpares(--this.#living ? MAX_SPARES : 0);
  }

  /** Returns the others, which are gone for good. */
  protected keepSpares(count: number): Image[] {
    const dropped = this.#spares.splice(0, this.#spares.length - count);
    for (const spare of dropped) this.#slots.remove(spare.slot);
    return dropped;
  }
}

/** Whoever has left its context in an image's scratch area and globals. */
export interface Occupant {
  vacate(): void;
}

/** The memory and the instance of one process. */
export class Image {
  readonly family: Family;
  readonly view: MemoryView;
  readonly exports: WebAssembly.Exports;
  readonly slot: number;
  readonly unwound: PreparedExports["wakefd.unwound"];
  readonly rewind: PreparedExports["wakefd.rewind"];
  occupant: Occupant | undefined;

  constructor(family: Family, view: MemoryView, exports: WebAssembly.Exports, slot: number) {
    this.family = family;
    this.view = view;
    this.exports = exports;
    this.slot = slot;
    this.unwound = exports["wakefd.unwound"] as PreparedExports["wakefd.unwound"];
    this.rewind = exports["wakefd.rewind"] as PreparedExports["wakefd.rewind"];
  }

  /** Where a context starts in `view.words`. */
  get contextIndex(): number {
    return this.view.words.length - MAX_CONTEXT_BYTES / 4;
  }
}
