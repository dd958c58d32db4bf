import { checked } from "../abi/errno.js";
import { WakefdError } from "../errors.js";
import type { HostProcess } from "./host-process.js";

/** The host's hold on a realm's network. All that uses it is in host/net, which is loaded on demand. */
export class RealmNetwork {
  readonly host: HostProcess;
  /** Called when the realm's last process has ended. */
  readonly onEnd = new Set<() => void>();
  #realm: number;

  constructor(host: HostProcess, realm: number) {
    this.host = host;
    this.#realm = realm;
  }

  /** Returns the host's descriptor for a new stream socket. */
  openSocket(family: number): number {
    if (!this.#realm) throw new WakefdError("ECONNREFUSED", "the guest has ended, and its network with it");
    return checked(
      this.host.call((kernel) => kernel.open_socket(this.#realm, family)),
      "opening a socket",
    );
  }

  end(): void {
    this.#realm = 0;
    for (const listener of this.onEnd) listener();
  }
}
