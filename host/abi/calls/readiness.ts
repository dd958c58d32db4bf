import type { CallTable } from "../call.js";

const epollWait = { epfd: "fd", events: "out epollEvents", count: "int" } as const;
const select = { count: "int", readable: "inout fdSet", writable: "inout fdSet", exceptional: "inout fdSet" } as const;

export const readinessCalls = {
  epoll_create: { args: { size: "int" } },
  epoll_create1: { args: { flags: "openFlags" } },
  epoll_ctl: { args: { epfd: "fd", op: "epollOp", fd: "fd", event: "in epollEvent" } },
  epoll_wait: { args: { ...epollWait, milliseconds: "int" } },
  epoll_pwait: { args: { ...epollWait, milliseconds: "int", mask: "in sigset" } },
  epoll_pwait2: { args: { ...epollWait, timeout: "in timespec", mask: "in sigset" } },
  poll: { args: { fds: "inout pollfds", count: "size", milliseconds: "int" } },
  ppoll: { args: { fds: "inout pollfds", count: "size", timeout: "inout timespec", mask: "in sigset" } },
  select: { args: { ...select, timeout: "inout timeval" } },
  pselect6: {
    args: { ...select, timeout: "inout timespec", mask: "in sigset" },
    note: "`mask` points at the set itself.",
  },
} as const satisfies CallTable;
