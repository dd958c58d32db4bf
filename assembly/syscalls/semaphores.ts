import {
  EACCES,
  EEXIST,
  EINVAL,
  ENOENT,
  ENOMEM,
  ERESTARTNOHAND,
  ERESTARTSYS,
  ETIMEDOUT,
  Errno,
  OK,
} from "../abi/errno";
import { O_CREAT, O_EXCL } from "../abi/file";
import { POLLIN } from "../abi/poll";
import { CLOCK_MONOTONIC } from "../abi/time";
import { STAGING } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { block, setDeadline, waitInTurn } from "../task/block";
import { current } from "../task/current";
import { Semaphore, SemaphoreHandles, SemaphoreNames } from "../task/named-semaphore";
import { updateClocks } from "../time/timekeeping";
import { findClock } from "./clocks";
import { readTimeout } from "./time-values";

/** With its terminator. Linux keeps four bytes of a file name for a prefix. */
const NAME_BYTES: u32 = 252;
const READ_WRITE: u32 = 0o6;

export function sys_sem_open(name: Pointer, flags: i32, mode: u32, value: i32): i32 {
  const length = user.readString(STAGING, name, NAME_BYTES);
  if (length <= 0) return length ? length : EINVAL;
  const process = current.process;
  const names = SemaphoreNames.of(process.realm);
  const handles = SemaphoreHandles.of(process);
  if (!names || !handles) return ENOMEM;
  let semaphore = names.find(STAGING, length);
  if (semaphore) {
    if (flags & O_CREAT && flags & O_EXCL) return EEXIST;
    const rights = semaphore.owner == process.uid.effective ? semaphore.mode >> 6 : semaphore.mode;
    if (!process.isPrivileged && (rights & READ_WRITE) != READ_WRITE) return EACCES;
  } else if (!(flags & O_CREAT) || value < 0) {
    return flags & O_CREAT ? EINVAL : ENOENT;
  }
  const handle = handles.handleFor(semaphore);
  if (handle < 0) return handle;
  if (!semaphore) {
    semaphore = names.add(STAGING, length);
    if (!semaphore) return ENOMEM;
    semaphore.value = value;
    semaphore.mode = mode & ~process.umask;
    semaphore.owner = process.uid.effective;
  }
  semaphore.retain();
  handles.table.set(handle, semaphore, false);
  return handle;
}

export function sys_sem_close(handle: i32): Errno {
  return findSemaphore(handle) ? SemaphoreHandles.of(current.process)!.table.close(handle) : EINVAL;
}

export function sys_sem_unlink(name: Pointer): Errno {
  const length = user.readString(STAGING, name, NAME_BYTES);
  if (length < 0) return length;
  const names = SemaphoreNames.of(current.realm);
  const semaphore = names ? names.find(STAGING, length) : null;
  if (!semaphore) return ENOENT;
  if (!current.process.isPrivileged && semaphore.owner != current.process.uid.effective) return EACCES;
  semaphore.removeName();
  return OK;
}

export function sys_sem_post(handle: i32): Errno {
  const semaphore = findSemaphore(handle);
  return semaphore ? semaphore.post() : EINVAL;
}

export function sys_sem_trywait(handle: i32): Errno {
  const semaphore = findSemaphore(handle);
  return semaphore ? semaphore.tryWait() : EINVAL;
}

export function sys_sem_getvalue(handle: i32): i32 {
  const semaphore = findSemaphore(handle);
  return semaphore ? semaphore.value : EINVAL;
}

export function sys_sem_clockwait(handle: i32, clockId: i32, deadlineAddress: Pointer): Errno {
  const held = current.wait.file;
  const semaphore = held instanceof Semaphore ? changetype<Semaphore>(held) : findSemaphore(handle);
  if (!semaphore || (held && held != semaphore) || u32(clockId) > u32(CLOCK_MONOTONIC)) return EINVAL;
  const deadline = readTimeout(deadlineAddress);
  if (deadline < 0) return i32(deadline);
  if (semaphore.tryWait() == OK) return OK;
  if (deadlineAddress) {
    updateClocks();
    setDeadline(findClock(clockId)!, deadline);
    if (current.wait.hasTimedOut) return ETIMEDOUT;
  }
  waitInTurn(semaphore, POLLIN, true);
  return block(deadlineAddress ? ERESTARTNOHAND : ERESTARTSYS);
}

function findSemaphore(handle: i32): Semaphore | null {
  const handles = changetype<SemaphoreHandles | null>(current.process.semaphoreHandles);
  return handles ? changetype<Semaphore | null>(handles.table.get(handle)) : null;
}
