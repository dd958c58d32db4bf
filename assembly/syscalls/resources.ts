/** What a process may use and has used. All its time counts as user time. */
import { EFAULT, EINVAL, ENOMEM, EPERM, ESRCH, Errno, OK } from "../abi/errno";
import {
  RLIMIT_COUNT,
  RLIMIT_CPU,
  RUSAGE_BYTES,
  RUSAGE_CHILDREN,
  RUSAGE_SELF,
  RUSAGE_THREAD,
  ResourceLimit,
} from "../abi/process";
import { CLOCK_TICK, Nanoseconds } from "../abi/time";
import { stage } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { current, findOwnerOf } from "../task/current";
import { HOST_PID, Process } from "../task/process";
import { applyCpuLimit } from "../time/cpu-limit";
import { time } from "../time/monotonic-clock";
import { catchUp } from "../time/timekeeping";
import { meterPrecisely } from "./clocks";
import { TIMEVAL, writeTime } from "./time-values";

export function writeUsage(address: Pointer, cpuTime: Nanoseconds): Errno {
  const error = user.write(address, stage<usize>(RUSAGE_BYTES), RUSAGE_BYTES);
  return error ? error : writeTime(address, cpuTime, TIMEVAL);
}

export function sys_getrusage(who: i32, address: Pointer): Errno {
  const process = current.process;
  meterPrecisely(process);
  catchUp();
  if (who == RUSAGE_SELF) return writeUsage(address, process.cpuClock.used);
  if (who == RUSAGE_CHILDREN) return writeUsage(address, process.childrenCpuTime);
  return who == RUSAGE_THREAD ? writeUsage(address, current.thread.cpuClock.used) : EINVAL;
}

export function sys_times(address: Pointer): i64 {
  const process = current.process;
  catchUp();
  if (address) {
    if (!user.holds(address, 32)) return EFAULT;
    user.store128(address, process.cpuClock.used / CLOCK_TICK, 0);
    user.store128(address + 16, process.childrenCpuTime / CLOCK_TICK, 0);
  }
  return time.now / CLOCK_TICK;
}

export function sys_prlimit64(pid: i32, resource: i32, address: Pointer, old: Pointer): Errno {
  const wanted = stage<ResourceLimit>();
  if (address && user.read(wanted, address)) return EFAULT;
  const process = findOwnerOf(pid);
  if (!process || process.hasEnded) return ESRCH;
  const caller = current.process;
  const isOwn = process == caller || (process.uid.areAll(caller.uid.real) && process.gid.areAll(caller.gid.real));
  if (process.pid == HOST_PID || (!caller.isPrivileged && !isOwn)) return EPERM;
  if (u32(resource) >= u32(RLIMIT_COUNT)) return EINVAL;
  const limit = process.limit(resource);
  const soft = limit.soft;
  const hard = limit.hard;
  const error = address ? setLimit(process, resource, wanted) : OK;
  if (error || !old) return error;
  wanted.soft = soft;
  wanted.hard = hard;
  return user.write(old, wanted);
}

function setLimit(process: Process, resource: i32, wanted: ResourceLimit): Errno {
  const limit = process.limit(resource);
  if (wanted.soft > wanted.hard) return EINVAL;
  // Not even root gets past what the host allows.
  if (wanted.hard > (current.process.isPrivileged ? process.realm.ceilingOf(resource) : limit.hard)) return EPERM;
  limit.soft = wanted.soft;
  limit.hard = wanted.hard;
  return resource != RLIMIT_CPU || applyCpuLimit(process) ? OK : ENOMEM;
}
