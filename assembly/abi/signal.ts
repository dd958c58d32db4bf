export const SIGHUP = 1;
export const SIGILL = 4;
export const SIGTRAP = 5;
export const SIGBUS = 7;
export const SIGFPE = 8;
export const SIGKILL = 9;
export const SIGSEGV = 11;
export const SIGPIPE = 13;
export const SIGALRM = 14;
export const SIGCHLD = 17;
export const SIGCONT = 18;
export const SIGSTOP = 19;
export const SIGTSTP = 20;
export const SIGTTIN = 21;
export const SIGTTOU = 22;
export const SIGURG = 23;
export const SIGXCPU = 24;
export const SIGXFSZ = 25;
export const SIGVTALRM = 26;
export const SIGPROF = 27;
export const SIGWINCH = 28;
export const SIGSYS = 31;
export const SIGRTMIN = 32;
export const SIGRTMAX = 64;

/** Signal `n` is bit `n - 1`. */
export type SignalSet = u64;
export const SIGSET_BYTES: u32 = 8;

export function setOf(signal: i32): SignalSet {
  return u64(1) << u64(signal - 1);
}

export function isSignal(signal: i32): bool {
  return u32(signal - 1) < u32(SIGRTMAX);
}

export const UNBLOCKABLE: SignalSet = u64((1 << (SIGKILL - 1)) | (1 << (SIGSTOP - 1)));
export const STOP_SIGNALS: SignalSet = u64(
  (1 << (SIGSTOP - 1)) | (1 << (SIGTSTP - 1)) | (1 << (SIGTTIN - 1)) | (1 << (SIGTTOU - 1)),
);
export const IGNORED_BY_DEFAULT: SignalSet = u64(
  (1 << (SIGCHLD - 1)) | (1 << (SIGCONT - 1)) | (1 << (SIGURG - 1)) | (1 << (SIGWINCH - 1)),
);
export const FAULT_SIGNALS: SignalSet = u64(
  (1 << (SIGILL - 1)) |
    (1 << (SIGTRAP - 1)) |
    (1 << (SIGBUS - 1)) |
    (1 << (SIGFPE - 1)) |
    (1 << (SIGSEGV - 1)) |
    (1 << (SIGSYS - 1)),
);

export const SIG_DFL: u32 = 0;
export const SIG_IGN: u32 = 1;

export const SA_NOCLDSTOP: u32 = 1;
export const SA_NOCLDWAIT: u32 = 2;
export const SA_ONSTACK: u32 = 0x08000000;
export const SA_RESTART: u32 = 0x10000000;
export const SA_NODEFER: u32 = 0x40000000;
export const SA_RESETHAND: u32 = 0x80000000;
/** `sigaction` clears all others, so that a program can tell what is supported. */
export const SA_KNOWN_FLAGS: u32 = 0xdc000807;

export const SIG_BLOCK = 0;
export const SIG_UNBLOCK = 1;
export const SIG_SETMASK = 2;

export const SS_ONSTACK = 1;
export const SS_DISABLE = 2;
export const MINSIGSTKSZ: u32 = 2048;

export const SI_USER = 0;
export const SI_KERNEL = 0x80;
export const SI_TIMER = -2;
export const SI_TKILL = -6;

export const CLD_EXITED = 1;
export const CLD_KILLED = 2;
export const CLD_STOPPED = 5;
export const CLD_CONTINUED = 6;

export const SIGEV_SIGNAL = 0;
export const SIGEV_NONE = 1;
export const SIGEV_THREAD = 2;
export const SIGEV_THREAD_ID = 4;

/** The start of a `siginfo`; the rest of its 128 bytes is zero. */
@unmanaged
export class SignalInfo {
  signal: i32;
  errno: i32;
  code: i32;
  /** The sender's or child's pid, a timer's id, or a fault's address. */
  source: i32;
  /** For a timer, the overrun. */
  uid: i32;
  /** For SIGCHLD, the status. */
  value: i32;
  userTicks: i32;
  systemTicks: i32;

  set(signal: i32, code: i32, source: i32 = 0, uid: i32 = 0, value: i32 = 0): SignalInfo {
    this.signal = signal;
    this.errno = 0;
    this.code = code;
    this.source = source;
    this.uid = uid;
    this.value = value;
    this.userTicks = 0;
    this.systemTicks = 0;
    return this;
  }

  copyFrom(other: SignalInfo): void {
    this.set(other.signal, other.code, other.source, other.uid, other.value);
    this.errno = other.errno;
    this.userTicks = other.userTicks;
    this.systemTicks = other.systemTicks;
  }
}

export const SIGINFO_BYTES: u32 = 128;

@unmanaged
export class SignalAction {
  handler: u32;
  flags: u32;
  mask: SignalSet;
}
