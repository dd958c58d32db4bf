/** Each class has the layout that docs/abi.md gives its struct, so the kernel reads and writes the object itself. */

export class Timespec {
  sec: i64;
  nsec: i32;
  private padding: i32 = 0;

  constructor(sec: i64 = 0, nsec: i32 = 0) {
    this.sec = sec;
    this.nsec = nsec;
  }

  static fromMilliseconds(milliseconds: f64): Timespec {
    const nanoseconds = i64(Math.ceil(milliseconds * 1e6));
    return new Timespec(nanoseconds / 1_000_000_000, i32(nanoseconds % 1_000_000_000));
  }

  get milliseconds(): f64 {
    return f64(this.sec) * 1e3 + f64(this.nsec) / 1e6;
  }
}

export class Timeval {
  sec: i64;
  usec: i64;

  constructor(sec: i64 = 0, usec: i64 = 0) {
    this.sec = sec;
    this.usec = usec;
  }
}

export class Itimerspec {
  intervalSec: i64 = 0;
  intervalNsec: i32 = 0;
  valueSec: i64 = 0;
  valueNsec: i32 = 0;
  private padding: i32 = 0;

  /** First after `value`, then every `interval`. */
  static fromMilliseconds(value: f64, interval: f64 = 0): Itimerspec {
    const first = Timespec.fromMilliseconds(value);
    const period = Timespec.fromMilliseconds(interval);
    const setting = new Itimerspec();
    setting.intervalSec = period.sec;
    setting.intervalNsec = period.nsec;
    setting.valueSec = first.sec;
    setting.valueNsec = first.nsec;
    return setting;
  }
}

export class Itimerval {
  intervalSec: i64 = 0;
  intervalUsec: i64 = 0;
  valueSec: i64 = 0;
  valueUsec: i64 = 0;
}

export class EpollEvent {
  events: i32;
  data: u64;

  constructor(events: i32, data: u64 = 0) {
    this.events = events;
    this.data = data;
  }
}

export class SigSet {
  /** Signal `n` is bit `n - 1`. */
  bits: u64 = 0;

  add(signal: i32): SigSet {
    this.bits |= u64(1) << u64(signal - 1);
    return this;
  }

  has(signal: i32): bool {
    return ((this.bits >> u64(signal - 1)) & 1) != 0;
  }
}

export class SigAction {
  /** 0 for the default action, or 1 to ignore. */
  handler: u32 = 0;
  flags: i32 = 0;
  mask: u64 = 0;
}

@final
export class SigInfo {
  signo: i32;
  errno: i32;
  code: i32;
  /** Or a timer's id. */
  pid: i32;
  /** Or a timer's overrun. */
  uid: i32;
  /** Or a child's status. */
  value: i32;
  utime: i32;
  stime: i32;

  constructor() {
    // biome-ignore lint/correctness/noConstructorReturn: the struct is longer than its fields
    return padded<SigInfo>(128);
  }
}

@final
export class SigEvent {
  value: i32;
  signo: i32;
  notify: i32;
  tid: i32;

  constructor() {
    // biome-ignore lint/correctness/noConstructorReturn: the struct is longer than its fields
    return padded<SigEvent>(64);
  }
}

/** What `read` of a signalfd gives. */
export class SignalfdSiginfo extends Int32Array {
  constructor() {
    super(32);
  }

  get signo(): i32 {
    return this[0];
  }

  get code(): i32 {
    return this[2];
  }

  get pid(): i32 {
    return this[3];
  }

  get overrun(): i32 {
    return this[8];
  }

  get status(): i32 {
    return this[10];
  }

  get value(): i32 {
    return this[11];
  }
}

export class Rlimit {
  soft: u64 = 0;
  hard: u64 = 0;
}

@final
export class Stat {
  dev: u64;
  ino: u64;
  nlink: u64;
  mode: u32;
  uid: u32;
  gid: u32;
  rdev: u64;
  size: i64;
  blksize: i32;
  blocks: i64;
  atimeSec: i64;
  atimeNsec: i32;
  mtimeSec: i64;
  mtimeNsec: i32;
  ctimeSec: i64;
  ctimeNsec: i32;

  constructor() {
    // biome-ignore lint/correctness/noConstructorReturn: the struct is longer than its fields
    return padded<Stat>(144);
  }
}

function padded<T>(size: usize): T {
  const address = __new(size, idof<T>());
  memory.fill(address, 0, size);
  return changetype<T>(address);
}
