/** Collects the rows of assembly/control/inspect.ts. */
import { FILE_KINDS } from "../abi/file-kinds.js";
import type { Machine } from "../runtime/machine.js";

// biome-ignore format: a table
const ROWS = ["process", "program", "thread", "awaited", "timer", "descriptor", "file", "watch", "ready"] as const;
const TIMER_KINDS = ["timerfd", "posix", "itimer", "timeout"] as const;
const CLOCKS = ["monotonic", "realtime", "cpu"] as const;
const CAUSES = ["none", "futex", "completion", "signal", "queue", "semaphore"] as const;
/** A dying process has yet to close its files. */
const STATES = ["running", "stopped", "running", "zombie"] as const;
const NAME_BYTES = 16;

export interface FileRow {
  readonly address: number;
  readonly kind: (typeof FILE_KINDS)[number];
  readonly flags: number;
  readonly events: number;
  /** What these hold depends on the kind. */
  readonly first: bigint;
  readonly second: number;
  readonly watches: WatchRow[];
  readonly ready: WatchRow[];
}

export interface WatchRow {
  readonly file: FileRow;
  readonly fd: number;
  readonly events: number;
  readonly data: bigint;
}

export interface ThreadRow {
  readonly tid: number;
  readonly name: string;
  readonly isAsleep: boolean;
  readonly cause: (typeof CAUSES)[number];
  /** The address of a futex, or a set of signals. */
  readonly subject: bigint;
  readonly pending: bigint;
  readonly awaited: { file: FileRow; events: number }[];
}

export interface TimerRow {
  readonly kind: (typeof TIMER_KINDS)[number];
  readonly id: number;
  readonly clock: (typeof CLOCKS)[number];
  readonly remaining: bigint;
  readonly interval: bigint;
}

export interface ProcessRow {
  readonly pid: number;
  readonly parent: number;
  readonly state: (typeof STATES)[number];
  readonly cpuTime: bigint;
  readonly handled: bigint;
  readonly args: string[];
  /** The thread that waits for it to exec or exit, or 0. */
  vforkCaller: number;
  readonly threads: ThreadRow[];
  readonly descriptors: { fd: number; closeOnExec: boolean; file: FileRow }[];
  readonly timers: TimerRow[];
}

/** Every process, the host's included. */
export function readRows(machine: Machine): ProcessRow[] {
  const processes: ProcessRow[] = [];
  /** Of the process at hand. */
  const files = new Map<number, FileRow>();
  const fileAt = (address: number | bigint): FileRow => files.get(Number(address)) as FileRow;
  const strings = (address: number, bytes: number): string[] =>
    new TextDecoder().decode(machine.view.range(address, bytes)).split("\0");

  machine.onReport = (row, a, b, c, d, e) => {
    const process = processes[processes.length - 1];
    switch (ROWS[row]) {
      case "process":
        files.clear();
        processes.push({
          pid: a,
          parent: b,
          state: STATES[c],
          cpuTime: d,
          handled: e,
          args: [],
          vforkCaller: 0,
          threads: [],
          descriptors: [],
          timers: [],
        });
        break;
      case "program":
        for (const text of strings(a, b).slice(0, -1)) process.args.push(text);
        process.vforkCaller = c;
        break;
      case "thread": {
        const [name] = strings(b, NAME_BYTES);
        process.threads.push({
          tid: a,
          name,
          isAsleep: (c & 1) !== 0,
          cause: CAUSES[c >> 1],
          subject: d,
          pending: e,
          awaited: [],
        });
        break;
      }
      case "awaited":
        process.threads[process.threads.length - 1].awaited.push({ file: fileAt(a), events: b });
        break;
      case "timer":
        process.timers.push({ kind: TIMER_KINDS[a], id: b, clock: CLOCKS[c], remaining: d, interval: e });
        break;
      case "descriptor":
        process.descriptors.push({ fd: b, closeOnExec: c !== 0, file: fileAt(a) });
        break;
      case "file": {
        if (files.has(a)) return false;
        const details = { first: BigInt.asUintN(64, d), second: Number(e), watches: [], ready: [] };
        files.set(a, { address: a, kind: FILE_KINDS[b & 7], flags: b >> 3, events: c, ...details });
        break;
      }
      default:
        fileAt(e)[ROWS[row] === "watch" ? "watches" : "ready"].push({ file: fileAt(a), fd: b, events: c, data: d });
    }
    return true;
  };
  machine.kernel.inspect();
  machine.onReport = undefined;
  return processes;
}
