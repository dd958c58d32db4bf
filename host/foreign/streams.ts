/** Joins a guest's descriptors 0, 1 and 2 to the runtime's through pipes, so that they can be polled like any other. */
import { checked } from "../abi/errno.js";
import { HostFile, POLLIN } from "../runtime/host-file.js";
import { ARGUMENTS, type HostProcess } from "../runtime/host-process.js";
import type { Machine } from "../runtime/machine.js";
import { BUFFER_BYTES, type Runtime } from "./runtime.js";
import { sleep } from "./sleep.js";

/** WASI does not tell the size of a terminal. */
const ROWS = 24;
const COLUMNS = 80;
/** No runtime announces input, and a look can take a millisecond, so one that finds nothing is repeated this seldom. */
const CHECK_MILLISECONDS = 10;

/** Gives the process of `thread` one end of a new pipe as `target`. Returns the host's references to both. */
function openPipe(host: HostProcess, runtime: Runtime, thread: number, target: number): [HostFile, HostFile] {
  const isTerminal = runtime.isTerminal(target);
  return host.call((kernel) => {
    const result = isTerminal ? kernel.terminal_pipe(ARGUMENTS, ROWS, COLUMNS) : kernel.sys_pipe2(ARGUMENTS, 0);
    checked(result, "opening the standard streams");
    const [reader, writer] = host.descriptorPair;
    kernel.give_descriptor(thread, target === 0 ? reader : writer, target);
    return [new HostFile(host, reader), new HostFile(host, writer)];
  });
}

export class Output {
  readonly #runtime: Runtime;
  readonly #fd: number;
  readonly #reader: HostFile;

  constructor({ host }: Machine, runtime: Runtime, thread: number, fd: number) {
    const [reader, writer] = openPipe(host, runtime, thread, fd);
    writer.close();
    this.#runtime = runtime;
    this.#fd = fd;
    this.#reader = reader;
    // It can fail only because the kernel has been disposed of.
    this.#follow().catch(() => {});
  }

  /** Passes on what has been written. Returns false if there was nothing. */
  flush(): boolean {
    let hasMoved = false;
    while (this.#reader.isOpen) {
      const bytes = this.#reader.tryRead(BUFFER_BYTES);
      if (!bytes) break;
      hasMoved = true;
      // If the runtime's stream breaks the guest's does too, and it gets SIGPIPE.
      if (!bytes.length || !this.#writeAll(bytes)) this.#reader.close();
    }
    return hasMoved;
  }

  /** For what is written between calls, or by a call that is awaited. */
  async #follow(): Promise<void> {
    while (this.#reader.isOpen) {
      await this.#reader.ready(POLLIN);
      this.flush();
    }
  }

  #writeAll(bytes: Uint8Array): boolean {
    for (let done = 0; done < bytes.length; ) {
      const count = this.#runtime.write(this.#fd, bytes.subarray(done));
      if (count === undefined) sleep(1);
      else if (count <= 0) return false;
      else done += count;
    }
    return true;
  }
}

/** Reading the runtime's input may block, and takes it from the application, so it is read only on demand. */
export class Input {
  readonly #machine: Machine;
  readonly #runtime: Runtime;
  readonly #reader: HostFile;
  readonly #writer: HostFile;
  /** What the pipe had no room for. */
  #rest: Uint8Array | undefined;
  #nextCheck = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(machine: Machine, runtime: Runtime, thread: number) {
    this.#machine = machine;
    this.#runtime = runtime;
    [this.#reader, this.#writer] = openPipe(machine.host, runtime, thread, 0);
  }

  /** The pipe is empty, and a thread or an epoll set waits on it. */
  get isWanted(): boolean {
    return this.#writer.isOpen && this.#machine.kernel.is_starved(this.#reader.fd) !== 0;
  }

  /** Waits at most this long for input, and passes it on. Returns false if there was none. */
  feed(milliseconds: number): boolean {
    const bytes = this.#rest ?? (this.#runtime.waitForInput(0, milliseconds) ? this.#runtime.read(0) : undefined);
    if (!bytes) return false;
    const taken = this.#writer.tryWrite(bytes) ?? 0;
    this.#rest = taken < bytes.length ? bytes.subarray(taken) : undefined;
    if (!bytes.length) this.close();
    return true;
  }

  /** Passes on input that is wanted and is there already. */
  check(): void {
    if (!this.isWanted || performance.now() < this.#nextCheck) return;
    if (!this.feed(0)) this.#nextCheck = performance.now() + CHECK_MILLISECONDS;
  }

  /** Checks now, and from the event loop for as long as input is wanted. */
  follow(): void {
    this.check();
    if (!this.isWanted) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.follow();
    }, CHECK_MILLISECONDS);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#reader.close();
    this.#writer.close();
  }
}
