/** `getsockopt` and `setsockopt`. Linux: net/core/sock.c. */
import { EDOM, EFAULT, EINVAL, ENOPROTOOPT, EOPNOTSUPP, Errno, OK } from "../abi/errno";
import {
  AF_INET6,
  AF_UNIX,
  Credentials,
  IPPROTO_IP,
  IPPROTO_IPV6,
  IPPROTO_TCP,
  SO_ACCEPTCONN,
  SO_BROADCAST,
  SO_DEBUG,
  SO_DOMAIN,
  SO_DONTROUTE,
  SO_ERROR,
  SO_KEEPALIVE,
  SO_LINGER,
  SO_OOBINLINE,
  SO_PASSCRED,
  SO_PEERCRED,
  SO_PRIORITY,
  SO_PROTOCOL,
  SO_RCVBUF,
  SO_RCVLOWAT,
  SO_RCVTIMEO,
  SO_REUSEADDR,
  SO_REUSEPORT,
  SO_SNDBUF,
  SO_SNDLOWAT,
  SO_SNDTIMEO,
  SO_TYPE,
  SOL_SOCKET,
} from "../abi/socket";
import { MICROSECOND, NEVER, SECOND, TIMESPEC_BYTES } from "../abi/time";
import { STAGING, stage } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { protocolOf } from "../net/create";
import { InetSocket } from "../net/inet";
import { findInetOption, InetOption } from "../net/inet-options";
import { Socket, State } from "../net/socket";
import { UnixSocket } from "../net/unix";
import { noSocket, socketOfCall } from "./sockets";
import { readTime, TIMEVAL } from "./time-values";

const SWITCHES: u32 =
  (1 << SO_DEBUG) |
  (1 << SO_REUSEADDR) |
  (1 << SO_DONTROUTE) |
  (1 << SO_BROADCAST) |
  (1 << SO_KEEPALIVE) |
  (1 << SO_OOBINLINE) |
  (1 << SO_REUSEPORT) |
  (1 << SO_PASSCRED);

/** Linux: net.core.wmem_max and rmem_max. What is asked for is capped and then doubled. */
const MAX_BUFFER_BYTES: u32 = 4 << 20;
const MIN_SEND_BUFFER: u32 = 4608;
const MIN_RECEIVE_BUFFER: u32 = 2304;
const LINGER_BYTES: u32 = 8;

export function sys_setsockopt(fd: i32, level: i32, name: i32, value: Pointer, length: u32): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  const option = level == SOL_SOCKET ? OK : inetOptionOf(socket, level, name, ENOPROTOOPT);
  if (option < 0) return option;
  if (i32(length) < 4) return EINVAL;
  if (!user.holds(value, min(length, TIMESPEC_BYTES))) return EFAULT;
  let error: Errno;
  if (level == SOL_SOCKET) error = setCommon(socket, name, value, length);
  else if (option == InetOption.V6Only && socket.binding) error = EINVAL;
  else error = changetype<InetSocket>(socket).options.set(option, user.load32(value));
  if (!error) socket.settingsChanged();
  return error;
}

export function sys_getsockopt(fd: i32, level: i32, name: i32, value: Pointer, length: Pointer): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  const option = level == SOL_SOCKET ? OK : inetOptionOf(socket, level, name, EOPNOTSUPP);
  if (option < 0) return option;
  if (!user.holds(length, 4)) return EFAULT;
  const room = i32(user.load32(length));
  if (room < 0) return EINVAL;
  const size =
    level == SOL_SOCKET ? stageCommon(socket, name) : stageInt(changetype<InetSocket>(socket).options.get(option));
  if (size < 0) return size;
  return user.write(value, STAGING, min(room, size)) ? EFAULT : user.write32(length, min(room, size));
}

/** The option's row, or an errno: `wrongLevel` if an IPv4 socket has no such level. */
function inetOptionOf(socket: Socket, level: i32, name: i32, wrongLevel: Errno): i32 {
  if (socket.family == AF_UNIX) return EOPNOTSUPP;
  const isV6 = socket.family == AF_INET6;
  const hasLevel = level == IPPROTO_IP || (level == IPPROTO_IPV6 && isV6) || (level == IPPROTO_TCP && socket.isStream);
  if (!hasLevel) return isV6 ? ENOPROTOOPT : wrongLevel;
  const option = findInetOption(level, name);
  return option < 0 ? ENOPROTOOPT : option;
}

function isSwitch(name: i32): bool {
  return u32(name) < 32 && (SWITCHES & (1 << name)) != 0;
}

function setSwitch(socket: Socket, name: i32, value: i32): void {
  const settings = socket.settings;
  settings.switches = (settings.switches & ~(1 << name)) | (u32(value != 0) << name);
}

function setCommon(socket: Socket, name: i32, pointer: Pointer, length: u32): Errno {
  const settings = socket.settings;
  const value = i32(user.load32(pointer));
  const bufferBytes = 2 * min(u32(value), MAX_BUFFER_BYTES);
  if (name == SO_REUSEPORT && value && socket.family == AF_UNIX) return EOPNOTSUPP;
  if (name == SO_RCVTIMEO || name == SO_SNDTIMEO)
    return length < TIMESPEC_BYTES ? EINVAL : setTimeout(socket, name, pointer);
  if (name == SO_LINGER) {
    if (length < LINGER_BYTES) return EINVAL;
    setSwitch(socket, name, value);
    if (value) settings.lingerSeconds = user.load32(pointer + 4);
  } else if (name == SO_SNDBUF) settings.sendBuffer = max(bufferBytes, MIN_SEND_BUFFER);
  else if (name == SO_RCVBUF) settings.receiveBuffer = max(bufferBytes, MIN_RECEIVE_BUFFER);
  else if (name == SO_RCVLOWAT) settings.lowWater = value < 0 ? i32.MAX_VALUE : max(value, 1);
  else if (name == SO_PRIORITY) settings.priority = value;
  else if (isSwitch(name)) setSwitch(socket, name, value);
  else return ENOPROTOOPT;
  return OK;
}

/** Zero means no timeout, and a negative time means no waiting. */
function setTimeout(socket: Socket, name: i32, timeval: Pointer): Errno {
  if (user.load64(timeval + 8) >= u64(SECOND / MICROSECOND)) return EDOM;
  const given = readTime(timeval, TIMEVAL);
  const timeout = given == 0 ? NEVER : max(given, 0);
  if (name == SO_RCVTIMEO) socket.settings.receiveTimeout = timeout;
  else socket.settings.sendTimeout = timeout;
  return OK;
}

/** Puts the option's value in the staging area. Returns its size or an errno. */
function stageCommon(socket: Socket, name: i32): i32 {
  const settings = socket.settings;
  switch (name) {
    case SO_TYPE:
      return stageInt(socket.type);
    case SO_DOMAIN:
      return stageInt(socket.family);
    case SO_PROTOCOL:
      return stageInt(protocolOf(socket.family, socket.type));
    case SO_ERROR:
      return stageInt(-socket.takeError());
    case SO_ACCEPTCONN:
      return stageInt(i32(socket.state == State.Listening));
    case SO_SNDBUF:
      return stageInt(settings.sendBuffer);
    case SO_RCVBUF:
      return stageInt(settings.receiveBuffer);
    case SO_RCVLOWAT:
      return stageInt(settings.lowWater);
    case SO_SNDLOWAT:
      return stageInt(1);
    case SO_PRIORITY:
      return stageInt(settings.priority);
    case SO_LINGER:
      stageInt(i32(socket.has(SO_LINGER)));
      store<i32>(STAGING, settings.lingerSeconds, 4);
      return LINGER_BYTES;
    case SO_RCVTIMEO:
      return stageTimeout(settings.receiveTimeout);
    case SO_SNDTIMEO:
      return stageTimeout(settings.sendTimeout);
    case SO_PEERCRED:
      return stagePeerCredentials(socket);
    default:
      return isSwitch(name) ? stageInt(i32(socket.has(name))) : ENOPROTOOPT;
  }
}

function stageInt(value: i32): i32 {
  store<i32>(STAGING, value);
  return 4;
}

function stageTimeout(timeout: i64): i32 {
  const shown = timeout == NEVER ? 0 : timeout;
  store<i64>(STAGING, shown / SECOND);
  store<i64>(STAGING, (shown % SECOND) / MICROSECOND, 8);
  return TIMESPEC_BYTES;
}

function stagePeerCredentials(socket: Socket): i32 {
  const credentials = stage<Credentials>();
  if (socket.family == AF_UNIX) credentials.copyFrom(changetype<UnixSocket>(socket).peerCredentials);
  if (credentials.pid == 0) credentials.set(0, u32.MAX_VALUE, u32.MAX_VALUE);
  return offsetof<Credentials>();
}
