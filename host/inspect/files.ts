/** Snapshots of open files. */
import { O_ACCMODE, O_NONBLOCK } from "../abi/open-flags.js";
import { signalsOf } from "../abi/signal-set.js";
import type { FileRow, ProcessRow } from "./rows.js";
import type { EventName, FileSnapshot } from "./snapshot.js";

const EVENT_BITS: Record<EventName, number> = {
  IN: 0x1,
  PRI: 0x2,
  OUT: 0x4,
  ERR: 0x8,
  HUP: 0x10,
  RDHUP: 0x2000,
  EXCLUSIVE: 1 << 28,
  ONESHOT: 1 << 30,
  ET: 1 << 31,
};
const AF_UNIX = 1;
const SOCK_STREAM = 1;
const PIPE_ENDS = ["read end", "write end", "both ends"];
const SOCKET_STATES = ["unconnected", "listening", "connecting", "connected"];

export function eventsOf(bits: number): EventName[] {
  return (Object.keys(EVENT_BITS) as EventName[]).filter((name) => bits & EVENT_BITS[name]);
}

function isInternetSocket(row: FileRow): boolean {
  return row.kind === "socket" && Number(row.first & 0xffn) !== AF_UNIX;
}

function socketName(row: FileRow): string {
  if (!isInternetSocket(row)) return "Unix";
  return Number(row.first >> 8n) === SOCK_STREAM ? "TCP" : "UDP";
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export class FileDescriber {
  /** The addresses of the host's files and pipes. */
  readonly #hostObjects = new Set<number>();
  readonly #described = new Map<FileRow, FileSnapshot>();

  constructor(host: ProcessRow) {
    for (const { file } of host.descriptors) this.#hostObjects.add(this.#objectOf(file));
  }

  describe(row: FileRow): FileSnapshot {
    const file = this.#described.get(row) ?? this.#describeAnew(row);
    this.#described.set(row, file);
    return file;
  }

  #objectOf(row: FileRow): number {
    return row.kind === "pipe" ? Number(row.first) : row.address;
  }

  /** The kernel's ready list is only a hint. */
  #readyOf(epoll: FileRow): number[] {
    const holds = (file: FileRow): number =>
      file.kind === "epoll" ? Number(this.describe(file).events.length > 0) : file.events;
    return epoll.ready.filter(({ file, events }) => holds(file) & events).map(({ fd }) => fd);
  }

  #describeAnew(row: FileRow): FileSnapshot {
    const { kind, first, second } = row;
    const common = {
      id: row.address,
      nonBlocking: (row.flags & O_NONBLOCK) !== 0,
      events: eventsOf(row.events),
      sharedWithHost: this.#hostObjects.has(this.#objectOf(row)),
    };
    switch (kind) {
      case "eventfd":
        return { kind, ...common, description: `count ${first}`, count: Number(first), semaphore: second !== 0 };
      case "timerfd":
        return { kind, ...common, description: first ? "expired" : "not expired", expirations: Number(first) };
      case "signalfd":
        return { kind, ...common, description: signalsOf(first).join(" ") || "no signals", signals: signalsOf(first) };
      case "pipe": {
        const description = `${PIPE_ENDS[row.flags & O_ACCMODE]}, ${counted(second, "byte")}`;
        return { kind, ...common, description, pipe: Number(first), bytes: second };
      }
      case "epoll": {
        const interest = row.watches
          .map(({ fd, events, data, file }) => ({
            fd,
            events: eventsOf(events),
            data: `0x${BigInt.asUintN(64, data).toString(16)}`,
            file: this.describe(file),
          }))
          .sort((one, other) => one.fd - other.fd);
        const ready = this.#readyOf(row);
        const description = `${interest.length} watched, ${ready.length} ready`;
        return { kind, ...common, events: ready.length ? ["IN"] : [], description, interest, ready };
      }
      case "socket":
        return { kind, ...common, description: `${socketName(row)}, ${SOCKET_STATES[second]}` };
      default:
        return { kind, ...common, description: "" };
    }
  }
}
