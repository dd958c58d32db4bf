import { EAGAIN, ECANCELED, EFAULT, EINVAL, ENOTTY, Errno, OK } from "../abi/errno";
import { POLLIN } from "../abi/poll";
import { later, Nanoseconds, TFD_IOC_SET_TICKS, TFD_TIMER_CANCEL_ON_SET, TIMER_ABSTIME } from "../abi/time";
import { create } from "../base/heap";
import { share } from "../base/shared";
import { FileKind, FileState } from "../fd/file-state";
import { AnonymousFile, createFile } from "../fd/open-file";
import { Pointer, user } from "../guest/memory";
import { Transfer } from "../guest/transfer";
import { time } from "../time/monotonic-clock";
import { catchUp } from "../time/timekeeping";
import { Clock, Timer } from "../time/timer";
import { clockForDeadline } from "../time/wall-clock";

class FileTimer extends Timer {
  file: TimerFd;

  override fire(): void {
    this.file.isLapsed = this.interval != 0;
    this.file.addTick();
  }

  override clockWasSet(): void {
    if (!(this.file.settingFlags & TFD_TIMER_CANCEL_ON_SET)) return;
    this.file.isCancelled = true;
    this.file.addTick();
  }
}

/** A timer that is read as a count of expirations. Linux: fs/timerfd.c. */
export class TimerFd extends AnonymousFile {
  timer: Timer;
  clock: Clock;
  clockId: i32;
  settingFlags: i32;
  /** Expirations not yet read. While the timer is lapsed, later ones are not counted here. */
  ticks: u64;
  /** Periodic, and not armed again since it fired. */
  isLapsed: bool;
  isCancelled: bool;

  static create(flags: i32, clockId: i32, clock: Clock): TimerFd | null {
    const timer = create<FileTimer>();
    if (!timer) return null;
    timer.init();
    const file = createFile<TimerFd>(flags);
    if (!file) {
      timer.delete();
      return null;
    }
    timer.file = file;
    file.timer = timer;
    file.clockId = clockId;
    file.clock = share(clock);
    return file;
  }

  addTick(): void {
    this.ticks++;
    this.waiters.wake(POLLIN);
  }

  /** The clocks are up to date. A `value` of 0 disarms. */
  set(flags: i32, value: Nanoseconds, interval: Nanoseconds): Errno {
    const isAbsolute = (flags & TIMER_ABSTIME) != 0;
    const timer = this.timer;
    const clock = clockForDeadline(this.clock, isAbsolute);
    const wasCancelled = this.isCancelled && isAbsolute && (flags & TFD_TIMER_CANCEL_ON_SET) != 0;
    this.settingFlags = flags;
    this.ticks = 0;
    this.isLapsed = false;
    this.isCancelled = wasCancelled && !value;
    timer.interval = interval;
    if (!value) {
      timer.unlink();
      timer.setClock(clock);
      return OK;
    }
    timer.start(clock, isAbsolute ? value : later(time.now, value));
    return wasCancelled ? ECANCELED : OK;
  }

  /** The clocks are up to date. */
  timeLeft(): Nanoseconds {
    this.resume();
    return this.timer.isArmed ? this.timer.timeLeft() : 0;
  }

  override read(to: Transfer): i32 {
    if (to.remaining < 8) return EINVAL;
    if (this.isLapsed || !this.ticks) catchUp();
    if (!this.ticks) return EAGAIN;
    if (this.isCancelled) {
      this.isCancelled = false;
      this.isLapsed = false;
      this.ticks = 0;
      return ECANCELED;
    }
    this.resume();
    if (!to.put64(this.ticks)) return EFAULT;
    this.ticks = 0;
    return 8;
  }

  override hasTransfer(isWrite: bool): bool {
    return !isWrite;
  }

  override poll(): u32 {
    return this.ticks ? POLLIN : 0;
  }

  override ioctl(request: i32, argument: Pointer): i32 {
    if (request != TFD_IOC_SET_TICKS) return ENOTTY;
    if (!user.holds(argument, 8)) return EFAULT;
    const ticks = user.load64(argument);
    if (!ticks) return EINVAL;
    if (this.isCancelled) return ECANCELED;
    this.ticks = ticks - 1;
    this.addTick();
    return OK;
  }

  override describe(state: FileState): void {
    const timer = this.timer;
    state.set(FileKind.TimerFd, this.ticks, this.clockId, this.settingFlags);
    state.fourth = timer.isArmed || this.isLapsed ? timer.timeLeft() : 0;
    state.fifth = timer.interval;
  }

  override close(): void {
    this.timer.delete();
    this.clock.release();
  }

  private resume(): void {
    if (this.isLapsed) this.ticks += this.timer.resume();
    this.isLapsed = false;
  }
}
