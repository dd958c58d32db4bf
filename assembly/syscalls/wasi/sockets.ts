import { EFAULT, EINVAL, Errno } from "../../abi/errno";
import { O_NONBLOCK } from "../../abi/file";
import { MSG_NOSIGNAL, MSG_PEEK, MSG_TRUNC, MSG_WAITALL } from "../../abi/socket";
import { FDFLAG_NONBLOCK } from "../../abi/wasi";
import { Pointer, user } from "../../guest/memory";
import { transfer } from "../../guest/transfer";
import { envelope } from "../../net/envelope";
import { receiveTransfer, sendTransfer } from "../socket-messages";
import { noSocket, socketOfCall, sys_accept4, sys_shutdown } from "../sockets";
import { storeCount } from "./descriptors";

const RECV_PEEK = 1;
const RECV_WAITALL = 2;

export function wasi_sock_accept(fd: i32, flags: i32, accepted: Pointer): Errno {
  if (flags & ~FDFLAG_NONBLOCK) return EINVAL;
  return user.holds(accepted, 4) ? storeCount(sys_accept4(fd, 0, 0, flags ? O_NONBLOCK : 0), accepted) : EFAULT;
}

export function wasi_sock_recv(fd: i32, iov: Pointer, count: i32, flags: i32, done: Pointer, outFlags: Pointer): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  if (flags & ~(RECV_PEEK | RECV_WAITALL)) return EINVAL;
  const error = user.holds(done, 4) && user.holds(outFlags, 2) ? transfer.ofVector(iov, count) : EFAULT;
  if (error) return error;
  const result = receiveTransfer(socket, (flags & RECV_PEEK ? MSG_PEEK : 0) | (flags & RECV_WAITALL ? MSG_WAITALL : 0));
  if (result >= 0) {
    // The one flag is "data truncated".
    user.store8(outFlags, u32((envelope.resultFlags & MSG_TRUNC) != 0));
    user.store8(outFlags + 1, 0);
  }
  envelope.close();
  return storeCount(result, done);
}

/** A WASI program cannot ignore SIGPIPE, so it gets the error alone. */
export function wasi_sock_send(fd: i32, iov: Pointer, count: i32, flags: i32, done: Pointer): Errno {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  if (flags) return EINVAL;
  const error = user.holds(done, 4) ? transfer.ofVector(iov, count) : EFAULT;
  envelope.open();
  return error ? error : storeCount(sendTransfer(socket, MSG_NOSIGNAL), done);
}

/** WASI numbers the directions from 1. */
export function wasi_sock_shutdown(fd: i32, directions: i32): Errno {
  return sys_shutdown(fd, directions - 1);
}
