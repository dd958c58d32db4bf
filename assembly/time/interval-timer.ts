import { SIGALRM, SIGPROF, SIGVTALRM } from "../abi/signal";
import { ITIMER_REAL, ITIMER_VIRTUAL, later, MICROSECOND, Nanoseconds } from "../abi/time";
import { create } from "../base/heap";
import { consumerOf, sendKernelSignal } from "../signal/send";
import { Process } from "../task/process";
import { time } from "./monotonic-clock";
import { Clock, Timer } from "./timer";

/** One of the three timers of `setitimer`. Linux: kernel/time/itimer.c. */
export class IntervalTimer extends Timer {
  private process: Process;
  private signal: i32;

  /** Makes the timer on first use. Null if there is no memory. */
  static of(process: Process, which: i32): IntervalTimer | null {
    const isVirtual = which == ITIMER_VIRTUAL;
    const existing =
      which == ITIMER_REAL ? process.realTimer : isVirtual ? process.virtualTimer : process.profilingTimer;
    if (existing) return changetype<IntervalTimer>(existing);
    const timer = create<IntervalTimer>();
    if (!timer) return null;
    timer.init();
    timer.process = process;
    timer.signal = which == ITIMER_REAL ? SIGALRM : isVirtual ? SIGVTALRM : SIGPROF;
    if (which == ITIMER_REAL) process.realTimer = timer;
    else if (isVirtual) process.virtualTimer = timer;
    else process.profilingTimer = timer;
    return timer;
  }

  /** An armed timer never shows 0, which would mean disarmed. */
  get value(): Nanoseconds {
    return this.isArmed ? max(this.timeLeft(), MICROSECOND) : 0;
  }

  set(value: Nanoseconds, interval: Nanoseconds): void {
    const isReal = this.signal == SIGALRM;
    const clock: Clock = isReal ? time.monotonic : this.process.cpuClock;
    this.unlink();
    this.interval = value || !isReal ? interval : 0;
    if (value) this.start(clock, later(clock.now(), value));
  }

  override fire(): void {
    sendKernelSignal(this.process, this.signal, consumerOf(this.clock!, this.process));
    // The real timer resumes when its signal is taken, or it would keep an idle host busy.
    if (this.interval && this.signal != SIGALRM) this.resume();
  }
}
