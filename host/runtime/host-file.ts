import { checked, errno } from "../abi/errno.js";
import { WakefdError } from "../errors.js";
import { DATA, type HostProcess } from "./host-process.js";

export const POLLIN = 1;
export const POLLOUT = 4;
const POLLERR_OR_HUP = 8 | 16;
const CHUNK_BYTES = 65536;
/** More than the longest message. */
export const MAX_WRITE_BYTES = 4 * CHUNK_BYTES;

/** One of the host's own descriptors, with promises and streams in place of blocking. */
export class HostFile {
  readonly #host: HostProcess;
  #fd: number;
  #waiters: { events: number; resolve(events: number): void }[] = [];
  /** What `detach` has read ahead, up to the end. */
  #rest: Uint8Array[] | undefined;

  constructor(host: HostProcess, fd: number) {
    this.#host = host;
    this.#fd = fd;
  }

  get isOpen(): boolean {
    return this.#fd >= 0;
  }

  get fd(): number {
    if (!this.isOpen) throw new WakefdError("EBADF", "the descriptor is closed");
    return this.#fd;
  }

  /** The bytes that can be read now, which are none at the end; or undefined if reading would block. */
  tryRead(limit: number = CHUNK_BYTES): Uint8Array | undefined {
    if (this.#rest) return this.#rest.shift() ?? new Uint8Array();
    this.#host.data(limit);
    const count = this.#host.call((kernel) => kernel.sys_read(this.fd, DATA, limit));
    return count === -errno.EAGAIN ? undefined : this.#host.data(checked(count, "read")).slice();
  }

  /** Returns how many bytes were taken, or undefined if writing would block. */
  tryWrite(bytes: Uint8Array): number | undefined {
    const chunk = bytes.subarray(0, MAX_WRITE_BYTES);
    this.#host.data(chunk.length).set(chunk);
    const count = this.#host.call((kernel) => kernel.sys_write(this.fd, DATA, chunk.length));
    return count === -errno.EAGAIN ? undefined : checked(count, "write");
  }

  /** Resolves with the poll bits that hold, when one of `events` does or the descriptor is closed. */
  ready(events: number, signal?: AbortSignal): Promise<number> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = (): void => {
        this.#waiters = this.#waiters.filter((waiter) => waiter.resolve !== finish);
        reject(signal?.reason);
      };
      const finish = (found: number): void => {
        signal?.removeEventListener("abort", abort);
        resolve(found);
      };
      this.#watch([...this.#waiters, { events, resolve: finish }]);
      signal?.addEventListener("abort", abort, { once: true });
    });
  }

  async read(limit?: number, signal?: AbortSignal): Promise<Uint8Array> {
    signal?.throwIfAborted();
    for (;;) {
      const bytes = this.tryRead(limit);
      if (bytes) return bytes;
      await this.ready(POLLIN, signal);
    }
  }

  async write(bytes: Uint8Array, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    for (let done = 0; done < bytes.length; ) {
      if (!this.isOpen) throw new WakefdError("EPIPE", "write: EPIPE");
      const count = this.tryWrite(bytes.subarray(done));
      if (count === undefined) await this.ready(POLLOUT, signal);
      else done += count;
    }
  }

  /** Moves what a pipe with no writer still holds out of the kernel, and closes it. Reads go on as before. */
  detach(): void {
    const rest: Uint8Array[] = [];
    for (let bytes = this.isOpen ? this.tryRead() : undefined; bytes?.length; bytes = this.tryRead()) rest.push(bytes);
    this.#rest = rest;
    this.close();
  }

  close(): void {
    if (!this.isOpen) return;
    this.#host.closeDescriptor(this.#fd);
    this.#fd = -1;
    for (const waiter of this.#waiters.splice(0)) waiter.resolve(0);
  }

  /** Reads only on demand, so a slow consumer holds the writer back. The end, or a cancel, calls `finish`. */
  toReadable(finish: () => void = () => this.close()): ReadableStream<Uint8Array> {
    let isCancelled = false;
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      const bytes = await this.read();
      if (isCancelled) return;
      if (bytes.length) return controller.enqueue(bytes);
      controller.close();
      finish();
    };
    const cancel = (): void => {
      isCancelled = true;
      finish();
    };
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }

  toWritable(finish: () => void = () => this.close()): WritableStream<Uint8Array> {
    const write = (chunk: Uint8Array): Promise<void> => {
      if (!ArrayBuffer.isView(chunk)) throw new WakefdError("EINVAL", "a chunk must be a Uint8Array");
      return this.write(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
    };
    return new WritableStream({ write, close: finish, abort: finish });
  }

  #watch(waiters: { events: number; resolve(events: number): void }[]): void {
    const events = waiters.reduce((all, waiter) => all | waiter.events, 0);
    if (waiters.length) this.#host.watch(this.fd, events, this.#onEvents);
    this.#waiters = waiters;
  }

  readonly #onEvents = (events: number): void => {
    const isServed = (waiter: { events: number }): boolean => (events & (waiter.events | POLLERR_OR_HUP)) !== 0;
    for (const waiter of this.#waiters) if (isServed(waiter)) waiter.resolve(events);
    this.#watch(this.#waiters.filter((waiter) => !isServed(waiter)));
  };
}
