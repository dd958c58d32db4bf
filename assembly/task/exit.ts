/** Ending threads and processes. None of their code is on the stack by now. Linux: kernel/exit.c. */
import { SA_NOCLDWAIT, SIG_IGN, SIGCHLD } from "../abi/signal";
import { destroy } from "../base/heap";
import { drop } from "../base/shared";
import { end_image, end_strand, process_ended, realm_emptied } from "../host";
import { notifyParent, retarget } from "../signal/send";
import { meter } from "../time/cpu-clock";
import { updateClocks } from "../time/timekeeping";
import { Timer } from "../time/timer";
import { current } from "./current";
import { Happening, journal } from "./journal";
import { HOST_PID, Life, Process } from "./process";
import { anchorsItsGroup, hangUpIfOrphaned } from "./process-group";
import { Resource } from "./realm";
import { runQueue, Task } from "./run-queue";
import { firstThread, Thread, threadTable } from "./thread";

const ALL_SIGNALS = u64.MAX_VALUE;

export function endThread(thread: Thread): void {
  const process = thread.process;
  journal.note(Happening.ThreadEnded, process.pid, thread.tid, process.life == Life.Running ? -1 : process.status);
  if (current.thread == thread) current.select(current.hostThread);
  if (meter.thread == thread.cpuClock) meter.thread = null;
  if (process.lastRun == changetype<Task>(thread)) process.lastRun = null;
  if (thread.tid) threadTable.remove(thread);
  if (thread.strand) end_strand(thread.strand);
  // Dropping its files can wake it, so it leaves the run queue after that.
  thread.wait.delete();
  runQueue.remove(thread);
  thread.processLink.unlink();
  thread.pending.discard(ALL_SIGNALS);
  if (process.life == Life.Running) retarget(process, ~thread.mask);
  process.realm.quota(Resource.Threads).giveBack();
  thread.cpuClock.isDefunct = true;
  drop(thread.cpuClock);
  destroy(thread);
}

/** Lets go of what belongs to the program that a process runs, at exec as at exit. */
export function releaseProgram(process: Process): void {
  drop(process.posixTimers);
  drop(process.semaphoreHandles);
  drop(process.args);
  drop(process.environment);
  process.posixTimers = null;
  process.semaphoreHandles = null;
  if (process.image.slot) end_image(process.image.slot);
  const vforkCaller = process.vforkCaller ? threadTable.find(process.vforkCaller) : null;
  // An exec in the parent may have given the id to another thread.
  if (vforkCaller && vforkCaller.awaitsCompletion && vforkCaller.wait.progress == process.pid)
    vforkCaller.complete(process.pid);
  process.vforkCaller = 0;
}

/** Lets go of all but what a zombie keeps. It also undoes a fork that failed half-way. */
export function releaseResources(process: Process): void {
  process.life = Life.Zombie;
  for (let thread = firstThread(process); thread; thread = firstThread(process)) endThread(thread);
  releaseProgram(process);
  deleteTimer(process.realTimer);
  deleteTimer(process.virtualTimer);
  deleteTimer(process.profilingTimer);
  deleteTimer(process.cpuLimitTimer);
  process.pending.discard(ALL_SIGNALS);
  process.descriptors.dispose();
  drop(process.groups);
  drop(process.workingDirectory);
}

export function endProcess(process: Process): void {
  const realm = process.realm;
  updateClocks();
  releaseResources(process);
  for (let child = process.children.takeFirst(); child; child = process.children.takeFirst()) adopt(child);
  if (anchorsItsGroup(process)) hangUpIfOrphaned(process);

  journal.note(Happening.ProcessEnded, process.pid, 0, process.status);
  notifyParent(process);
  process_ended(process.pid, process.status);
  if (--realm.liveProcesses == 0) {
    realm.endTimeLimits();
    realm_emptied(changetype<usize>(realm));
  }
  const action = process.parent.actions.of(SIGCHLD);
  if (process.parent.pid == HOST_PID || action.handler == SIG_IGN || action.flags & SA_NOCLDWAIT) process.delete();
}

function adopt(orphan: Process): void {
  if (orphan.life == Life.Zombie) {
    orphan.delete();
    return;
  }
  const wasAnchor = anchorsItsGroup(orphan);
  orphan.parent = current.hostThread.process;
  orphan.isOrphan = true;
  if (wasAnchor) hangUpIfOrphaned(orphan);
}

function deleteTimer(timer: Timer | null): void {
  if (timer) timer.delete();
}
