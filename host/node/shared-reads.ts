/**
 * Real sockets that all read into one buffer. Node's usual buffer for each read costs a quarter of what a small
 * request does. The bytes of a `data` event are good only until its listener returns.
 */
import {
  createConnection,
  type OnReadOpts,
  Socket,
  type SocketConstructorOpts,
  type TcpNetConnectOpts,
} from "node:net";
import { CHUNK_BYTES } from "../net/host-socket.js";

const buffer = new Uint8Array(CHUNK_BYTES);
/** Other engines imitate `node:net` without this part of it. */
const isNode = !process.versions.deno && !process.versions.bun;

/** The socket starts paused. */
function withSharedReads(open: (onread?: OnReadOpts) => Socket): Socket {
  const callback = (count: number): boolean => socket.emit("data", buffer.subarray(0, count));
  const socket = open(isNode ? { buffer, callback } : undefined);
  return socket.pause();
}

export function dial(options: TcpNetConnectOpts): Socket {
  return withSharedReads((onread) => createConnection({ ...options, onread }));
}

/**
 * A server has no `onread` option, so the connection moves to a new socket. That takes Node's own kind of handle,
 * which is no public interface: with any other, the socket stays as it is.
 */
export function takeOver(accepted: Socket & { _handle?: { useUserBuffer?: unknown } | null }): Socket {
  const handle = accepted._handle;
  if (!isNode || !handle?.useUserBuffer) return accepted;
  const options = { handle, allowHalfOpen: accepted.allowHalfOpen, pauseOnCreate: true };
  accepted._handle = null;
  accepted.destroy();
  return withSharedReads((onread) => new Socket({ ...options, onread } as SocketConstructorOpts));
}
