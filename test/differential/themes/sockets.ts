import type { Draft, Theme } from "../draft.js";
import type { Random } from "../random.js";
import { creationFlags } from "./linux.js";

const [AF_UNIX, AF_INET] = [1, 2];
const [STREAM, DGRAM, SEQPACKET] = [1, 2, 5];
const MSG = { PEEK: 2, TRUNC: 0x20, WAITALL: 0x100, NOSIGNAL: 0x4000, CMSG_CLOEXEC: 0x40000000 };
const SO = { TYPE: 3, ERROR: 4, ACCEPTCONN: 30, PROTOCOL: 38, DOMAIN: 39 };
/** Larger than a script's number of connections. */
const BACKLOG = 128;

const size = (r: Random) => r.pick(0, 1, 1, 5, 20, 100);
const anySocket = (d: Draft) => d.fd("socket", "listener");

function receive(d: Draft, r: Random): void {
  const flags = r.flags(6, MSG.PEEK, MSG.TRUNC, MSG.WAITALL, MSG.CMSG_CLOEXEC);
  d.call("recvmsg", d.slot(), d.fd("socket"), size(r), flags);
}

const traffic: Theme = [
  [8, (d, r) => d.call("send", d.fd("socket"), size(r), r.below(50), r.flags(2, MSG.NOSIGNAL))],
  [8, receive],
  [1, (d, r) => d.call("shutdown", anySocket(d), r.mostly(r.below(3), 3))],
  [1, (d, r) => d.call("getsockopt", anySocket(d), r.pick(SO.ERROR, SO.ERROR, ...Object.values(SO)))],
  [1, (d) => d.call("getpeername", anySocket(d))],
  [1, (d) => d.call("close", d.assign(anySocket(d), undefined))],
];

function openSocket(d: Draft, family: number, type: number): number {
  const fd = d.open("socket");
  d.call("socket", fd, family, type | creationFlags(d.random));
  return fd;
}

function connections(family: number, ...types: number[]): Theme {
  const serve = (d: Draft, r: Random) => {
    const fd = d.assign(openSocket(d, family, r.pick(...types)), "listener");
    d.call("bind", fd);
    d.call("listen", fd, r.pick(0, 1, BACKLOG));
  };
  const accept = (d: Draft, r: Random) => d.call("accept4", d.open("socket"), d.fd("listener"), creationFlags(r));
  const dial = (d: Draft, r: Random) => {
    d.call("connect", openSocket(d, family, r.pick(...types)), d.fd("listener"));
    if (!r.oneIn(4)) accept(d, r);
  };
  return [
    [6, (d, r) => (d.has("listener") ? dial : serve)(d, r)],
    [1, accept],
    [1, (d, r) => openSocket(d, family, r.pick(...types))],
    [1, (d) => d.call("bind", anySocket(d))],
    [1, (d) => d.call("listen", anySocket(d), BACKLOG)],
    [1, (d) => d.call("connect", anySocket(d), anySocket(d))],
    ...traffic,
  ];
}

function datagrams(family: number): Theme {
  return [
    [3, (d) => d.call("bind", openSocket(d, family, DGRAM))],
    [6, (d, r) => d.call("sendto", d.fd("socket"), d.fd("socket"), size(r))],
    [2, (d) => d.call("connect", d.fd("socket"), d.fd("socket"))],
    ...traffic,
  ];
}

export const socketPairs: Theme = [
  [
    3,
    (d, r) =>
      d.call("socketpair", d.open("socket"), d.open("socket"), r.pick(STREAM, DGRAM, SEQPACKET) | creationFlags(r)),
  ],
  [2, (d, r) => d.call("send_descriptor", d.fd("socket"), d.fd("reader", "writer", "eventfd", "epoll"), size(r))],
  ...traffic,
];

export const unixConnections = connections(AF_UNIX, STREAM, STREAM, STREAM, SEQPACKET);
export const unixDatagrams = datagrams(AF_UNIX);
export const tcp = connections(AF_INET, STREAM);
export const udp = datagrams(AF_INET);
