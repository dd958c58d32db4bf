import { EAFNOSUPPORT, EINVAL, EPROTONOSUPPORT, ESOCKTNOSUPPORT, Errno, OK } from "../abi/errno";
import { O_CLOEXEC, O_NONBLOCK } from "../abi/file";
import {
  AF_INET,
  AF_INET6,
  AF_MAX,
  AF_UNIX,
  IPPROTO_MAX,
  IPPROTO_TCP,
  IPPROTO_UDP,
  SOCK_DGRAM,
  SOCK_MAX,
  SOCK_RAW,
  SOCK_SEQPACKET,
  SOCK_STREAM,
  SOCK_TYPE_MASK,
} from "../abi/socket";
import { Realm } from "../task/realm";
import { Network } from "./network";
import { Socket } from "./socket";
import { TcpSocket } from "./tcp";
import { UdpSocket } from "./udp";
import { UnixDatagram } from "./unix-datagram";
import { UnixStream } from "./unix-stream";

/** Is there such a kind of socket? `typeAndFlags` is as `socket` takes it. */
export function checkKind(family: i32, typeAndFlags: i32, protocol: i32): Errno {
  const type = typeAndFlags & SOCK_TYPE_MASK;
  if (typeAndFlags & ~(SOCK_TYPE_MASK | O_CLOEXEC | O_NONBLOCK)) return EINVAL;
  if (u32(family) >= u32(AF_MAX)) return EAFNOSUPPORT;
  if (type >= SOCK_MAX) return EINVAL;
  const isCommonType = type == SOCK_STREAM || type == SOCK_DGRAM;
  if (family == AF_UNIX) {
    if (protocol && protocol != AF_UNIX) return EPROTONOSUPPORT;
    return isCommonType || type == SOCK_SEQPACKET || type == SOCK_RAW ? OK : ESOCKTNOSUPPORT;
  }
  if (family != AF_INET && family != AF_INET6) return EAFNOSUPPORT;
  if (u32(protocol) >= u32(IPPROTO_MAX)) return EINVAL;
  if (!isCommonType) return ESOCKTNOSUPPORT;
  return protocol == 0 || protocol == protocolOf(family, type) ? OK : EPROTONOSUPPORT;
}

export function protocolOf(family: i32, type: i32): i32 {
  if (family == AF_UNIX) return 0;
  return type == SOCK_STREAM ? IPPROTO_TCP : IPPROTO_UDP;
}

/** Makes a socket of a kind that `checkKind` allows, in a realm's network. Returns null if there is no memory. */
export function createSocket(realm: Realm, family: i32, typeAndFlags: i32): Socket | null {
  const type = typeAndFlags & SOCK_TYPE_MASK;
  const network = Network.of(realm);
  if (!network) return null;
  let socket: Socket | null;
  if (family != AF_UNIX && type == SOCK_STREAM) socket = TcpSocket.create(network, family);
  else if (family != AF_UNIX) socket = UdpSocket.create(network, family);
  else if (type == SOCK_STREAM) socket = UnixStream.create(network);
  else socket = UnixDatagram.create(network, type == SOCK_RAW ? SOCK_DGRAM : type);
  if (socket) socket.flags |= typeAndFlags & O_NONBLOCK;
  return socket;
}
