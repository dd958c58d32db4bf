import { EAGAIN, EFAULT, EINVAL } from "../abi/errno";
import { POLLIN } from "../abi/poll";
import { FAULT_SIGNALS, SI_KERNEL, SI_TIMER, SIGCHLD, SignalInfo, SignalSet, setOf } from "../abi/signal";
import { STAGING, stage } from "../base/staging";
import { FileKind, FileState } from "../fd/file-state";
import { AnonymousFile } from "../fd/open-file";
import { Transfer } from "../guest/transfer";
import { nextSignal, taken, takeSignal } from "../signal/deliver";
import { current } from "../task/current";
import { WaitQueue } from "../task/wait-queue";

const RECORD_BYTES: u32 = 128;

/** The start of a `signalfd_siginfo`. */
@unmanaged
class SignalRecord {
  signal: i32;
  errno: i32;
  code: i32;
  pid: i32;
  uid: i32;
  fd: i32;
  timerId: i32;
  band: u32;
  overrun: i32;
  trapNumber: u32;
  status: i32;
  integer: i32;
  pointer: u64;
  userTicks: u64;
  systemTicks: u64;
  address: u64;

  fill(info: SignalInfo): void {
    const code = info.code;
    const isFromKernel = code > 0 && code < SI_KERNEL;
    this.signal = info.signal;
    this.errno = info.errno;
    this.code = code;
    if (code == SI_TIMER) {
      this.timerId = info.source;
      this.overrun = info.uid;
    } else if (isFromKernel && setOf(info.signal) & FAULT_SIGNALS) {
      this.address = u32(info.source);
    } else {
      this.pid = info.source;
      this.uid = info.uid;
    }
    if (code < 0) {
      this.integer = info.value;
      this.pointer = u32(info.value);
    } else if (isFromKernel && info.signal == SIGCHLD) {
      this.status = info.value;
      this.userTicks = info.userTicks;
      this.systemTicks = info.systemTicks;
    }
  }
}

/** Reads the signals of whichever thread asks, so after a fork it serves the child too. Linux: fs/signalfd.c. */
export class SignalFd extends AnonymousFile {
  mask: SignalSet;

  override read(to: Transfer): i32 {
    if (to.remaining < RECORD_BYTES) return EINVAL;
    const thread = current.thread;
    let done = 0;
    while (to.remaining >= RECORD_BYTES) {
      const signal = nextSignal(thread, this.mask);
      if (!signal) break;
      if (!to.canTake(RECORD_BYTES)) return done ? done : EFAULT;
      takeSignal(thread, signal);
      stage<SignalRecord>(RECORD_BYTES).fill(taken);
      done += to.copyOut(STAGING, RECORD_BYTES);
    }
    return done ? done : EAGAIN;
  }

  override hasTransfer(isWrite: bool): bool {
    return !isWrite;
  }

  override describe(state: FileState): void {
    state.set(FileKind.SignalFd, this.mask);
  }

  override poll(): u32 {
    return current.thread.allPending & this.mask ? POLLIN : 0;
  }

  override waitQueue(): WaitQueue {
    return current.process.signalWaiters;
  }
}
