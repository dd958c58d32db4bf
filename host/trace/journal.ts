import { WakefdError } from "../errors.js";
import type { Machine } from "../runtime/machine.js";

const HAPPENINGS = ["woke", "threadEnded", "processEnded", "signalQueued", "stopped", "firing"] as const;
const ENTRY_WORDS = 4;

export interface Entry {
  readonly what: (typeof HAPPENINGS)[number];
  readonly pid: number;
  readonly tid: number;
  readonly value: number;
}

/** Reads assembly/task/journal.ts. */
export class Journal {
  readonly #machine: Machine;
  readonly #start: number;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#start = machine.kernel.open_journal();
    if (!this.#start) throw new WakefdError("ENOMEM", "there is no memory for a trace");
  }

  /** What has happened since the last time. */
  take(): Entry[] {
    const { kernel, view } = this.#machine;
    const end = kernel.rewind_journal() >>> 2;
    const { words } = view;
    const entries: Entry[] = [];
    for (let at = this.#start >>> 2; at < end; at += ENTRY_WORDS) {
      entries.push({ what: HAPPENINGS[words[at]], pid: words[at + 1], tid: words[at + 2], value: words[at + 3] });
    }
    return entries;
  }
}
