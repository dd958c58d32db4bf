import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { type ErrnoName, errno } from "../abi/errno.js";
import { WakefdError } from "../errors.js";
import { formatAddress } from "../net/address.js";
import { connect, listen } from "../net/endpoints.js";
import type { HostSocket } from "../net/host-socket.js";
import { POLLIN } from "../runtime/host-file.js";
import type { RealmNetwork } from "../runtime/realm-network.js";
import { dial, takeOver } from "./shared-reads.js";
import { Splice } from "./splice.js";

export interface HostAndPort {
  readonly host: string;
  readonly port: number;
}

/** The guest decides when its data leaves, with MSG_MORE and TCP_CORK, so Nagle's delay would only be a second one. */
const SOCKET_OPTIONS = { allowHalfOpen: true, noDelay: true };
const BACKLOG = 4096;
/** The guest gets a turn after this many new connections, however many more are waiting. */
const ARRIVALS_IN_A_ROW = 64;

/** For how many milliseconds a peer may take none of what is left for it, once the guest has closed or has ended. */
const PATIENCE = { afterClose: 60_000, afterEnd: 5000 };

const LISTEN_FAILURES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use",
  EACCES: "this user may not bind that port",
  EADDRNOTAVAIL: "this machine has no such address",
};

/** The real sockets through which one guest's network meets the machine's. */
export class Bridges {
  readonly #network: RealmNetwork;
  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();
  #patience: number;
  #arrivals = 0;

  constructor(network: RealmNetwork, { afterClose, afterEnd } = PATIENCE) {
    this.#network = network;
    this.#patience = afterClose;
    network.onEnd.add(() => {
      this.#patience = afterEnd;
      for (const server of this.#servers) server.close();
      for (const socket of this.#sockets) socket.setTimeout(afterEnd);
    });
  }

  /** Leads connections to a real address into the guest's `localhost`. Returns the real port. */
  async publish({ host, port }: HostAndPort, guestPort: number): Promise<number> {
    const server = createServer({ ...SOCKET_OPTIONS, pauseOnConnect: true }, (outside) => {
      this.#giveWayToArrivals();
      void this.#leadIn(this.#adopt(takeOver(outside)), guestPort);
    });
    try {
      await once(server.listen({ host, port, backlog: BACKLOG }), "listening");
    } catch (cause) {
      const { code = "EIO", message } = cause as NodeJS.ErrnoException;
      const reason = LISTEN_FAILURES[code] ?? message;
      throw new WakefdError(code, `cannot publish on ${formatAddress(host, port)}: ${reason}`, { cause });
    }
    // Failing to accept one connection, for want of descriptors, is no reason to stop.
    server.on("error", () => {});
    this.#servers.push(server);
    return (server.address() as AddressInfo).port;
  }

  /** Leads the guest's connections to an address out to the real one. */
  allowConnect(target: HostAndPort): void {
    listen(this.#network, target, (inside) => this.#leadOut(inside, target), true);
  }

  /** After the guest has ended: resolves when all that it sent has left. */
  async drained(): Promise<void> {
    await Promise.all([...this.#sockets].map((socket) => new Promise((resolve) => socket.once("close", resolve))));
  }

  /**
   * Node accepts one connection each time its event loop goes round. If a busy guest ran in between, the last of a
   * thousand clients would wait for many seconds.
   */
  #giveWayToArrivals(): void {
    if (++this.#arrivals % ARRIVALS_IN_A_ROW !== 0) this.#network.host.kick(2);
  }

  async #leadIn(outside: Socket, guestPort: number): Promise<void> {
    const inside = await connect(this.#network, guestPort).catch(() => undefined);
    if (outside.destroyed) inside?.reset();
    else if (inside) this.#join(inside, outside);
    else outside.resetAndDestroy();
  }

  #leadOut(inside: HostSocket, target: HostAndPort): void {
    const outside = this.#adopt(dial({ ...target, ...SOCKET_OPTIONS }));
    const fail = (): void => {
      const { code } = (outside.errored ?? {}) as NodeJS.ErrnoException;
      inside.answer(-(errno[code as ErrnoName] ?? errno.ENETUNREACH));
      inside.close();
    };
    // Until it is answered, the only thing that the guest can do is give up.
    inside.watchEdges(POLLIN, () => outside.destroy());
    outside.once("close", fail).once("connect", () => {
      outside.off("close", fail);
      inside.answer(0);
      this.#join(inside, outside);
    });
  }

  /** Without the time limit, a silent peer would hold its socket and buffers for ever. Linux: tcp_orphan_retries. */
  #join(inside: HostSocket, outside: Socket): void {
    new Splice(inside, outside, () => outside.setTimeout(this.#patience));
  }

  #adopt(socket: Socket): Socket {
    this.#sockets.add(socket);
    // A reset tells the peer that it has not had everything.
    socket.once("timeout", () => (socket.writableLength ? socket.resetAndDestroy() : socket.destroy()));
    // An error also closes the socket, which is where it is acted on.
    return socket.on("error", () => {}).once("close", () => this.#sockets.delete(socket));
  }
}
