/** The numbers behind /proc/PID/stat. host/files/process-stat.ts reads them and writes the text. */
import { CLOCK_TICK } from "../abi/time";
import { findProcess } from "../task/current";
import { HOST_PID } from "../task/process";
import { firstThread } from "../task/thread";

/** Every field is 32 bits wide. */
@unmanaged
class ProcessInfo {
  life: i32;
  parent: i32;
  processGroup: i32;
  session: i32;
  ticks: u32;
  childrenTicks: u32;
  threads: u32;
  // Of the first thread, if there is one.
  isAsleep: i32;
  policy: i32;
  priority: i32;
  name: usize;
}

const info = changetype<ProcessInfo>(memory.data(offsetof<ProcessInfo>(), 8));

/** Returns the address of a ProcessInfo, or 0 if the caller's realm has no such process. */
export function describe_process(pid: i32): usize {
  const process = findProcess(pid);
  if (!process || pid <= HOST_PID) return 0;
  info.life = process.life;
  info.parent = process.parent.pid;
  info.processGroup = process.processGroup;
  info.session = process.session;
  info.ticks = u32(process.cpuClock.used / CLOCK_TICK);
  info.childrenTicks = u32(process.childrenCpuTime / CLOCK_TICK);
  info.threads = 0;
  for (let thread = firstThread(process); thread; thread = thread!.nextInProcess) {
    if (info.threads++) continue;
    info.isAsleep = i32(thread.isAsleep);
    info.policy = thread.policy;
    info.priority = thread.priority;
    info.name = thread.name;
  }
  return changetype<usize>(info);
}
