/** Linux's names for numbers and flags, in the order that strace prints them. */

export type Namer = (value: number) => string;

export function hex(value: number): string {
  return value ? `0x${(value >>> 0).toString(16)}` : "0";
}

export function octal(value: number): string {
  return `0${(value >>> 0).toString(8).padStart(2, "0")}`;
}

function oneOf(prefix: string, names: Readonly<Record<string, number>>): Namer {
  const byValue = new Map(Object.entries(names).map(([name, value]) => [value, prefix + name]));
  return (value) => byValue.get(value) ?? String(value);
}

function anyOf(prefix: string, names: Readonly<Record<string, number>>): Namer {
  return (value) => {
    const found: string[] = [];
    let rest = value;
    for (const [name, bits] of Object.entries(names)) {
      if ((rest & bits) !== (bits | 0)) continue;
      found.push(prefix + name);
      rest &= ~bits;
    }
    return [...found, ...(rest ? [hex(rest)] : [])].join("|") || "0";
  };
}

/** For a value with a number in the bits of `mask`, and flags in the others. */
function withFlags(mask: number, number: Namer, flags: Namer): Namer {
  return (value) => number(value & mask) + (value & ~mask ? `|${flags(value & ~mask)}` : "");
}

const CREATION = { CLOEXEC: 0o2000000, NONBLOCK: 0o4000 };
const POLL_BITS = {
  IN: 1,
  PRI: 2,
  OUT: 4,
  ERR: 8,
  HUP: 0x10,
  NVAL: 0x20,
  RDNORM: 0x40,
  RDBAND: 0x80,
  WRNORM: 0x100,
  WRBAND: 0x200,
  RDHUP: 0x2000,
};

// biome-ignore format: a table
const statusFlags = anyOf("O_", {
  CREAT: 0o100, EXCL: 0o200, NOCTTY: 0o400, TRUNC: 0o1000, APPEND: 0o2000, NONBLOCK: 0o4000, SYNC: 0o4010000,
  DSYNC: 0o10000, ASYNC: 0o20000, DIRECT: 0o40000, LARGEFILE: 0o100000, NOFOLLOW: 0o400000, NOATIME: 0o1000000,
  CLOEXEC: 0o2000000, PATH: 0o10000000, TMPFILE: 0o20200000, DIRECTORY: 0o200000,
});
const socketFlags = anyOf("SOCK_", CREATION);
// biome-ignore format: a table
const futexCommand = oneOf("FUTEX_", {
  WAIT: 0, WAKE: 1, REQUEUE: 3, CMP_REQUEUE: 4, WAKE_OP: 5, LOCK_PI: 6, UNLOCK_PI: 7, WAIT_BITSET: 9, WAKE_BITSET: 10,
});
const fileType = oneOf("S_IF", {
  IFO: 0o10000,
  CHR: 0o20000,
  DIR: 0o40000,
  REG: 0o100000,
  LNK: 0o120000,
  SOCK: 0o140000,
});

// biome-ignore format: a table
export const names = {
  statusFlags,
  socketFlags,
  openFlags: withFlags(3, oneOf("O_", { RDONLY: 0, WRONLY: 1, RDWR: 2, ACCMODE: 3 }), statusFlags),
  epollFlags: anyOf("EPOLL_", CREATION),
  signalfdFlags: anyOf("SFD_", CREATION),
  timerfdFlags: anyOf("TFD_", CREATION),
  eventfdFlags: anyOf("EFD_", { SEMAPHORE: 1, ...CREATION }),
  timerFlags: anyOf("TIMER_", { ABSTIME: 1 }),
  timerfdSetFlags: anyOf("TFD_TIMER_", { ABSTIME: 1, CANCEL_ON_SET: 2 }),
  closeRangeFlags: anyOf("CLOSE_RANGE_", { UNSHARE: 2, CLOEXEC: 4 }),
  stackFlags: anyOf("SS_", { ONSTACK: 1, DISABLE: 2 }),
  descriptorFlags: anyOf("FD_", { CLOEXEC: 1 }),
  randomFlags: anyOf("GRND_", { NONBLOCK: 1, RANDOM: 2, INSECURE: 4 }),
  renameFlags: anyOf("RENAME_", { NOREPLACE: 1, EXCHANGE: 2 }),
  atFlags: anyOf("AT_", { SYMLINK_NOFOLLOW: 0x100, REMOVEDIR: 0x200, SYMLINK_FOLLOW: 0x400, EMPTY_PATH: 0x1000 }),
  fallocateMode: anyOf("FALLOC_FL_", { KEEP_SIZE: 1, PUNCH_HOLE: 2, ZERO_RANGE: 0x10 }),
  access: (value) => (value ? anyOf("", { R_OK: 4, W_OK: 2, X_OK: 1 })(value) : "F_OK"),
  dirfd: oneOf("AT_", { FDCWD: -100 }),
  mode: (value) => (value >> 12 ? `${fileType(value & 0o170000)}|${octal(value & 0o7777)}` : octal(value)),
  whence: oneOf("SEEK_", { SET: 0, CUR: 1, END: 2, DATA: 3, HOLE: 4 }),
  fcntlCommand: oneOf("F_", {
    DUPFD: 0, GETFD: 1, SETFD: 2, GETFL: 3, SETFL: 4, GETLK: 5, SETLK: 6, SETLKW: 7, SETOWN: 8, GETOWN: 9, SETSIG: 10,
    GETSIG: 11, DUPFD_CLOEXEC: 1030, SETPIPE_SZ: 1031, GETPIPE_SZ: 1032,
  }),
  ioctlRequest: oneOf("", {
    TCGETS: 0x5401, TCSETS: 0x5402, TCSETSW: 0x5403, TCSETSF: 0x5404, TIOCOUTQ: 0x5411, TIOCGWINSZ: 0x5413,
    FIONREAD: 0x541b, FIONBIO: 0x5421, FIONCLEX: 0x5450, FIOCLEX: 0x5451, FIOASYNC: 0x5452, SIOCATMARK: 0x8905,
    TFD_IOC_SET_TICKS: 0x40085400,
  }),
  pollEvents: anyOf("POLL", POLL_BITS),
  epollEvents: anyOf("EPOLL", { ...POLL_BITS, EXCLUSIVE: 1 << 28, WAKEUP: 1 << 29, ONESHOT: 1 << 30, ET: 1 << 31 }),
  epollOp: oneOf("EPOLL_CTL_", { ADD: 1, DEL: 2, MOD: 3 }),
  clock: oneOf("CLOCK_", {
    REALTIME: 0, MONOTONIC: 1, PROCESS_CPUTIME_ID: 2, THREAD_CPUTIME_ID: 3, MONOTONIC_RAW: 4, REALTIME_COARSE: 5,
    MONOTONIC_COARSE: 6, BOOTTIME: 7, REALTIME_ALARM: 8, BOOTTIME_ALARM: 9, TAI: 11,
  }),
  itimer: oneOf("ITIMER_", { REAL: 0, VIRTUAL: 1, PROF: 2 }),
  notification: oneOf("SIGEV_", { SIGNAL: 0, NONE: 1, THREAD: 2, THREAD_ID: 4 }),
  maskOp: oneOf("SIG_", { BLOCK: 0, UNBLOCK: 1, SETMASK: 2 }),
  actionFlags: anyOf("SA_", {
    ONSTACK: 1 << 27, RESTART: 1 << 28, NODEFER: 1 << 30, RESETHAND: 1 << 31, SIGINFO: 4, NOCLDSTOP: 1, NOCLDWAIT: 2,
  }),
  signalCode: oneOf("SI_", { USER: 0, KERNEL: 0x80, QUEUE: -1, TIMER: -2, TKILL: -6 }),
  childCode: oneOf("CLD_", { EXITED: 1, KILLED: 2, DUMPED: 3, STOPPED: 5, CONTINUED: 6 }),
  waitFlags: anyOf("", { WNOHANG: 1, WEXITED: 4, WSTOPPED: 2, WCONTINUED: 8, WNOWAIT: 1 << 24, __WALL: 1 << 30 }),
  idType: oneOf("P_", { ALL: 0, PID: 1, PGID: 2 }),
  policy: oneOf("SCHED_", { OTHER: 0, FIFO: 1, RR: 2, BATCH: 3, IDLE: 5 }),
  usage: oneOf("RUSAGE_", { SELF: 0, CHILDREN: -1, THREAD: 1 }),
  resource: oneOf("RLIMIT_", {
    CPU: 0, FSIZE: 1, DATA: 2, STACK: 3, CORE: 4, RSS: 5, NPROC: 6, NOFILE: 7, MEMLOCK: 8, AS: 9, LOCKS: 10,
    SIGPENDING: 11, MSGQUEUE: 12, NICE: 13, RTPRIO: 14, RTTIME: 15,
  }),
  futexOp: (value) => futexCommand(value & 127) + (value & 128 ? "_PRIVATE" : "") + (value & 256 ? "|FUTEX_CLOCK_REALTIME" : ""),
  family: oneOf("AF_", { UNSPEC: 0, UNIX: 1, INET: 2, INET6: 10 }),
  socketType: withFlags(0xf, oneOf("SOCK_", { STREAM: 1, DGRAM: 2, RAW: 3, SEQPACKET: 5 }), socketFlags),
  protocol: oneOf("IPPROTO_", { IP: 0, TCP: 6, UDP: 17 }),
  socketLevel: oneOf("SOL_", { IP: 0, SOCKET: 1, TCP: 6, UDP: 17, IPV6: 41 }),
  controlType: oneOf("SCM_", { RIGHTS: 1, CREDENTIALS: 2 }),
  shutdownHow: oneOf("SHUT_", { RD: 0, WR: 1, RDWR: 2 }),
  messageFlags: anyOf("MSG_", {
    OOB: 1, PEEK: 2, DONTROUTE: 4, CTRUNC: 8, TRUNC: 0x20, DONTWAIT: 0x40, EOR: 0x80, WAITALL: 0x100, ERRQUEUE: 0x2000,
    NOSIGNAL: 0x4000, MORE: 0x8000, WAITFORONE: 0x10000, CMSG_CLOEXEC: 1 << 30,
  }),

  wasiLookup: anyOf("LOOKUPFLAGS_", { SYMLINK_FOLLOW: 1 }),
  wasiOpen: anyOf("OFLAGS_", { CREAT: 1, DIRECTORY: 2, EXCL: 4, TRUNC: 8 }),
  wasiStatus: anyOf("FDFLAGS_", { APPEND: 1, DSYNC: 2, NONBLOCK: 4, RSYNC: 8, SYNC: 16 }),
  wasiEvent: oneOf("EVENTTYPE_", { CLOCK: 0, FD_READ: 1, FD_WRITE: 2 }),
  wasiFileType: oneOf("FILETYPE_", { UNKNOWN: 0, CHARACTER_DEVICE: 2, DIRECTORY: 3, REGULAR_FILE: 4, SOCKET_STREAM: 6, SYMBOLIC_LINK: 7 }),
} satisfies Record<string, Namer>;

/** By level. */
// biome-ignore format: a table
export const socketOptions: Readonly<Record<number, Namer | undefined>> = {
  0: oneOf("IP_", { TOS: 1, TTL: 2, PKTINFO: 8, RECVERR: 11, MULTICAST_TTL: 33, MULTICAST_LOOP: 34 }),
  1: oneOf("SO_", {
    DEBUG: 1, REUSEADDR: 2, TYPE: 3, ERROR: 4, DONTROUTE: 5, BROADCAST: 6, SNDBUF: 7, RCVBUF: 8, KEEPALIVE: 9,
    OOBINLINE: 10, PRIORITY: 12, LINGER: 13, REUSEPORT: 15, PASSCRED: 16, PEERCRED: 17, RCVLOWAT: 18, SNDLOWAT: 19,
    RCVTIMEO: 20, SNDTIMEO: 21, ACCEPTCONN: 30, PROTOCOL: 38, DOMAIN: 39,
  }),
  6: oneOf("TCP_", {
    NODELAY: 1, MAXSEG: 2, CORK: 3, KEEPIDLE: 4, KEEPINTVL: 5, KEEPCNT: 6, DEFER_ACCEPT: 9, INFO: 11, QUICKACK: 12,
    USER_TIMEOUT: 18,
  }),
  41: oneOf("IPV6_", { UNICAST_HOPS: 16, V6ONLY: 26 }),
};
