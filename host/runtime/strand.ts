import { errno } from "../abi/errno.js";
import { type Image, MAX_CONTEXT_BYTES, type Occupant } from "./image.js";
import type { Job } from "./job.js";

export type Entry = (...args: never[]) => unknown;

/** Keeps a strand going from one export to the next. Each method enters another. */
export interface Driver {
  returned(): void;
  /** The engine could not convert the arguments, so no guest code has run. */
  refused(error: TypeError): void;
}

const NO_WORDS = new Int32Array();

/**
 * The host's half of a thread: the export that it is in and, while it is parked, its call stack. That context stays in
 * the image's scratch area until another strand of the image runs, so a switch between processes copies nothing.
 */
export class Strand implements Occupant {
  /** The kernel's half. */
  readonly thread: number;
  readonly pid: number;
  readonly job: Job;
  readonly image: Image;
  entryName = "";
  args: readonly unknown[] = [];
  /** What the export returned. */
  returned: unknown;
  /** Runs once, when the strand has next parked. */
  afterParking: (() => void) | undefined;
  driver: Driver | undefined;
  hasEnded = false;
  #entry: Entry = () => {};
  /** Holds the context while another strand occupies the image. */
  #context = NO_WORDS;
  /** As many words of the scratch area: making a view costs more than the copy. Empty once the memory has grown. */
  #window: Int32Array = NO_WORDS;
  /** 0 unless it is parked. */
  #contextWords = 0;

  constructor(thread: number, pid: number, job: Job, image: Image) {
    this.thread = thread;
    this.pid = pid;
    this.job = job;
    this.image = image;
  }

  /** Its next run calls this export on a fresh stack. */
  enter(name: string, args: readonly unknown[] = this.args, entry = this.image.exports[name] as Entry): void {
    this.entryName = name;
    this.args = args;
    this.#entry = entry;
    this.#contextWords = 0;
  }

  /** Runs guest code. Returns true if it has parked, and false if its export has returned. Throws on a trap. */
  run(): boolean {
    const { image, args } = this;
    const movesIn = image.occupant !== this;
    if (movesIn) {
      image.occupant?.vacate();
      image.occupant = this;
      if (this.#contextWords) this.#scratch.set(this.#context);
    }
    if (this.#contextWords) image.rewind(this.#contextWords * 4, movesIn ? 1 : 0);
    const entry = this.#entry as (...args: unknown[]) => unknown;
    this.returned = args.length <= 1 ? entry(args[0]) : entry(...args);
    const bytes = image.unwound();
    if (bytes >>> 0 > MAX_CONTEXT_BYTES) throw new WebAssembly.RuntimeError("the saved call stack is out of bounds");
    this.#contextWords = bytes >> 2;
    return bytes !== 0;
  }

  vacate(): void {
    const { image } = this;
    if (image.occupant !== this) return;
    image.occupant = undefined;
    this.#fit(this.#contextWords);
    this.#context.set(this.#scratch);
  }

  /** Takes a copy of the call stack of a strand that has just parked. */
  copyStackOf(other: Strand): void {
    this.enter(other.entryName, other.args);
    const { view, contextIndex } = other.image;
    this.#load(view.words.subarray(contextIndex, contextIndex + other.#contextWords));
  }

  /** `context_save`, once parked: the index of its export, then the context. Returns the size. */
  saveContext(buffer: number, capacity: number): number {
    const { view, contextIndex, family } = this.image;
    const size = 4 + this.#contextWords * 4;
    if (size > capacity >>> 0) return size;
    view.bytes.copyWithin((buffer >>> 0) + 4, contextIndex * 4, contextIndex * 4 + size - 4);
    new DataView(view.bytes.buffer).setUint32(buffer >>> 0, family.program.entries.indexOf(this.entryName), true);
    return size;
  }

  /** `context_restore`, once parked. */
  restoreContext(buffer: number, size: number): number {
    const { image } = this;
    if (size < 8 || size % 4 || size - 4 > MAX_CONTEXT_BYTES) return -errno.EINVAL;
    const saved = new Int32Array(image.view.range(buffer, size).slice().buffer);
    const name = image.family.program.entries[saved[0]];
    if (name === undefined) return -errno.EINVAL;
    image.occupant = undefined;
    this.enter(name);
    this.#load(saved.subarray(1));
    return 0;
  }

  get #scratch(): Int32Array {
    if (this.#window.length !== this.#context.length) {
      const { view, contextIndex } = this.image;
      this.#window = view.words.subarray(contextIndex, contextIndex + this.#context.length);
    }
    return this.#window;
  }

  #load(context: Int32Array): void {
    this.#fit(context.length);
    this.#context.set(context);
    this.#contextWords = context.length;
  }

  /** All of `#context` is copied on a switch, so it shrinks as well as grows. */
  #fit(words: number): void {
    const { length } = this.#context;
    if (words <= length && length <= 4 * words + 256) return;
    this.#context = new Int32Array(Math.min(words + (words >> 1), MAX_CONTEXT_BYTES / 4));
    this.job.confinement?.chargeStack(this, this.#context.byteLength);
  }
}
