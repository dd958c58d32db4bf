/** Making, naming and connecting sockets. Linux: net/socket.c. */
import { EAGAIN, EALREADY, EINPROGRESS, EINVAL, ENOTCONN, ENOTSOCK, EOPNOTSUPP, Errno } from "../abi/errno";
import { O_CLOEXEC, O_NONBLOCK } from "../abi/file";
import { READABLE, WRITABLE } from "../abi/poll";
import { AF_UNIX, SHUT_RDWR, SOCK_DGRAM } from "../abi/socket";
import { Pointer } from "../guest/memory";
import { address } from "../net/address";
import { checkKind, createSocket } from "../net/create";
import { Shut, Socket, State } from "../net/socket";
import { UnixSocket } from "../net/unix";
import { blockOnFile, fileOfCall, hasWaited, mayBlock } from "../task/block";
import { current, freeDescriptor, installFile, openedFile, wrongFile } from "../task/current";
import { installPair } from "./pipe";

/** The socket that a call is about, or null; then `noSocket` has the error. */
export function socketOfCall(fd: i32): Socket | null {
  const file = fileOfCall(fd);
  return file instanceof Socket ? changetype<Socket>(file) : null;
}

export function noSocket(fd: i32): Errno {
  return wrongFile(openedFile(fd), ENOTSOCK);
}

export function sys_socket(family: i32, type: i32, protocol: i32): i32 {
  const error = checkKind(family, type, protocol);
  return error ? error : installFile(createSocket(current.realm, family, type), type);
}

export function sys_socketpair(family: i32, type: i32, protocol: i32, fds: Pointer): Errno {
  const error = checkKind(family, type, protocol);
  if (error || family != AF_UNIX) return error ? error : EOPNOTSUPP;
  const first = createSocket(current.realm, family, type);
  const second = createSocket(current.realm, family, type);
  if (first && second) changetype<UnixSocket>(first).pairWith(changetype<UnixSocket>(second));
  return installPair(first, second, type, fds);
}

export function sys_bind(fd: i32, name: Pointer, length: u32): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  const error = address.readFrom(name, length);
  return error ? error : socket.bind(address);
}

export function sys_listen(fd: i32, backlog: i32): Errno {
  const socket = socketOfCall(fd);
  return socket ? socket.listen(backlog) : noSocket(fd);
}

export function sys_accept4(fd: i32, name: Pointer, length: Pointer, flags: i32): i32 {
  if (fileOfCall(fd) && flags & ~(O_CLOEXEC | O_NONBLOCK)) return EINVAL;
  const listener = socketOfCall(fd);
  if (!listener) return noSocket(fd);
  // With no descriptor to give it, the connection stays in the backlog.
  const room = freeDescriptor();
  if (room < 0) return room;
  if (listener.type == SOCK_DGRAM) return EOPNOTSUPP;
  if (listener.state != State.Listening) return EINVAL;
  const connection = listener.takeConnection();
  if (!connection) {
    if (!mayBlock(listener)) return EAGAIN;
    return listener.shut & Shut.Reading ? EINVAL : blockOnFile(listener, READABLE, true);
  }
  listener.backlogHasRoom();
  connection.flags |= flags & O_NONBLOCK;
  connection.describePeer(address);
  const error = name ? address.writeTo(name, length) : 0;
  if (!error) return installFile(connection, flags);
  connection.release();
  return error;
}

export function sys_connect(fd: i32, name: Pointer, length: u32): Errno {
  const error = fileOfCall(fd) ? address.readFrom(name, length) : 0;
  if (error) return error;
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  const result = socket.connect(address);
  const isPending = result == EINPROGRESS || result == EALREADY;
  if (!mayBlock(socket) || socket.type == SOCK_DGRAM || !(isPending || result == EAGAIN)) return result;
  // A timeout gives the answer of the first attempt.
  const wait = current.wait;
  if (!hasWaited()) wait.progress = result;
  const outcome = blockOnFile(socket, WRITABLE);
  return outcome == EAGAIN ? wait.progress : outcome;
}

export function sys_shutdown(fd: i32, how: i32): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  return u32(how) > u32(SHUT_RDWR) ? EINVAL : socket.shutdown(how + 1);
}

export function sys_getsockname(fd: i32, name: Pointer, length: Pointer): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  socket.describeSelf(address);
  return address.writeTo(name, length);
}

export function sys_getpeername(fd: i32, name: Pointer, length: Pointer): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  if (socket.state != State.Connected) return ENOTCONN;
  socket.describePeer(address);
  return address.writeTo(name, length);
}
