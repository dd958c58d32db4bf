/** What `kernel.inspect()` returns. It is plain data that JSON can carry, and times are in milliseconds. */
import type { SignalName } from "../abi/signals.js";

export interface Snapshot {
  /** Since the kernel was created, on its own clock. */
  time: number;
  /** In order of id. */
  processes: ProcessSnapshot[];
}

export interface ProcessSnapshot {
  pid: number;
  /** 1 is the host. */
  parent: number;
  args: string[];
  state: "running" | "stopped" | "zombie";
  cpuTime: number;
  pendingSignals: SignalName[];
  /** The signals that it has a handler for. */
  handledSignals: SignalName[];
  threads: ThreadSnapshot[];
  descriptors: DescriptorSnapshot[];
  /** The armed ones. */
  timers: TimerSnapshot[];
}

export interface ThreadSnapshot {
  tid: number;
  name: string;
  state: "runnable" | "waiting" | "stopped";
  /** Null unless it is waiting. */
  wait: WaitSnapshot | null;
}

export interface WaitSnapshot {
  /** `signal` is `pause`, `sigsuspend` or `sigwait`. `host` is an exec that is loading, or an async import. */
  kind: "descriptors" | "futex" | "semaphore" | "child" | "signal" | "sleep" | "host";
  /** For people, such as "fd 3 (eventfd) to be readable". */
  description: string;
  /** `fd` is null if the descriptor has been closed meanwhile. */
  descriptors: { fd: number | null; file: FileSnapshot; events: EventName[] }[];
  /** Those that `sigwait` or its like would take. */
  signals: SignalName[];
  /** The time left, or null if it waits for ever. */
  timeout: number | null;
}

/** Poll and epoll bits, without their prefix. */
export type EventName = "IN" | "PRI" | "OUT" | "ERR" | "HUP" | "RDHUP" | "EXCLUSIVE" | "ONESHOT" | "ET";

export interface DescriptorSnapshot {
  fd: number;
  closeOnExec: boolean;
  file: FileSnapshot;
}

/** An open file description. */
export type FileSnapshot = {
  /** The same for every descriptor that `dup` or `fork` has made of it. */
  id: number;
  nonBlocking: boolean;
  /** What `poll` would report now. */
  events: EventName[];
  /** The host holds it, or its other end, and so can make it ready. */
  sharedWithHost: boolean;
  /** For people, such as "count 3". */
  description: string;
} & (
  | { kind: "eventfd"; count: number; semaphore: boolean }
  | { kind: "timerfd"; expirations: number }
  | { kind: "signalfd"; signals: SignalName[] }
  | { kind: "epoll"; interest: WatchSnapshot[]; ready: number[] }
  | { kind: "pipe"; pipe: number; bytes: number }
  | { kind: "socket" | "file" | "other" }
);

/** An entry of an epoll set's `interest`. Its `ready` lists the `fd` of those that `epoll_wait` would report, in order. */
export interface WatchSnapshot {
  fd: number;
  /** A one-shot entry that has fired has only its mode bits. */
  events: EventName[];
  /** In hexadecimal, since it has 64 bits. */
  data: string;
  file: FileSnapshot;
}

export interface TimerSnapshot {
  /** `itimer` is `setitimer` or `alarm`, and `timeout` is that of a blocked call. */
  kind: "timerfd" | "posix" | "itimer" | "timeout";
  /** By kind: the descriptor, the timer's id, the ITIMER_ number or the thread's id. */
  id: number;
  clock: "monotonic" | "realtime" | "cpu";
  remaining: number;
  /** 0 unless it is periodic. */
  interval: number;
}
