import type { TraceEvent } from "./events.js";

/** Results line up at this column. */
const RESULT_COLUMN = 39;
const CREATES_THREAD = /^(v?fork|thread_create)$/;

/** Writes events in the format of `strace -f`. */
export class StraceWriter {
  readonly #write: (text: string) => void;
  readonly #living = new Set<number>();
  /** The start of each blocked thread's line. */
  readonly #openings = new Map<number, string>();
  /** The line that was begun last and has not ended. Of its `text`, `written` characters are out. */
  #open: { tid: number; text: string; written: number } | undefined;
  #newest = 0;

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  add(event: TraceEvent): void {
    const { tid } = event;
    this.#living.add(tid);
    this.#newest = Math.max(this.#newest, tid);
    switch (event.type) {
      case "sleep":
      case "preempt":
        if (!event.text || this.#openings.has(tid)) break;
        this.endLine();
        this.#openings.set(tid, event.text);
        this.#open = { tid, text: this.#prefix(tid) + event.text, written: 0 };
        break;
      case "call":
        this.#addCall(tid, event.name, event.text);
        // Ids rise, so a lower one has been seen, and may even have ended.
        if (CREATES_THREAD.test(event.name) && Number(event.result) > this.#newest)
          this.#living.add(Number(event.result));
        break;
      case "signal":
        this.#addLine(tid, `--- ${event.signal} ${event.info} ---`);
        break;
      case "exit":
        // A main thread that ends before its process has its line at the end of that.
        if (tid === event.pid && event.code === null && !event.signal) break;
        this.#addLine(tid, `+++ ${event.signal ? `killed by ${event.signal}` : `exited with ${event.code ?? 0}`} +++`);
        this.#living.delete(tid);
    }
  }

  /** Shows the call that is blocked, and leaves its line open. When this is called changes nothing in the end. */
  showBlocked(): void {
    const open = this.#open;
    if (!open || open.written) return;
    this.#write(open.text);
    open.written = open.text.length;
  }

  /** Makes way for another line. */
  endLine(): void {
    if (this.#open) this.#write(`${this.#open.text.slice(this.#open.written)} <unfinished ...>\n`);
    this.#open = undefined;
  }

  #prefix(tid: number): string {
    return this.#living.size > 1 ? `[pid ${String(tid).padStart(5)}] ` : "";
  }

  #addLine(tid: number, text: string): void {
    this.endLine();
    this.#write(`${this.#prefix(tid)}${text}\n`);
  }

  #addCall(tid: number, name: string, text: string): void {
    const opening = this.#openings.get(tid);
    this.#openings.delete(tid);
    const rest = text.slice(opening?.length);
    const open = this.#open?.tid === tid ? this.#open : undefined;
    if (open) this.#open = undefined;
    else this.endLine();
    const line = (open?.text ?? this.#prefix(tid) + (opening ? `<... ${name} resumed>` : "")) + rest;
    const end = line.lastIndexOf(") = ") + 1;
    this.#write(`${line.slice(0, end).padEnd(RESULT_COLUMN).slice(open?.written)}${line.slice(end)}\n`);
  }
}
