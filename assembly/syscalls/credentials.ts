import { cpu } from "../task/cpu";
import { EFAULT, EINVAL, ENOMEM, EPERM, Errno, OK } from "../abi/errno";
import { Blob } from "../base/blob";
import { drop } from "../base/shared";
import { Pointer, user } from "../guest/memory";
import { current } from "../task/current";
import { Ids } from "../task/process";

const UNCHANGED = u32.MAX_VALUE;
const MAX_GROUPS: u32 = 65536;

export function sys_getresuid(real: Pointer, effective: Pointer, saved: Pointer): Errno {
  return writeIds(current.process.uid, real, effective, saved);
}

export function sys_getresgid(real: Pointer, effective: Pointer, saved: Pointer): Errno {
  return writeIds(current.process.gid, real, effective, saved);
}

export function sys_setresuid(real: u32, effective: u32, saved: u32): Errno {
  return setThree(current.process.uid, real, effective, saved);
}

export function sys_setresgid(real: u32, effective: u32, saved: u32): Errno {
  return setThree(current.process.gid, real, effective, saved);
}

export function sys_setreuid(real: u32, effective: u32): Errno {
  return setTwo(current.process.uid, real, effective);
}

export function sys_setregid(real: u32, effective: u32): Errno {
  return setTwo(current.process.gid, real, effective);
}

export function sys_setuid(id: u32): Errno {
  return setOne(current.process.uid, id);
}

export function sys_setgid(id: u32): Errno {
  return setOne(current.process.gid, id);
}

export function sys_getgroups(capacity: i32, address: Pointer): i32 {
  const groups = current.process.groups;
  if (capacity < 0) return EINVAL;
  if (!groups) return 0;
  if (capacity == 0) return groups.count;
  if (u32(capacity) < groups.count) return EINVAL;
  return user.write(address, groups.data, groups.bytes) ? EFAULT : groups.count;
}

export function sys_setgroups(count: u32, address: Pointer): Errno {
  const process = current.process;
  if (!process.isPrivileged) return EPERM;
  if (count > MAX_GROUPS) return EINVAL;
  if (!user.holdsArray(address, count, 4)) return EFAULT;
  const groups = Blob.create(count * 4, count);
  if (!groups) return ENOMEM;
  drop(process.groups);
  process.groups = groups;
  user.read(groups.data, address, groups.bytes);
  sortIds(groups.data, groups.bytes);
  cpu.spend(count);
  return OK;
}

/** Shell sort: the least code that is quick enough for MAX_GROUPS. */
function sortIds(ids: usize, bytes: u32): void {
  for (let gap = bytes; gap > 4; ) {
    gap = ((gap / 3) & ~3) | 4;
    for (let next = ids + gap; next < ids + bytes; next += 4) {
      const id = load<u32>(next);
      let place = next;
      for (; place >= ids + gap && load<u32>(place - gap) > id; place -= gap) store<u32>(place, load<u32>(place - gap));
      store<u32>(place, id);
    }
  }
}

function writeIds(ids: Ids, real: Pointer, effective: Pointer, saved: Pointer): Errno {
  const failed =
    user.write32(real, ids.real) || user.write32(effective, ids.effective) || user.write32(saved, ids.saved);
  return failed ? EFAULT : OK;
}

function mayBecome(ids: Ids, id: u32): bool {
  return id == UNCHANGED || current.process.isPrivileged || ids.includes(id);
}

function setThree(ids: Ids, real: u32, effective: u32, saved: u32): Errno {
  if (!mayBecome(ids, real) || !mayBecome(ids, effective) || !mayBecome(ids, saved)) return EPERM;
  if (real != UNCHANGED) ids.real = real;
  if (effective != UNCHANGED) ids.effective = effective;
  if (saved != UNCHANGED) ids.saved = saved;
  return OK;
}

function setTwo(ids: Ids, real: u32, effective: u32): Errno {
  if (real != UNCHANGED && real != ids.real && real != ids.effective && !current.process.isPrivileged) return EPERM;
  const movesSaved = real != UNCHANGED || (effective != UNCHANGED && effective != ids.real);
  const saved = effective == UNCHANGED ? ids.effective : effective;
  return setThree(ids, real, effective, movesSaved ? saved : UNCHANGED);
}

function setOne(ids: Ids, id: u32): Errno {
  if (id == UNCHANGED) return EINVAL;
  if (current.process.isPrivileged) return setThree(ids, id, id, id);
  return id == ids.real || id == ids.saved ? setThree(ids, UNCHANGED, id, UNCHANGED) : EPERM;
}
