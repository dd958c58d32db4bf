import { HostFile, POLLIN } from "../runtime/host-file.js";
import type { HostProcess } from "../runtime/host-process.js";

const MAX_UNREAD_BYTES = 1 << 20;

/**
 * A guest's output under virtual time. The loop empties the pipe after every turn, so whether a write blocks does not
 * depend on how fast anyone reads.
 */
export class CollectedOutput extends HostFile {
  readonly #onRoom: () => void;
  #chunks: Uint8Array[] = [];
  #unreadBytes = 0;
  #hasEnded = false;
  #hasReader = false;
  #readers: ((events: number) => void)[] = [];

  constructor(host: HostProcess, fd: number, onRoom: () => void) {
    super(host, fd);
    this.#onRoom = onRoom;
  }

  /** Its reader is behind, and the whole kernel should wait for it, which no guest can notice. */
  get isBehind(): boolean {
    return this.#hasReader && this.#isFull;
  }

  get #isFull(): boolean {
    return this.#unreadBytes >= MAX_UNREAD_BYTES;
  }

  /** Returns true if that may have woken a writer. Output that nobody reads at all is left to block the guest. */
  collect(): boolean {
    return (this.#hasReader || !this.#isFull) && this.#emptyPipe();
  }

  override tryRead(limit = Infinity): Uint8Array | undefined {
    const wasFull = this.#isFull;
    this.#hasReader = true;
    const [chunk] = this.#chunks;
    if (!chunk) return this.#hasEnded ? new Uint8Array() : undefined;
    if (chunk.length > limit) this.#chunks[0] = chunk.subarray(limit);
    else this.#chunks.shift();
    this.#unreadBytes -= Math.min(chunk.length, limit);
    if (wasFull && !this.#isFull) this.#onRoom();
    return chunk.subarray(0, limit);
  }

  override ready(): Promise<number> {
    return new Promise((resolve) => {
      if (this.#chunks.length || this.#hasEnded) resolve(POLLIN);
      else this.#readers.push(resolve);
    });
  }

  override detach(): void {
    this.#emptyPipe();
    this.#end();
  }

  override close(): void {
    this.#chunks = [];
    this.#unreadBytes = 0;
    this.#end();
  }

  #end(): void {
    super.close();
    this.#hasEnded = true;
    this.#wakeReaders();
  }

  #emptyPipe(): boolean {
    const before = this.#unreadBytes;
    while (!this.#hasEnded) {
      const bytes = super.tryRead();
      if (!bytes) break;
      if (bytes.length) this.#chunks.push(bytes);
      else this.#end();
      this.#unreadBytes += bytes.length;
      this.#wakeReaders();
    }
    return this.#unreadBytes > before;
  }

  #wakeReaders(): void {
    for (const resolve of this.#readers.splice(0)) resolve(POLLIN);
  }
}
