/** Whether a kernel's tasks are blocked for good, and the words for it. */
import type { FileSnapshot, ProcessSnapshot, Snapshot, WaitSnapshot } from "./snapshot.js";

/** A report names no more threads than this. */
const MAX_LINES = 40;

export interface Stall {
  /** Some task waits for a signal or has a handler for one from outside, so this may be just what was meant. */
  readonly expectsSignal: boolean;
  /** Who waits on what, a line each. */
  readonly lines: string[];
}

/** These come from the program's own doing. */
const INNER_SIGNAL = /^SIG(CHLD|PIPE|ALRM|VTALRM|PROF|SEGV|BUS|FPE|ILL|ABRT|32|33)$/;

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

/** Undefined if a task can run, or a timer or the host could wake one. With `hasNetwork`, any socket might be reached. */
export function findStall({ processes }: Snapshot, hasNetwork: boolean): Stall | undefined {
  const threads = processes.flatMap((process) => process.threads);
  if (!threads.length || threads.some(({ state }) => state === "runnable")) return undefined;
  if (processes.some(({ timers }) => timers.some(({ clock }) => clock !== "cpu"))) return undefined;
  const waits = threads.flatMap(({ wait }) => wait ?? []);
  const files = waits.flatMap(filesOf);
  // A caller of `vfork` waits for an exec too, but that one may be stuck.
  const isLoading = ({ pid, threads }: ProcessSnapshot): boolean =>
    threads.some(({ wait }) => wait?.kind === "exec") && !processes.some(({ parent }) => parent === pid);
  if (processes.some(isLoading)) return undefined;
  if (files.some((file) => file.sharedWithHost || (hasNetwork && file.kind === "socket"))) return undefined;

  const lines = processes.flatMap(linesOf);
  return {
    expectsSignal:
      waits.some(({ kind }) => kind === "signal") ||
      files.some(({ kind }) => kind === "signalfd") ||
      processes.some(({ handledSignals }) => handledSignals.some((signal) => !INNER_SIGNAL.test(signal))),
    lines: lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES), `and ${lines.length - MAX_LINES} more`] : lines,
  };
}
