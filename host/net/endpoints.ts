/** Connecting and listening in a guest's network. */
import { errno, errorOf } from "../abi/errno.js";
import { POLLIN, POLLOUT } from "../runtime/host-file.js";
import type { RealmNetwork } from "../runtime/realm-network.js";
import { type EncodedAddress, resolveAddress } from "./address.js";
import { HostSocket } from "./host-socket.js";
import type { Listener, SocketAddress } from "./types.js";

function open(network: RealmNetwork, address: EncodedAddress): HostSocket {
  return new HostSocket(network.host, network.openSocket(address.family));
}

export async function connect(
  network: RealmNetwork,
  address: SocketAddress,
  signal?: AbortSignal,
): Promise<HostSocket> {
  const candidates = resolveAddress(address);
  let result = 0;
  for (const candidate of candidates) {
    const socket = open(network, candidate);
    result = socket.connect(candidate);
    if (result === -errno.EINPROGRESS) {
      await socket.file.ready(POLLOUT, signal).catch((reason) => {
        socket.close();
        throw reason;
      });
      result = socket.takeError();
    }
    if (result === 0) return socket;
    socket.close();
    if (result !== -errno.ECONNREFUSED) break;
  }
  throw errorOf(result, `connecting to ${candidates[0].text} in the guest's network`);
}

/** With `screensCalls`, `accept` must see to it that each socket is answered or closed. */
export function listen(
  network: RealmNetwork,
  address: SocketAddress,
  accept: (socket: HostSocket) => void,
  screensCalls = false,
): Listener {
  const sockets: HostSocket[] = [];
  const close = (): void => {
    network.onEnd.delete(close);
    for (const socket of sockets) socket.close();
  };
  try {
    // Both addresses of `localhost` get the port that the first did.
    for (let index = 0, candidates = resolveAddress(address); index < candidates.length; index++) {
      const socket = open(network, candidates[index]);
      sockets.push(socket);
      socket.listen(candidates[index]);
      if (candidates.length > 1) candidates = resolveAddress(socket.port);
      if (screensCalls) socket.screenCalls();
      socket.watchEdges(POLLIN, () => {
        for (let accepted = socket.accept(); accepted; accepted = socket.accept()) accept(accepted);
      });
    }
  } catch (error) {
    close();
    throw error;
  }
  network.onEnd.add(close);
  return { port: sockets[0].port, close };
}
