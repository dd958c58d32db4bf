import { checked } from "../abi/errno.js";
import { PAGE_BYTES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { Loop } from "./event-loop.js";
import type { KernelExports } from "./kernel-exports.js";
import type { MemoryView } from "./memory-view.js";

/** In process 1's memory: a page for small arguments, then room for data. */
export const ARGUMENTS = 64;
export const DATA = PAGE_BYTES;

const EVENTS = PAGE_BYTES / 2;
const EVENT_WORDS = 4;
const MAX_EVENTS = 1024;
export const EPOLL_CTL_ADD = 1;
export const EPOLL_CTL_DEL = 2;
export const EPOLL_CTL_MOD = 3;
export const EPOLLONESHOT = 1 << 30;
export const EPOLLET = 1 << 31;

/** The host as process 1. It makes the calls that guests make, on a memory of its own, and none of them blocks. */
export class HostProcess {
  readonly view: MemoryView;
  readonly kick: Loop["kick"];
  readonly #kernel: KernelExports;
  readonly #epoll: number;
  readonly #listeners = new Map<number, (events: number) => void>();
  #isClosed = false;

  constructor(kernel: KernelExports, view: MemoryView, epoll: number, kick: Loop["kick"]) {
    this.#kernel = kernel;
    this.view = view;
    this.#epoll = epoll;
    this.kick = kick;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Makes calls, and then lets whatever they woke run. */
  call<T>(calls: (kernel: KernelExports) => T): T {
    if (this.#isClosed) throw new WakefdError("ERR_DISPOSED", "the kernel has been disposed of");
    const kernel = this.#kernel;
    const token = kernel.enter_host();
    try {
      return calls(kernel);
    } finally {
      kernel.leave_host(token);
      this.kick();
    }
  }

  /** The `count` bytes at DATA. */
  data(count: number): Uint8Array {
    const missing = DATA + count - this.view.bytes.length;
    if (missing > 0) this.view.memory.grow(Math.ceil(missing / PAGE_BYTES));
    return this.view.range(DATA, count);
  }

  /** The two descriptors that a call has stored at ARGUMENTS. */
  get descriptorPair(): [number, number] {
    return [this.view.words[ARGUMENTS / 4], this.view.words[ARGUMENTS / 4 + 1]];
  }

  /** Calls `listener`, by default once, when `fd` has one of the poll bits `events`. It replaces an earlier watch. */
  watch(fd: number, events: number, listener: (events: number) => void, mode: number = EPOLLONESHOT): void {
    const op = this.#listeners.has(fd) ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
    const { words } = this.view;
    words[ARGUMENTS / 4] = events | mode;
    words[ARGUMENTS / 4 + 2] = fd;
    checked(
      this.call((kernel) => kernel.sys_epoll_ctl(this.#epoll, op, fd, ARGUMENTS)),
      "waiting for a descriptor",
    );
    this.#listeners.set(fd, listener);
  }

  closeDescriptor(fd: number): void {
    if (this.#isClosed) return;
    this.call((kernel) => {
      // A guest may hold the same open file, which would keep the entry alive.
      if (this.#listeners.delete(fd)) kernel.sys_epoll_ctl(this.#epoll, EPOLL_CTL_DEL, fd, 0);
      kernel.sys_close(fd);
    });
  }

  /** Calls the listeners of ready descriptors. Returns false if there were none. */
  serve(): boolean {
    const count = this.call((kernel) => kernel.sys_epoll_wait(this.#epoll, EVENTS, MAX_EVENTS, 0));
    for (let index = 0; index < count; index++) {
      const event = EVENTS / 4 + index * EVENT_WORDS;
      this.#listeners.get(this.view.words[event + 2])?.(this.view.words[event]);
    }
    return count > 0;
  }

  /** Tells every listener, whose next call then throws. */
  close(): void {
    this.#isClosed = true;
    for (const listener of this.#listeners.values()) listener(-1);
    this.#listeners.clear();
  }
}
