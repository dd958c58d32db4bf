/** Whether a kernel's tasks are blocked for good, and the words for it. */
import type { SignalName } from "../abi/signals.js";
import type { FileSnapshot, ProcessSnapshot, Snapshot, ThreadSnapshot, WaitSnapshot } from "./snapshot.js";

/** A report names no more threads than this. */
const MAX_LINES = 40;

/** What can reach the tasks from outside, besides the descriptors that the host holds. */
export interface Outside {
  /** Any socket may be reached. */
  readonly hasNetwork: boolean;
  readonly signals: readonly SignalName[];
}

/** Every file that could end the wait, through however many epoll sets. */
function filesOf(wait: WaitSnapshot): FileSnapshot[] {
  const found = new Set<FileSnapshot>();
  const visit = (file: FileSnapshot): void => {
    if (found.has(file)) return;
    found.add(file);
    if (file.kind === "epoll") for (const watch of file.interest) visit(watch.file);
  };
  for (const { file } of wait.descriptors) visit(file);
  return [...found];
}

/** Guests choose their own names, so those lose what could drive a terminal. */
function linesOf({ pid, threads }: ProcessSnapshot): string[] {
  return threads.map(({ tid, name, wait }) => {
    const who = `${threads.length > 1 || tid !== pid ? `thread ${tid} of ` : ""}process ${pid} (${name.replace(/\p{C}/gu, "?")})`;
    return wait ? `${who} waits for ${wait.description}` : `${who} is stopped`;
  });
}

function mayBeWoken({ wait, state }: ThreadSnapshot, process: ProcessSnapshot, outside: Outside): boolean {
  if (!wait) return state === "runnable";
  const comesFromOutside = (signals: readonly SignalName[]): boolean =>
    signals.some((signal) => outside.signals.includes(signal));
  const isHandled = comesFromOutside(process.handledSignals);
  if (wait.kind === "signal") return !wait.signals.length || isHandled || comesFromOutside(wait.signals);
  if (wait.kind !== "descriptors") return wait.kind === "host";
  // A handler is a common way to end a wait for descriptors, and no way to free a lock.
  return (
    isHandled ||
    filesOf(wait).some((file) => {
      if (file.kind === "signalfd") return comesFromOutside(file.signals);
      return file.sharedWithHost || (file.kind === "socket" && outside.hasNetwork);
    })
  );
}

/** Who waits on what, a line each; or nothing if a task can run, or a timer or the outside may wake one. */
export function describeStall({ processes }: Snapshot, outside: Outside): string[] {
  const isAlive = (process: ProcessSnapshot): boolean =>
    process.timers.some(({ clock }) => clock !== "cpu") ||
    process.threads.some((thread) => mayBeWoken(thread, process, outside));
  const lines = processes.some(isAlive) ? [] : processes.flatMap(linesOf);
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES), `and ${lines.length - MAX_LINES} more`] : lines;
}
