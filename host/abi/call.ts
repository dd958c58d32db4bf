/** Arguments passed by value. Only `offset` is 64 bits wide. */
export type ScalarType =
  | "int"
  | "uint"
  | "size"
  | "offset"
  | "fd"
  | "dirfd"
  | "mode"
  | "signal"
  | "clock"
  | "resource"
  | "whence"
  | "fcntlCommand"
  | "ioctlRequest"
  | "epollOp"
  | "futexOp"
  | "maskOp"
  | "itimer"
  | "family"
  | "socketType"
  | "socketLevel"
  | "socketOption"
  | "shutdownHow"
  | "openFlags"
  | "eventfdFlags"
  | "timerFlags"
  | "waitFlags"
  | "messageFlags"
  | "atFlags"
  | "fallocateMode";

/** What a pointer argument points at. Layouts are in docs/abi.md. */
export type Pointee =
  | "void"
  | "bytes"
  | "string"
  | "strings"
  | "int"
  | "offset"
  | "fdPair"
  | "iovecs"
  | "stat"
  | "timespec"
  | "timeval"
  | "itimerspec"
  | "itimerval"
  | "epollEvent"
  | "epollEvents"
  | "pollfds"
  | "fdSet"
  | "sigset"
  | "sigaction"
  | "siginfo"
  | "sigevent"
  | "status"
  | "rlimit"
  | "sockaddr"
  | "msghdr";

/** `in` is read by the kernel, `out` is written by it, `inout` is both. */
export type ArgumentType = ScalarType | `${"in" | "out" | "inout"} ${Pointee}`;

/** One import of the `wakefd_v1` module. It returns a negative errno on failure. */
export interface Call {
  readonly args: Readonly<Record<string, ArgumentType>>;
  /** The result is 64 bits wide. */
  readonly wide?: true;
  /** How the call differs from the Linux syscall of that name, or what it does if Linux has none. */
  readonly note?: string;
}

export type CallTable = Readonly<Record<string, Call>>;
