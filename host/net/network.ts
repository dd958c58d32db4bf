/** The public operations on a guest's network. This is where lazy loading enters the folder. */
import { WakefdError } from "../errors.js";
import type { RealmNetwork } from "../runtime/realm-network.js";
import { StreamConnection } from "./connection.js";
import { connect, listen } from "./endpoints.js";
import { fetchFromGuest } from "./fetch.js";
import type { Connection, Listener, Service, SocketAddress } from "./types.js";

export async function connectToGuest(
  network: RealmNetwork,
  address: SocketAddress,
  signal?: AbortSignal,
): Promise<Connection> {
  return new StreamConnection(await connect(network, address, signal));
}

export function offerService(network: RealmNetwork, service: Service): Listener {
  if (typeof service?.accept !== "function") {
    throw new WakefdError("EINVAL", "a service needs an address and an accept function");
  }
  return listen(network, service.address, (socket) => {
    // Not from inside the scheduler's loop, which a callback that throws would break.
    queueMicrotask(() => service.accept(new StreamConnection(socket)));
  });
}

export function sendRequest(network: RealmNetwork, request: Request): Promise<Response> {
  return fetchFromGuest((address, signal) => connectToGuest(network, address, signal), request);
}
