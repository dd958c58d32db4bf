import { checked, errno } from "../abi/errno.js";
import { HostFile } from "../runtime/host-file.js";
import { ARGUMENTS, DATA, EPOLLET, type HostProcess } from "../runtime/host-process.js";
import type { KernelExports } from "../runtime/kernel-exports.js";
import { type EncodedAddress, portOf } from "./address.js";

export const POLLERR = 0x8;
export const POLLHUP = 0x10;
export const POLLRDHUP = 0x2000;

/** The most that one call moves. */
export const CHUNK_BYTES = 65536;

const SOL_SOCKET = 1;
const SO_REUSEADDR = 2;
const SO_ERROR = 4;
const SO_LINGER = 13;
const SHUT_WR = 1;
const SOCK_NONBLOCK = 0x800;
const MSG_NOSIGNAL = 0x4000;
const BACKLOG = 4096;

/** A word in the host's memory for a call's length argument, and the room after it for an address or an option. */
const LENGTH = ARGUMENTS;
const VALUE = ARGUMENTS + 8;
const VALUE_BYTES = 128;

/** A non-blocking stream socket of the host's. A number that a method returns is negative for an errno. */
export class HostSocket {
  readonly file: HostFile;
  readonly #host: HostProcess;

  constructor(host: HostProcess, fd: number) {
    this.#host = host;
    this.file = new HostFile(host, fd);
  }

  get port(): number {
    this.#host.view.words[LENGTH / 4] = VALUE_BYTES;
    this.#call((kernel, fd) => kernel.sys_getsockname(fd, VALUE, LENGTH));
    return portOf(this.#host.view.range(VALUE, VALUE_BYTES));
  }

  /** Calls `listener` with the poll bits that hold, at first and then whenever one of `events` happens anew. */
  watchEdges(events: number, listener: (events: number) => void): void {
    this.#host.watch(this.file.fd, events, listener, EPOLLET);
  }

  connect({ bytes }: EncodedAddress): number {
    this.#host.view.bytes.set(bytes, VALUE);
    return this.#call((kernel, fd) => kernel.sys_connect(fd, VALUE, bytes.length));
  }

  listen({ bytes, text }: EncodedAddress): void {
    this.#setOption(SO_REUSEADDR, [1]);
    this.#host.view.bytes.set(bytes, VALUE);
    const result = this.#call(
      (kernel, fd) => kernel.sys_bind(fd, VALUE, bytes.length) || kernel.sys_listen(fd, BACKLOG),
    );
    checked(result, `listening on ${text} in the guest's network`);
  }

  /** From now on a guest's `connect` to this listener waits for `answer` on the accepted socket. */
  screenCalls(): void {
    this.#host.call((kernel) => kernel.screen_calls(this.file.fd));
  }

  answer(error: number): void {
    this.#call((kernel, fd) => kernel.answer_call(fd, error) ?? 0);
  }

  accept(): HostSocket | undefined {
    const accepted = this.#call((kernel, fd) => kernel.sys_accept4(fd, 0, 0, SOCK_NONBLOCK));
    return accepted < 0 ? undefined : new HostSocket(this.#host, accepted);
  }

  takeError(): number {
    const { view } = this.#host;
    view.words[LENGTH / 4] = 4;
    return (
      this.#call((kernel, fd) => kernel.sys_getsockopt(fd, SOL_SOCKET, SO_ERROR, VALUE, LENGTH)) ||
      -view.words[VALUE / 4]
    );
  }

  /** Bytes that are good until the next call, or 0 at the end, or an errno. */
  receive(): Uint8Array | number {
    const count = this.#call((kernel, fd) => kernel.sys_read(fd, DATA, CHUNK_BYTES));
    return count > 0 ? this.#host.data(count) : count;
  }

  send(bytes: Uint8Array): number {
    const count = Math.min(bytes.length, CHUNK_BYTES);
    this.#host.view.bytes.set(count < bytes.length ? bytes.subarray(0, count) : bytes, DATA);
    return this.#call((kernel, fd) => kernel.sys_sendto(fd, DATA, count, MSG_NOSIGNAL, 0, 0));
  }

  /** The guest runs only once the event loop has handed over all that is ready: one wake-up serves many sockets. */
  expectMoreInput(): void {
    this.#host.kick(1);
  }

  endWriting(): void {
    this.#call((kernel, fd) => kernel.sys_shutdown(fd, SHUT_WR));
  }

  reset(): void {
    this.#setOption(SO_LINGER, [1, 0]);
    this.close();
  }

  close(): void {
    this.file.close();
  }

  #setOption(name: number, words: readonly number[]): void {
    this.#host.view.words.set(words, VALUE / 4);
    this.#call((kernel, fd) => kernel.sys_setsockopt(fd, SOL_SOCKET, name, VALUE, 4 * words.length));
  }

  /** Events and timers outlive sockets and kernels, so a call on one that is gone is only an error. */
  #call(call: (kernel: KernelExports, fd: number) => number): number {
    if (!this.file.isOpen || this.#host.isClosed) return -errno.ECONNRESET;
    return this.#host.call((kernel) => call(kernel, this.file.fd));
  }
}
