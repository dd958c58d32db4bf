/**
 * Tells the host of every process, a row at a time; host/inspect/rows.ts puts them together. It changes nothing that
 * a guest could notice, so looking at a run does not alter its schedule.
 */
import { SIG_IGN, SIGRTMAX, SignalSet, setOf } from "../abi/signal";
import { FileKind, FileState } from "../fd/file-state";
import { OpenFile } from "../fd/open-file";
import { Epoll, EpollEntry } from "../files/epoll";
import { TimerFd } from "../files/timerfd";
import { report } from "../host";
import { cpu } from "../task/cpu";
import { current } from "../task/current";
import { Semaphore } from "../task/named-semaphore";
import { Process, processTable } from "../task/process";
import { firstThread, Thread } from "../task/thread";
import { TaskWaiter } from "../task/wait";
import { CpuClock } from "../time/cpu-clock";
import { time } from "../time/monotonic-clock";
import { PosixTimers } from "../time/posix-timer";
import { updateClocks } from "../time/timekeeping";
import { Timer } from "../time/timer";

/** A row belongs to the last process, thread or file before it. Files are named by address. */
const enum Row {
  Process,
  Program,
  Thread,
  Awaited,
  Timer,
  Descriptor,
  File,
  Watch,
  Ready,
}

const enum TimerKind {
  TimerFd,
  Posix,
  Interval,
  Timeout,
}

/** What a thread waits on, besides files and a deadline. */
const enum Cause {
  None,
  Futex,
  /** Of a `vfork`, an exec or an import of the host's. */
  Completion,
  Signal,
  /** That of a file, or of its children. */
  Queue,
  Semaphore,
}

export function inspect(): void {
  const caller = current.thread;
  updateClocks();
  cpu.isInspecting = true;
  for (let process = processTable.first; process; process = processTable.after(process!)) reportProcess(process);
  cpu.isInspecting = false;
  current.select(caller);
}

function reportProcess(process: Process): void {
  let handled: SignalSet = 0;
  for (let signal = 1; signal <= SIGRTMAX; signal++) {
    if (process.actions.of(signal).handler > u32(SIG_IGN)) handled |= setOf(signal);
  }
  report(Row.Process, process.pid, process.parent.pid, process.life, process.cpuClock.used, handled);
  const first = firstThread(process);
  if (!first) return;
  // A signalfd's readiness depends on who asks.
  current.select(first);
  const args = process.args;
  if (args) report(Row.Program, i32(args.data), args.bytes, process.vforkCaller, 0, 0);

  const descriptors = process.descriptors;
  for (let fd: u32 = 0; fd < descriptors.capacity; fd++) {
    const file = descriptors.get(fd);
    if (!file) continue;
    report(Row.Descriptor, reportFile(file), fd, i32(descriptors.closesOnExec(fd)), 0, 0);
    if (file instanceof TimerFd) reportTimer(changetype<TimerFd>(file).timer, TimerKind.TimerFd, fd);
  }
  for (let thread: Thread | null = first; thread; thread = thread!.nextInProcess) reportThread(thread);

  reportTimer(process.realTimer, TimerKind.Interval, 0);
  reportTimer(process.virtualTimer, TimerKind.Interval, 1);
  reportTimer(process.profilingTimer, TimerKind.Interval, 2);
  const timers = PosixTimers.of(process);
  for (let timer = timers ? timers.table.first : null; timer; timer = timers!.table.after(timer!)) {
    reportTimer(timer, TimerKind.Posix, timer.id);
  }
}

function reportThread(thread: Thread): void {
  const wait = thread.wait;
  let cause = wait.isLinked ? Cause.Queue : Cause.None;
  if (wait.file instanceof Semaphore) cause = Cause.Semaphore;
  if (wait.futexWord) cause = Cause.Futex;
  if (wait.signals) cause = Cause.Signal;
  if (thread.awaitsCompletion) cause = Cause.Completion;
  const state = (cause << 1) | i32(thread.isAsleep);
  report(Row.Thread, thread.tid, i32(thread.name), state, wait.signals | wait.futexWord, thread.allPending);
  for (let waiter: TaskWaiter | null = wait; waiter; waiter = waiter.sibling) {
    const file = waiter.file;
    if (file) report(Row.Awaited, reportFile(file), waiter.events, 0, 0, 0);
  }
  reportTimer(wait.timer, TimerKind.Timeout, thread.tid);
}

function reportTimer(timer: Timer | null, kind: TimerKind, id: i32): void {
  if (!timer || !timer.isArmed) return;
  const clock = timer.clock;
  report(
    Row.Timer,
    kind,
    id,
    clock instanceof CpuClock ? 2 : i32(clock != time.monotonic),
    timer.timeLeft(),
    timer.interval,
  );
}

const fileState = changetype<FileState>(memory.data(offsetof<FileState>(), 8));

/** Returns the file's address. */
function reportFile(file: OpenFile): i32 {
  file.describe(fileState);
  const kind = i32(fileState.kind);
  const address = changetype<i32>(file);
  // Polling an epoll set would prune its ready list.
  const events = kind == FileKind.Epoll ? 0 : file.poll();
  const isNew = report(Row.File, address, (file.flags << 3) | kind, events, fileState.first, fileState.second);
  if (isNew && kind == FileKind.Epoll) reportEntries(changetype<Epoll>(file));
  return address;
}

function reportEntries(epoll: Epoll): void {
  const address = changetype<i32>(epoll);
  for (let entry = epoll.entries.first; entry; entry = epoll.entries.after(entry!)) {
    report(Row.Watch, reportFile(entry.file), entry.fd, entry.events, entry.data, address);
  }
  for (let link = epoll.ready.first; link; link = epoll.ready.after(link!)) {
    const entry = EpollEntry.ofReadyLink(link);
    report(Row.Ready, changetype<i32>(entry.file), entry.fd, entry.events, 0, address);
  }
}
