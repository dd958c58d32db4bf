/** The host's way into a realm's network. Call these between `enter_host` and `leave_host`. */
import { Errno } from "../abi/errno";
import { O_NONBLOCK } from "../abi/file";
import { SOCK_STREAM } from "../abi/socket";
import { createSocket } from "../net/create";
import { TcpSocket } from "../net/tcp";
import { current, installFile } from "../task/current";
import { Realm } from "../task/realm";

/** As `socket` for a non-blocking stream, in the network of `realm`. */
export function open_socket(realm: usize, family: i32): i32 {
  const socket = createSocket(changetype<Realm>(realm), family, SOCK_STREAM | O_NONBLOCK);
  if (socket instanceof TcpSocket) changetype<TcpSocket>(socket).isHosts = true;
  return installFile(socket, 0);
}

/** Callers of this TCP listener stay connecting until `answer_call` is made on the socket that it accepts. */
export function screen_calls(fd: i32): void {
  changetype<TcpSocket>(current.descriptors.get(fd)).screensCalls = true;
}

/** Lets the guest's `connect` succeed, or fail with `error`. */
export function answer_call(fd: i32, error: Errno): void {
  changetype<TcpSocket>(current.descriptors.get(fd)).answer(error);
}
