import type { CallTable } from "../call.js";

const fork = { unused_start: "uint", unused_end: "uint" } as const;
const threeIds = { real: "int", effective: "int", saved: "int" } as const;
const threeIdsOut = { real: "out int", effective: "out int", saved: "out int" } as const;

export const processCalls = {
  fork: {
    args: fork,
    note: "The child need not inherit the bytes of the given range (dead stack); pass 0, 0 for none.",
  },
  vfork: { args: fork, note: "As `fork`, and the caller waits until the child execs or exits. Memory is not shared." },
  execve: { args: { path: "in string", argv: "in strings", envp: "in strings" } },
  exit_group: { args: { status: "int" } },
  wait4: { args: { pid: "int", status: "out status", options: "waitFlags", usage: "out void" } },
  waitid: { args: { type: "int", id: "int", info: "out siginfo", options: "waitFlags", usage: "out void" } },
  getpid: { args: {} },
  getppid: { args: {} },
  getpgid: { args: { pid: "int" } },
  setpgid: { args: { pid: "int", group: "int" } },
  getsid: { args: { pid: "int" } },
  setsid: { args: {} },
  getresuid: { args: threeIdsOut },
  getresgid: { args: threeIdsOut },
  setresuid: { args: threeIds },
  setresgid: { args: threeIds },
  setreuid: { args: { real: "int", effective: "int" } },
  setregid: { args: { real: "int", effective: "int" } },
  setuid: { args: { id: "int" } },
  setgid: { args: { id: "int" } },
  getgroups: { args: { count: "int", groups: "out void" } },
  setgroups: { args: { count: "int", groups: "in void" } },
  prlimit64: { args: { pid: "int", resource: "resource", limit: "in rlimit", old: "out rlimit" } },
  getrusage: { args: { who: "int", usage: "out void" } },
  times: { args: { times: "out void" }, wide: true },
  uname: { args: { names: "out void" } },
  umask: { args: { mask: "mode" } },
} as const satisfies CallTable;
