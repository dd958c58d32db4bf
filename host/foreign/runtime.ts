/**
 * The application's WASI runtime. It is bound to the guest's memory, but serves the kernel: for each call the bottom of
 * that memory is put aside, stands in for the scratch memory, and is put back. No guest code runs in between.
 */
import { PAGE_BYTES, WASI_MODULE } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { MemoryView } from "../runtime/memory-view.js";
import { DATA, DATA_CAPACITY, type Preview1Imports, RESULT, Scratch, scratchModule } from "../wasi/scratch.js";
import { HEADER, Section } from "../wasm/module.js";
import { flatten, name, sized } from "../wasm/writer.js";
import type { WasiRuntime } from "./api.js";

/** Room in the first page, which every guest has, for the standard streams. */
const BUFFER = 256;
export const BUFFER_BYTES = PAGE_BYTES - BUFFER;
const TAKES_IOVEC = /^fd_p?(read|write)$/;
const FILLS_DATA = /^(fd_readdir|path_readlink)$/;
const CHARACTER_DEVICE = 2;
const SEEK_OR_TELL_RIGHT = 0x24;

/** Of `poll_oneoff`. */
const SUBSCRIPTION_BYTES = 48;
const EVENT_BYTES = 32;
const EVENT_FD_READ = 1;
const CLOCK_MONOTONIC = 1;

/** Wasmer wants a module that imports WASI, and then looks for that module's exports on the instance. */
const commandModule = (): WebAssembly.Module =>
  new WebAssembly.Module(
    flatten([
      HEADER,
      [Section.type, sized([1, 0x60, 0, 0])],
      [Section.import, sized([1, name(WASI_MODULE), name("sched_yield"), 0, 0])],
      [Section.memory, sized([1, 0, 1])],
      [Section.export, sized([2, name("memory"), 2, 0, name("_start"), 0, 0])],
    ]),
  );

export class Runtime {
  readonly scratch: Scratch;
  readonly #imports: Preview1Imports;
  readonly #guest: MemoryView;
  readonly #bytes: Uint8Array;
  /** Wasmer's `poll_oneoff` traps, and leaves it unusable. */
  readonly #canPoll: boolean;
  /** How much the call in progress uses, where its arguments do not tell. */
  #extent = PAGE_BYTES;

  constructor(wasi: WasiRuntime, guest: MemoryView, isCommand: boolean) {
    const imports =
      "wasiImport" in wasi
        ? wasi.wasiImport
        : (wasi.getImports(isCommand ? commandModule() : scratchModule) as Record<string, object>)[WASI_MODULE];
    this.#imports = imports as Preview1Imports;
    this.#canPoll = "wasiImport" in wasi;
    this.#guest = guest;
    const relays = Object.keys(imports).map((call) => [call, (...args: number[]) => this.#relay(call, args)]);
    this.scratch = new Scratch(Object.fromEntries(relays));
    this.#bytes = new Uint8Array(this.scratch.view.buffer);
  }

  /** Until then its calls throw. */
  get isStarted(): boolean {
    try {
      return !this.scratch.attempt("args_sizes_get", RESULT, RESULT + 4);
    } catch {
      return false;
    }
  }

  /** Leaves the guest's call in the runtime's own way, which is to throw. */
  exit(code: number): void {
    this.#imports.proc_exit(code);
  }

  strings(kind: "args" | "environ"): string[] {
    const { scratch } = this;
    const size = scratch.result(`${kind}_sizes_get`, RESULT + 4);
    const count = scratch.view.getUint32(RESULT + 4, true);
    // Node refuses to fill an empty list.
    if (!count) return [];
    const text = BUFFER + 4 * count;
    // The browser shim counts arguments in UTF-16 units, and then writes UTF-8.
    const end = text + 3 * size;
    if (end > this.#bytes.length) throw new WakefdError("E2BIG", `the runtime's ${kind} are too long`);
    this.#extent = Math.max(end, PAGE_BYTES);
    scratch.call(`${kind}_get`, BUFFER, text);
    this.#extent = PAGE_BYTES;
    return scratch.text(text, 3 * size).split("\0", count);
  }

  /** WASI's sign of a terminal is a character device with no position. */
  isTerminal(fd: number): boolean {
    if (this.scratch.attempt("fd_fdstat_get", fd, RESULT)) return false;
    return this.#bytes[RESULT] === CHARACTER_DEVICE && !(this.#bytes[RESULT + 8] & SEEK_OR_TELL_RIGHT);
  }

  /** Empty at the end or on an error; undefined if there is nothing yet. */
  read(fd: number): Uint8Array | undefined {
    const count = this.#transfer("fd_read", fd, BUFFER_BYTES);
    return count === undefined ? undefined : this.#bytes.slice(BUFFER, BUFFER + Math.max(count, 0));
  }

  /** Takes up to BUFFER_BYTES. Returns the count, or -1 on an error; undefined if there is no room yet. */
  write(fd: number, bytes: Uint8Array): number | undefined {
    this.#bytes.set(bytes, BUFFER);
    return this.#transfer("fd_write", fd, bytes.length);
  }

  /** Returns false if the time ran out. What a runtime cannot poll is a file or is in memory, so it is ready. */
  waitForInput(fd: number, milliseconds: number): boolean {
    if (!this.#canPoll) return true;
    const { view } = this.scratch;
    const [input, clock, events] = [0, 1, 2].map((index) => BUFFER + index * SUBSCRIPTION_BYTES);
    this.#bytes.fill(0, input, events);
    view.setUint8(input + 8, EVENT_FD_READ);
    view.setUint32(input + 16, fd, true);
    view.setUint32(clock + 16, CLOCK_MONOTONIC, true);
    // Given less than a millisecond, Node does not look at the descriptor at all.
    view.setBigUint64(clock + 24, BigInt(Math.ceil(Math.max(milliseconds, 1) * 1e6)), true);
    if (this.scratch.attempt("poll_oneoff", input, events, 2, RESULT)) return true;
    const types = Array.from({ length: view.getUint32(RESULT, true) }, (_, index) =>
      view.getUint8(events + index * EVENT_BYTES + 10),
    );
    return types.includes(EVENT_FD_READ);
  }

  #transfer(call: string, fd: number, length: number): number | undefined {
    const { view } = this.scratch;
    view.setUint32(0, BUFFER, true);
    view.setUint32(4, length, true);
    const error = this.scratch.attempt(call, fd, 0, 1, RESULT);
    if (error === "EAGAIN" || error === "EINTR") return undefined;
    return error ? -1 : view.getUint32(RESULT, true);
  }

  #relay(call: string, args: number[]): number {
    const { view } = this.scratch;
    let end = FILLS_DATA.test(call) ? DATA + DATA_CAPACITY : this.#extent;
    if (TAKES_IOVEC.test(call)) end = view.getUint32(0, true) + view.getUint32(4, true);
    const missing = end - this.#guest.bytes.length;
    if (missing > 0) this.#guest.memory.grow(Math.ceil(missing / PAGE_BYTES));
    const lent = this.#guest.range(0, end);
    const saved = lent.slice();
    lent.set(this.#bytes.subarray(0, end));
    try {
      return this.#imports[call](...args);
    } finally {
      this.#bytes.set(lent);
      lent.set(saved);
    }
  }
}
