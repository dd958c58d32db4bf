import { signalsOf } from "../abi/signal-set.js";
import { WakefdError } from "../errors.js";
import type { Machine } from "../runtime/machine.js";
import { eventsOf, FileDescriber } from "./files.js";
import { type ProcessRow, readRows, type ThreadRow } from "./rows.js";
import type { EventName, FileSnapshot, ProcessSnapshot, Snapshot, WaitSnapshot } from "./snapshot.js";

const HOST_PID = 1;
const POLLIN = 1;
const ANY_EVENT = 0;
/** POLLIN, POLLPRI, POLLOUT and POLLRDHUP: the rest are waited for whether asked for or not. */
const ASKED_EVENTS = 0x2007;
/** A description names no more descriptors than this. */
const MAX_NAMED = 8;
const CONDITIONS: Partial<Record<EventName, string>> = {
  IN: "readable",
  OUT: "writable",
  PRI: "urgent",
  RDHUP: "shut down",
};

/** What takes a look at every process to know. */
interface Context {
  readonly files: FileDescriber;
  readonly vforkCallers: ReadonlySet<number>;
}

function milliseconds(nanoseconds: bigint): number {
  return Number(nanoseconds) / 1e6;
}

function list(items: readonly string[]): string {
  const more = items.length > MAX_NAMED ? [`${items.length - MAX_NAMED} more`] : [];
  return [...items.slice(0, MAX_NAMED), ...more].join(", ");
}

function nameFile(fd: number | null, file: FileSnapshot): string {
  const name = fd === null ? "a closed descriptor" : `fd ${fd}`;
  if (file.kind !== "epoll") return `${name} (${file.kind})`;
  const watched = file.interest.map((watch) => `fd ${watch.fd} (${watch.file.kind})`);
  return `${name} (epoll of ${list(watched) || "nothing"})`;
}

function describeWait(thread: ThreadRow, process: ProcessRow, { files, vforkCallers }: Context): WaitSnapshot {
  const timer = process.timers.find(({ kind, id }) => kind === "timeout" && id === thread.tid);
  const timeout = timer ? milliseconds(timer.remaining) : null;
  const plain = (kind: WaitSnapshot["kind"], description: string): WaitSnapshot => ({
    kind,
    description,
    descriptors: [],
    signals: [],
    timeout,
  });
  const { cause, subject, awaited } = thread;
  if (cause === "futex") return plain(cause, `the futex at 0x${subject.toString(16)} (a lock, a condition or a join)`);
  if (cause === "semaphore") return plain(cause, "a named semaphore");
  if (cause === "signal") return { ...plain(cause, list(signalsOf(subject))), signals: signalsOf(subject) };
  if (cause === "completion") {
    return vforkCallers.has(thread.tid) ? plain("child", "its vfork child to exec or exit") : plain("host", "the host");
  }
  if (!awaited.length) {
    if (cause === "queue") return plain("child", "a child process");
    return timer ? plain("sleep", "its sleep to end") : plain("signal", "a signal");
  }
  const numbers = new Map(process.descriptors.toReversed().map(({ file, fd }) => [file, fd]));
  const descriptors = awaited.toReversed().map(({ file, events }) => ({
    fd: numbers.get(file) ?? null,
    file: files.describe(file),
    events: eventsOf(file.kind === "epoll" ? POLLIN : events & ASKED_EVENTS),
  }));
  const conditions = descriptors.map(({ fd, file, events }) => {
    if (file.kind === "pipe" && awaited[0].events === ANY_EVENT) return "the other end of a FIFO to be opened";
    return `${nameFile(fd, file)} to be ${events.map((event) => CONDITIONS[event]).join(" or ") || "hung up"}`;
  });
  return { ...plain("descriptors", list(conditions)), descriptors };
}

function describeProcess(process: ProcessRow, context: Context): ProcessSnapshot {
  const { files } = context;
  const { pid, parent, args, state, threads } = process;
  return {
    pid,
    parent,
    args,
    state,
    cpuTime: milliseconds(process.cpuTime),
    pendingSignals: signalsOf(threads.reduce((set, thread) => set | thread.pending, 0n)),
    handledSignals: signalsOf(process.handled),
    threads: threads.map((thread) => {
      const { tid, name, isAsleep } = thread;
      if (state === "stopped") return { tid, name, state, wait: null };
      if (!isAsleep) return { tid, name, state: "runnable", wait: null };
      return { tid, name, state: "waiting", wait: describeWait(thread, process, context) };
    }),
    descriptors: process.descriptors.map((descriptor) => ({ ...descriptor, file: files.describe(descriptor.file) })),
    timers: process.timers.map((timer) => ({
      ...timer,
      remaining: milliseconds(timer.remaining),
      interval: milliseconds(timer.interval),
    })),
  };
}

/** `kernel.inspect`. */
export function inspect(machine: Machine): Snapshot {
  if (machine.host.isClosed) throw new WakefdError("ERR_DISPOSED", "the kernel has been disposed of");
  const rows = readRows(machine).sort((one, other) => one.pid - other.pid);
  const files = new FileDescriber(rows.find(({ pid }) => pid === HOST_PID) as ProcessRow);
  const vforkCallers = new Set(rows.map(({ vforkCaller }) => vforkCaller));
  return {
    time: machine.loop.clock.now() / 1e6,
    processes: rows
      .filter(({ pid }) => pid !== HOST_PID)
      .map((process) => describeProcess(process, { files, vforkCallers })),
  };
}
