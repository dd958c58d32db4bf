import { errno, errorOf } from "../abi/errno.js";
import { WakefdError } from "../errors.js";
import { POLLIN, POLLOUT } from "../runtime/host-file.js";
import type { HostSocket } from "./host-socket.js";
import type { Connection } from "./types.js";

/** A connected socket as Web streams. Neither buffers, so the kernel's bounds hold all the way. */
export class StreamConnection implements Connection {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array>;
  readonly #socket: HostSocket;
  #isReading = true;
  #isWriting = true;
  /** The kernel reports a reset to one call alone, and the reader must hear of it even if that was a write. */
  #wasReset = false;

  constructor(socket: HostSocket) {
    this.#socket = socket;
    this.readable = new ReadableStream(
      { pull: (controller) => this.#pull(controller), cancel: () => this.#endReading() },
      { highWaterMark: 0 },
    );
    this.writable = new WritableStream({
      // Unlike `abort`, the signal does not wait for a write that is held up.
      start: (controller) => controller.signal.addEventListener("abort", () => this.#reset()),
      write: (chunk) => this.#write(chunk),
      close: () => this.#endWriting(),
    });
  }

  close(): void {
    this.#socket.close();
  }

  async #pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const { file } = this.#socket;
    while (this.#isReading) {
      const chunk = file.isOpen ? this.#socket.receive() : 0;
      if (typeof chunk !== "number") return controller.enqueue(chunk.slice());
      if (chunk === -errno.EAGAIN) {
        await file.ready(POLLIN);
      } else if (chunk < 0 || this.#wasReset) {
        this.#reset();
        throw errorOf(chunk || -errno.ECONNRESET, "reading from the guest");
      } else {
        controller.close();
        this.#endReading();
      }
    }
  }

  async #write(chunk: Uint8Array): Promise<void> {
    if (!ArrayBuffer.isView(chunk)) {
      this.#reset();
      throw new WakefdError("EINVAL", "a chunk must be a Uint8Array");
    }
    const { file } = this.#socket;
    for (let rest = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength); rest.length; ) {
      const sent = file.isOpen || this.#wasReset ? this.#socket.send(rest) : -errno.EPIPE;
      if (sent >= 0) {
        rest = rest.subarray(sent);
      } else if (sent === -errno.EAGAIN) {
        await file.ready(POLLOUT);
      } else {
        this.#wasReset ||= sent === -errno.ECONNRESET;
        this.#endWriting();
        throw errorOf(sent, "writing to the guest");
      }
    }
  }

  #endReading(): void {
    this.#isReading = false;
    if (!this.#isWriting) this.close();
  }

  #endWriting(): void {
    this.#isWriting = false;
    this.#socket.endWriting();
    if (!this.#isReading) this.close();
  }

  #reset(): void {
    this.#wasReset = true;
    this.#socket.reset();
  }
}
