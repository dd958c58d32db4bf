import type { CallTable } from "../call.js";

export const descriptorCalls = {
  read: { args: { fd: "fd", buffer: "out bytes", count: "size" } },
  write: { args: { fd: "fd", buffer: "in bytes", count: "size" } },
  readv: { args: { fd: "fd", iov: "out iovecs", count: "int" } },
  writev: { args: { fd: "fd", iov: "in iovecs", count: "int" } },
  pread64: { args: { fd: "fd", buffer: "out bytes", count: "size", offset: "offset" } },
  pwrite64: { args: { fd: "fd", buffer: "in bytes", count: "size", offset: "offset" } },
  preadv: { args: { fd: "fd", iov: "out iovecs", count: "int", offset: "offset" } },
  pwritev: { args: { fd: "fd", iov: "in iovecs", count: "int", offset: "offset" } },
  lseek: { args: { fd: "fd", offset: "offset", whence: "whence" }, wide: true },
  close: { args: { fd: "fd" } },
  close_range: { args: { first: "uint", last: "uint", flags: "uint" } },
  dup: { args: { fd: "fd" } },
  dup2: { args: { fd: "fd", target: "fd" } },
  dup3: { args: { fd: "fd", target: "fd", flags: "openFlags" } },
  fcntl: { args: { fd: "fd", command: "fcntlCommand", argument: "int" } },
  ioctl: { args: { fd: "fd", request: "ioctlRequest", argument: "inout void" } },
  fstat: { args: { fd: "fd", status: "out stat" } },
  pipe2: { args: { fds: "out fdPair", flags: "openFlags" } },
  eventfd2: { args: { count: "uint", flags: "eventfdFlags" } },
  getrandom: { args: { buffer: "out bytes", count: "size", flags: "uint" } },
} as const satisfies CallTable;
