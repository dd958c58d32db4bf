import { RLIM_INFINITY, RLIMIT_CPU } from "../abi/process";
import { SIGKILL, SIGXCPU } from "../abi/signal";
import { NEVER, SECOND } from "../abi/time";
import { create } from "../base/heap";
import { consumerOf, sendKernelSignal } from "../signal/send";
import { Process } from "../task/process";
import { Timer } from "./timer";

/** RLIMIT_CPU: SIGXCPU at the soft limit and each second after it, and SIGKILL at the hard one. */
class CpuLimitTimer extends Timer {
  process: Process;

  override fire(): void {
    const limit = this.process.limit(RLIMIT_CPU);
    if (limit.soft >= limit.hard) {
      sendKernelSignal(this.process, SIGKILL);
      return;
    }
    sendKernelSignal(this.process, SIGXCPU, consumerOf(this.clock!, this.process));
    limit.soft++;
    applyCpuLimit(this.process);
  }
}

/** Call it when the limit has changed. Returns false if there is no memory. */
export function applyCpuLimit(process: Process): bool {
  const seconds = process.limit(RLIMIT_CPU).soft;
  if (!process.cpuLimitTimer) {
    if (seconds == RLIM_INFINITY) return true;
    const timer = create<CpuLimitTimer>();
    if (!timer) return false;
    timer.init();
    timer.process = process;
    process.cpuLimitTimer = timer;
  }
  process.cpuLimitTimer!.start(process.cpuClock, seconds < u64(NEVER / SECOND) ? i64(seconds) * SECOND : NEVER);
  return true;
}
