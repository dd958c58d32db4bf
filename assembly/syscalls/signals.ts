/** Calls that handle, block and wait for signals. */
import { EAGAIN, EFAULT, EINTR, EINVAL, ENOMEM, EPERM, ERESTARTNOHAND, Errno, OK } from "../abi/errno";
import { O_CLOEXEC, O_NONBLOCK, O_RDWR } from "../abi/file";
import {
  isSignal,
  MINSIGSTKSZ,
  SA_KNOWN_FLAGS,
  SA_NODEFER,
  SA_ONSTACK,
  SA_RESETHAND,
  SIG_BLOCK,
  SIG_DFL,
  SIG_IGN,
  SIG_SETMASK,
  SIG_UNBLOCK,
  SIGINFO_BYTES,
  SIGSET_BYTES,
  SignalAction,
  SignalInfo,
  SS_DISABLE,
  SS_ONSTACK,
  setOf,
  UNBLOCKABLE,
} from "../abi/signal";
import { stage } from "../base/staging";
import { createFile } from "../fd/open-file";
import { SignalFd } from "../files/signalfd";
import { Pointer, user } from "../guest/memory";
import { Disposition } from "../signal/actions";
import { nextSignal, restoreMask, setMask, setMaskForCall, taken, takeSignal } from "../signal/deliver";
import { discardPending, retarget } from "../signal/send";
import { block, setTimeout } from "../task/block";
import { cpu } from "../task/cpu";
import { current, installFile, openedFile, wrongFile } from "../task/current";
import { ANY_EVENT } from "../task/wait-queue";
import { PosixTimers } from "../time/posix-timer";
import { readTimeout } from "./time-values";

/** The part of a signal frame before its `siginfo`. */
const FRAME_HEADER_BYTES: u32 = 24;

@unmanaged
class SignalStack {
  base: Pointer;
  flags: i32;
  bytes: u32;
}

/** Applies the mask argument of `ppoll` and its like, which may be null. */
export function useMaskForCall(address: Pointer): Errno {
  if (!address) return OK;
  if (!user.holds(address, SIGSET_BYTES)) return EFAULT;
  setMaskForCall(current.thread, user.load64(address));
  return OK;
}

export function writeSignalInfo(address: Pointer, info: SignalInfo): Errno {
  const padded = stage<SignalInfo>(SIGINFO_BYTES);
  padded.copyFrom(info);
  return user.write(address, padded, SIGINFO_BYTES);
}

export function sys_rt_sigaction(signal: i32, address: Pointer, old: Pointer): Errno {
  const given = stage<SignalAction>();
  if (address && user.read(given, address)) return EFAULT;
  if (!isSignal(signal) || (address && setOf(signal) & UNBLOCKABLE)) return EINVAL;
  const process = current.process;
  if (given.handler > SIG_IGN && !process.image.signalFlag) return EINVAL;
  const action = process.actions.of(signal);
  const error = old ? user.write(old, action) : OK;
  if (!address) return error;

  const wasIgnored = process.actions.dispositionOf(signal) == Disposition.Ignore;
  action.handler = given.handler;
  action.flags = given.flags & SA_KNOWN_FLAGS;
  action.mask = given.mask & ~UNBLOCKABLE;
  const timers = PosixTimers.of(process);
  if (process.actions.dispositionOf(signal) == Disposition.Ignore) discardPending(process, setOf(signal));
  else if (wasIgnored && timers) timers.retryIgnored(signal);
  return error;
}

export function sys_rt_sigprocmask(how: i32, address: Pointer, old: Pointer): Errno {
  const thread = current.thread;
  const mask = thread.mask;
  if (address) {
    if (!user.holds(address, SIGSET_BYTES)) return EFAULT;
    if (u32(how) > u32(SIG_SETMASK)) return EINVAL;
    const set = user.load64(address);
    setMask(thread, how == SIG_BLOCK ? mask | set : how == SIG_UNBLOCK ? mask & ~set : set);
  }
  return old ? user.write64(old, mask) : OK;
}

export function sys_rt_sigpending(address: Pointer): Errno {
  return user.write64(address, current.thread.allPending & current.thread.mask);
}

export function sys_pause(): Errno {
  return block(ERESTARTNOHAND);
}

export function sys_rt_sigsuspend(mask: Pointer): Errno {
  return !mask || useMaskForCall(mask) ? EFAULT : sys_pause();
}

export function sys_rt_sigtimedwait(set: Pointer, info: Pointer, timeoutAddress: Pointer): i32 {
  if (!user.holds(set, SIGSET_BYTES)) return EFAULT;
  const timeout = readTimeout(timeoutAddress);
  if (timeout < 0) return i32(timeout);
  const thread = current.thread;
  const wanted = user.load64(set) & ~UNBLOCKABLE;
  const signal = nextSignal(thread, wanted);
  if (signal) {
    if (info && !user.holds(info, SIGINFO_BYTES)) return EFAULT;
    takeSignal(thread, signal);
    // It may have been woken for another.
    retarget(thread.process, wanted);
    if (info) writeSignalInfo(info, taken);
    return signal;
  }
  setTimeout(timeout);
  if (thread.wait.hasTimedOut) return EAGAIN;
  thread.wait.signals = wanted;
  return block(EINTR);
}

export function sys_sigaltstack(address: Pointer, old: Pointer, stackPointer: Pointer): Errno {
  const thread = current.thread;
  const stack = stage<SignalStack>();
  const oldBase = thread.alternateStack;
  const oldBytes = thread.alternateStackBytes;
  const isOnIt = thread.isOnAlternateStack(stackPointer);
  if (address) {
    if (user.read(stack, address)) return EFAULT;
    if (isOnIt) return EPERM;
    if (u32(stack.flags) > u32(SS_DISABLE)) return EINVAL;
    const enables = stack.flags != SS_DISABLE;
    if (enables && stack.bytes < MINSIGSTKSZ) return ENOMEM;
    thread.alternateStack = enables ? stack.base : 0;
    thread.alternateStackBytes = enables ? stack.bytes : 0;
  }
  stack.base = oldBase;
  stack.bytes = oldBytes;
  stack.flags = isOnIt ? SS_ONSTACK : oldBytes ? 0 : SS_DISABLE;
  return old ? user.write(old, stack) : OK;
}

export function sys_signal_take(frame: Pointer, stackPointer: Pointer): i32 {
  if (!user.holds(frame, FRAME_HEADER_BYTES + SIGINFO_BYTES)) return EFAULT;
  const thread = current.thread;
  const actions = current.process.actions;
  cpu.needsCare = true;
  const signal = nextSignal(thread, ~thread.mask);
  if (!signal || actions.dispositionOf(signal) != Disposition.Handle) {
    if (thread.hasSavedMask) restoreMask(thread);
    return 0;
  }
  takeSignal(thread, signal);
  const action = actions.of(signal);
  const switches = (action.flags & SA_ONSTACK) != 0 && !thread.isOnAlternateStack(stackPointer);
  user.store128(
    frame,
    action.handler | (u64(action.flags) << 32),
    thread.hasSavedMask ? thread.savedMask : thread.mask,
  );
  user.store64(frame + 16, switches ? thread.alternateStack | (u64(thread.alternateStackBytes) << 32) : 0);
  writeSignalInfo(frame + FRAME_HEADER_BYTES, taken);
  thread.hasSavedMask = false;
  setMask(thread, thread.mask | action.mask | (action.flags & SA_NODEFER ? 0 : setOf(signal)));
  if (action.flags & SA_RESETHAND) action.handler = SIG_DFL;
  return signal;
}

export function sys_signalfd4(fd: i32, address: Pointer, flags: i32): i32 {
  if (!user.holds(address, SIGSET_BYTES)) return EFAULT;
  if (flags & ~(O_CLOEXEC | O_NONBLOCK)) return EINVAL;
  const mask = user.load64(address) & ~UNBLOCKABLE;
  if (fd == -1) {
    const created = createFile<SignalFd>(O_RDWR | (flags & O_NONBLOCK));
    if (created) created.mask = mask;
    return installFile(created, flags);
  }
  const file = openedFile(fd);
  if (!(file instanceof SignalFd)) return wrongFile(file, EINVAL);
  changetype<SignalFd>(file).mask = mask;
  current.process.signalWaiters.wake(ANY_EVENT);
  return fd;
}
