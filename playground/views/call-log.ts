import type { TraceEvent } from "wakefd";
import { cell, row } from "./rows.js";

const KEPT = 100;

type Entry = Extract<TraceEvent, { type: "call" | "signal" }>;

/** The latest calls and signals, as strace would show them. */
export class CallLog {
  calls = 0;
  /** A ring; `#count` entries have been through it. */
  readonly #entries: Entry[] = [];
  #count = 0;

  record(event: TraceEvent): void {
    if (event.type !== "call" && event.type !== "signal") return;
    if (event.type === "call") this.calls++;
    this.#entries[this.#count++ % KEPT] = event;
  }

  /** Newest first. */
  rows(): HTMLElement[] {
    return this.#entries.map((_, age) => {
      const entry = this.#entries[(this.#count - 1 - age) % KEPT];
      const [className, text] =
        entry.type === "call" ? [entry.error ? "failed" : "", entry.text] : ["signal", `${entry.signal} ${entry.info}`];
      return row(className, cell("id", String(entry.tid)), cell("line", text));
    });
  }
}
