/**
 * A place in a guest's network. A number is a TCP port on `localhost`. `host` is an IP address or `"localhost"`, the
 * default. A `path` is an abstract AF_UNIX name, which starts with `"\0"`.
 */
export type SocketAddress = number | { readonly host?: string; readonly port: number } | { readonly path: string };

/** The host's end of a stream connection. It is over once both streams have ended. */
export interface Connection {
  /** Ends at the guest's FIN, and fails with `ECONNRESET` at a reset. Cancelling it leaves `writable` working. */
  readonly readable: ReadableStream<Uint8Array>;
  /** Closing it sends a FIN. Aborting it resets the connection. */
  readonly writable: WritableStream<Uint8Array>;
  /** Closes both directions now, as `close(2)` does. */
  close(): void;
}

/** Something that the host offers in a guest's network. */
export interface Service {
  readonly address: SocketAddress;
  /** Called with each connection that a guest makes to `address`. */
  accept(connection: Connection): void;
}

export interface Listener {
  /** The port that it got, or 0 for AF_UNIX. */
  readonly port: number;
  /** Stops listening; connections live on. It also closes when the guest's last process ends. */
  close(): void;
}

/** The host's way into the network that a spawned program shares with its descendants. */
export interface Network {
  /** Connects to where a guest listens. */
  connect(address: SocketAddress): Promise<Connection>;
  /** Lets guests connect to the host. To be in place before the program starts, use the `listen` option of `spawn`. */
  listen(service: Service): Promise<Listener>;
  /** As the global `fetch`, to the guest's HTTP server at the host and port of the URL. */
  fetch(input: Request | URL | string, init?: RequestInit): Promise<Response>;
}
