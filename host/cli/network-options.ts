import { WakefdError } from "../errors.js";
import { formatAddress } from "../net/address.js";
import { Bridges } from "../node/bridges.js";
import type { RealmNetwork } from "../runtime/realm-network.js";
import type { RunOptions } from "./run-options.js";

const PUBLISH = /^(?:(?:\[(?<v6>[^\]]+)\]|(?<host>[^:]+)):)?(?<port>\d+):(?<guestPort>[1-9]\d*)$/;
const ALLOW_CONNECT = /^(?:\[(?<v6>[^\]]+)\]|(?<host>[^:]+)):(?<port>[1-9]\d*)$/;

function parse(text: string, pattern: RegExp, usage: string): { host: string; port: number; guestPort: number } {
  const { v6, host = "127.0.0.1", port, guestPort = 0 } = pattern.exec(text)?.groups ?? {};
  if (!(Math.max(Number(port), Number(guestPort)) <= 65535)) {
    throw new WakefdError("EINVAL", `${usage} with ports up to 65535, not ${text}`);
  }
  return { host: v6 ?? host, port: Number(port), guestPort: Number(guestPort) };
}

/** Carries out `--publish` and `--allow-connect`, before the guest starts. */
export async function openBridges(network: RealmNetwork, options: RunOptions): Promise<Bridges> {
  const bridges = new Bridges(network);
  for (const text of new Set(options["allow-connect"])) {
    const { host, port } = parse(text, ALLOW_CONNECT, "--allow-connect needs HOST:PORT");
    bridges.allowConnect({ host, port });
  }
  for (const text of options.publish ?? []) {
    const { host, port, guestPort } = parse(text, PUBLISH, "--publish needs [ADDR:]HOSTPORT:GUESTPORT");
    const chosen = await bridges.publish({ host, port }, guestPort);
    if (port === 0) console.error(`wakefd: guest port ${guestPort} is published on ${formatAddress(host, chosen)}`);
  }
  return bridges;
}
