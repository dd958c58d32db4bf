import type { Socket } from "node:net";
import { errno } from "../abi/errno.js";
import { CHUNK_BYTES, type HostSocket, POLLERR, POLLHUP, POLLRDHUP } from "../net/host-socket.js";
import { POLLIN, POLLOUT } from "../runtime/host-file.js";

/** Most writes are over when `write` returns, so one buffer serves them all until a socket has to keep it. */
let outgoing = Buffer.allocUnsafeSlow(CHUNK_BYTES);

function writeCopy(socket: Socket, chunk: Uint8Array): void {
  if (socket.writableLength > 0) {
    socket.write(Buffer.from(chunk));
    return;
  }
  outgoing.set(chunk);
  socket.write(outgoing.subarray(0, chunk.length));
  if (socket.writableLength > 0) outgoing = Buffer.allocUnsafeSlow(CHUNK_BYTES);
}

/**
 * Joins a socket in a guest's network to a real one. Each direction holds at most one chunk, and stops reading until
 * that has gone, so the slower end sets the pace. A FIN or a reset is passed on after the data that came before it.
 */
export class Splice {
  readonly #inside: HostSocket;
  readonly #outside: Socket;
  readonly #onOrphaned: () => void;
  /** From outside, and not yet taken by the guest. */
  #pending: Uint8Array | undefined;
  /** The guest has shut its writing (POLLRDHUP), closed (POLLHUP) or reset (POLLERR). */
  #endings = 0;
  /** All that the guest will ever send has been read. */
  #isDrained = false;
  #isResetting = false;

  /** `outside` is connected, paused, and allows half-open connections. `onOrphaned` hears that the guest has let go. */
  constructor(inside: HostSocket, outside: Socket, onOrphaned: () => void) {
    this.#inside = inside;
    this.#outside = outside;
    this.#onOrphaned = onOrphaned;
    inside.watchEdges(POLLIN | POLLOUT | POLLRDHUP, (events) => this.#onEvents(events));
    outside.on("data", (chunk) => this.#onData(chunk));
    outside.on("end", () => this.#sendIn());
    outside.on("drain", () => this.#sendOut());
    outside.on("close", (hadError) => (hadError ? inside.reset() : this.#sendIn()));
    outside.resume();
  }

  #onData(chunk: Uint8Array): void {
    this.#inside.expectMoreInput();
    const rest = this.#offer(chunk);
    if (!rest) return;
    // The next read of any socket overwrites the chunk.
    this.#pending = Buffer.from(rest);
    this.#outside.pause();
  }

  #onEvents(events: number): void {
    this.#endings |= events & (POLLERR | POLLHUP | POLLRDHUP);
    if (events & (POLLERR | POLLHUP)) this.#onOrphaned();
    if (this.#pending && this.#sendIn()) this.#outside.resume();
    if (events & POLLIN) this.#sendOut();
  }

  /** Returns false if the guest has no room for what is pending. */
  #sendIn(): boolean {
    this.#pending &&= this.#offer(this.#pending);
    if (this.#pending) return false;
    if (this.#outside.destroyed) this.#inside.close();
    else if (this.#outside.readableEnded) this.#inside.endWriting();
    return true;
  }

  /** Returns the bytes for which the guest has no room yet. */
  #offer(bytes: Uint8Array): Uint8Array | undefined {
    const sent = this.#inside.send(bytes);
    if (sent === -errno.EAGAIN) return bytes;
    if (sent >= 0) return sent < bytes.length ? this.#offer(bytes.subarray(sent)) : undefined;
    // Data for a guest that cannot take it draws a reset.
    this.#endings |= POLLERR;
    this.#sendOut();
    return undefined;
  }

  #sendOut(): void {
    const outside = this.#outside;
    while (!this.#isDrained) {
      if (outside.writableNeedDrain || outside.destroyed) return;
      const chunk = this.#inside.receive();
      if (typeof chunk !== "number") {
        writeCopy(outside, chunk);
        // A short read has emptied the socket, and whatever comes next will be another edge.
        if (chunk.length < CHUNK_BYTES && !this.#endings) return;
      } else if (chunk === -errno.EAGAIN && !(this.#endings & POLLERR)) {
        return;
      } else {
        this.#isDrained = true;
        if (chunk < 0) this.#endings |= POLLERR;
      }
    }
    this.#passOnEnding();
  }

  #passOnEnding(): void {
    const outside = this.#outside;
    if (this.#isResetting || outside.destroyed) return;
    // Node cannot reset a socket that it is shutting down. Closing it draws a reset from whatever arrives next.
    if (this.#endings & POLLERR && !outside.writableEnded) {
      this.#isResetting = true;
      outside.write("", () => outside.destroyed || outside.resetAndDestroy());
    } else if (this.#endings & (POLLERR | POLLHUP)) {
      outside.destroySoon();
    } else {
      outside.end();
    }
  }
}
