/** The caller, and what it can see. */
import { EBADF, ENOMEM, Errno } from "../abi/errno";
import { O_CLOEXEC } from "../abi/file";
import { allocator } from "../base/heap";
import { DescriptorTable } from "../fd/descriptor-table";
import { OpenFile } from "../fd/open-file";
import { user } from "../guest/memory";
import { HOST_PID, Process, processTable } from "./process";
import { Realm } from "./realm";
import { Thread, threadTable } from "./thread";
import { Wait } from "./wait";

class Current {
  thread: Thread;
  // Shortcuts from `thread`.
  process: Process;
  descriptors: DescriptorTable;
  wait: Wait;
  /** The one thread of process 1. It never runs or sleeps: the host borrows it to make calls. */
  hostThread: Thread;

  @inline get realm(): Realm {
    return this.process.realm;
  }

  @inline get isHost(): bool {
    return this.thread == this.hostThread;
  }

  select(thread: Thread): void {
    const process = thread.process;
    this.thread = thread;
    this.process = process;
    this.descriptors = process.descriptors;
    this.wait = thread.wait;
    allocator.heap = process.realm.heap;
    user.select(process.image);
  }
}

export const current = changetype<Current>(memory.data(offsetof<Current>(), 8));

function canSee(process: Process): bool {
  return process.realm == current.realm || process.pid == HOST_PID || current.isHost;
}

/** 0 is the caller. */
export function findProcess(pid: i32): Process | null {
  const process = pid ? processTable.find(pid) : current.process;
  return process && canSee(process) ? process : null;
}

/** 0 is the caller. */
export function findThread(tid: i32): Thread | null {
  const thread = tid ? threadTable.find(tid) : current.thread;
  return thread && canSee(thread.process) ? thread : null;
}

/** For the calls in which, as on Linux, the id of any thread names its process. */
export function findOwnerOf(id: i32): Process | null {
  const thread = findThread(id);
  return thread ? thread.process : findProcess(id);
}

/** The number that the caller's next descriptor would get, with room made for it; or EMFILE or ENOMEM. */
export function freeDescriptor(lowest: u32 = 0): i32 {
  return current.descriptors.findFree(lowest, current.process.descriptorLimit);
}

/**
 * Gives the caller a descriptor for `file` and takes over the reference, also on failure. Null means that making the
 * file ran out of memory. Of `flags`, only O_CLOEXEC counts.
 */
export function installFile(file: OpenFile | null, flags: i32, lowest: u32 = 0): i32 {
  if (!file) return ENOMEM;
  const fd = freeDescriptor(lowest);
  if (fd < 0) file.release();
  else current.descriptors.set(fd, file, (flags & O_CLOEXEC) != 0);
  return fd;
}

/** The file of a descriptor that was opened for more than its path. */
export function openedFile(fd: i32): OpenFile | null {
  const file = current.descriptors.get(fd);
  return file && !file.isPathOnly ? file : null;
}

/** The error for a descriptor that is not open, or not of the kind that the call needs. */
export function wrongFile(file: OpenFile | null, wrongKind: Errno): Errno {
  return file ? wrongKind : EBADF;
}
