import type { CallTable } from "../call.js";

const endpoint = { family: "family", type: "socketType", protocol: "int" } as const;
const addressIn = { address: "in sockaddr", length: "size" } as const;
const addressOut = { address: "out sockaddr", length: "inout int" } as const;
const option = { fd: "fd", level: "socketLevel", option: "socketOption" } as const;

export const socketCalls = {
  socket: { args: endpoint },
  socketpair: { args: { ...endpoint, fds: "out fdPair" } },
  bind: { args: { fd: "fd", ...addressIn } },
  listen: { args: { fd: "fd", backlog: "int" } },
  accept4: { args: { fd: "fd", ...addressOut, flags: "openFlags" } },
  connect: { args: { fd: "fd", ...addressIn } },
  shutdown: { args: { fd: "fd", how: "shutdownHow" } },
  getsockname: { args: { fd: "fd", ...addressOut } },
  getpeername: { args: { fd: "fd", ...addressOut } },
  getsockopt: { args: { ...option, value: "out void", length: "inout int" } },
  setsockopt: { args: { ...option, value: "in bytes", length: "size" } },
  sendto: { args: { fd: "fd", buffer: "in bytes", count: "size", flags: "messageFlags", ...addressIn } },
  recvfrom: { args: { fd: "fd", buffer: "out bytes", count: "size", flags: "messageFlags", ...addressOut } },
  sendmsg: { args: { fd: "fd", message: "in msghdr", flags: "messageFlags" } },
  recvmsg: { args: { fd: "fd", message: "inout msghdr", flags: "messageFlags" } },
  sendmmsg: { args: { fd: "fd", messages: "inout void", count: "uint", flags: "messageFlags" } },
  recvmmsg: {
    args: { fd: "fd", messages: "inout void", count: "uint", flags: "messageFlags", timeout: "inout timespec" },
  },
} as const satisfies CallTable;
