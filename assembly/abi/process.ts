export const WNOHANG = 1;
export const WSTOPPED = 2;
export const WEXITED = 4;
export const WCONTINUED = 8;
export const WNOWAIT = 0x01000000;
export const WNOTHREAD = 0x20000000;
export const WALL = 0x40000000;
export const WCLONE = 0x80000000;
export const WAIT_CLONE_FLAGS = WNOTHREAD | WALL | WCLONE;

export const P_ALL = 0;
export const P_PID = 1;
export const P_PGID = 2;

export const RLIMIT_CPU = 0;
export const RLIMIT_FSIZE = 1;
export const RLIMIT_STACK = 3;
export const RLIMIT_CORE = 4;
export const RLIMIT_NPROC = 6;
export const RLIMIT_NOFILE = 7;
export const RLIMIT_SIGPENDING = 11;
export const RLIMIT_RTPRIO = 14;
export const RLIMIT_COUNT = 16;
export const RLIM_INFINITY: u64 = u64.MAX_VALUE;

export const RUSAGE_SELF = 0;
export const RUSAGE_CHILDREN = -1;
export const RUSAGE_THREAD = 1;
export const RUSAGE_BYTES: u32 = 88;

export const SCHED_OTHER = 0;
export const SCHED_FIFO = 1;
export const SCHED_RR = 2;
export const SCHED_BATCH = 3;
export const SCHED_IDLE = 5;
export const MAX_PRIORITY = 99;

export const FUTEX_WAIT = 0;
export const FUTEX_WAKE = 1;
export const FUTEX_REQUEUE = 3;
export const FUTEX_CMP_REQUEUE = 4;
export const FUTEX_WAIT_BITSET = 9;
export const FUTEX_WAKE_BITSET = 10;
export const FUTEX_PRIVATE_FLAG = 128;
export const FUTEX_CLOCK_REALTIME = 256;

export const THREAD_NAME_BYTES: u32 = 16;

@unmanaged
export class ResourceLimit {
  soft: u64;
  hard: u64;
}

/** A status as `wait` reports it: the exit code in the second byte, or the fatal signal in the first. */
export function exitStatus(code: i32): i32 {
  return (code & 0xff) << 8;
}
