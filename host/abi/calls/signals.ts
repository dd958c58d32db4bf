import type { CallTable } from "../call.js";

export const signalCalls = {
  rt_sigaction: { args: { signal: "signal", action: "in sigaction", old: "out sigaction" } },
  rt_sigprocmask: { args: { how: "maskOp", mask: "in sigset", old: "out sigset" } },
  rt_sigpending: { args: { set: "out sigset" } },
  rt_sigsuspend: { args: { mask: "in sigset" } },
  rt_sigtimedwait: { args: { set: "in sigset", info: "out siginfo", timeout: "in timespec" } },
  rt_sigqueueinfo: { args: { pid: "int", signal: "signal", info: "in siginfo" } },
  rt_tgsigqueueinfo: { args: { pid: "int", tid: "int", signal: "signal", info: "in siginfo" } },
  kill: { args: { pid: "int", signal: "signal" } },
  tkill: { args: { tid: "int", signal: "signal" } },
  tgkill: { args: { pid: "int", tid: "int", signal: "signal" } },
  pause: { args: {} },
  sigaltstack: {
    args: { stack: "in void", old: "out void", stack_pointer: "uint" },
    note: "Takes the caller's stack pointer, which the kernel cannot see.",
  },
  signalfd4: { args: { fd: "fd", mask: "in sigset", flags: "openFlags" } },
  signal_take: {
    args: { frame: "out void", stack_pointer: "uint" },
    note: "Dequeues the next signal that has a handler, applies the handler's mask and fills a signal frame. Returns the signal, or 0.",
  },
} as const satisfies CallTable;
