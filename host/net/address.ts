import { WakefdError } from "../errors.js";
import type { SocketAddress } from "./types.js";

const AF_UNIX = 1;
const AF_INET = 2;
const AF_INET6 = 10;
const MAX_PATH_BYTES = 108;

/** An address as the kernel takes it. */
export interface EncodedAddress {
  readonly family: number;
  readonly bytes: Uint8Array;
  /** For messages. */
  readonly text: string;
}

function invalid(message: string): WakefdError {
  return new WakefdError("EINVAL", message);
}

function parseV4(host: string): number[] | undefined {
  const parts = /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)$/.exec(host)?.slice(1).map(Number);
  return parts?.every((part) => part < 256) ? parts : undefined;
}

function parseV6(host: string): number[] | undefined {
  let canonical: string;
  try {
    canonical = new URL(`http://[${host.replace(/[^\da-f:.]/gi, "x")}]`).hostname.slice(1, -1);
  } catch {
    return undefined;
  }
  const [head = [], tail = []] = canonical.split("::").map((half) => half.match(/\w+/g) ?? []);
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return groups.map((group) => Number.parseInt(group, 16)).flatMap((group) => [group >> 8, group & 0xff]);
}

export function formatAddress(host: string, port: number): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

function encodeAddress(address: SocketAddress): EncodedAddress {
  if (typeof address !== "object" || address === null) return encodeAddress({ port: address });
  if ("path" in address) {
    const path = new TextEncoder().encode(address.path);
    if (path[0] !== 0) throw invalid(`the host reaches only abstract names, which start with "\\0": ${address.path}`);
    if (path.length > MAX_PATH_BYTES) throw invalid(`a socket's name takes at most ${MAX_PATH_BYTES} bytes`);
    return { family: AF_UNIX, bytes: Uint8Array.of(AF_UNIX, 0, ...path), text: address.path.replace("\0", "@") };
  }
  const { host = "localhost", port } = address;
  if (!Number.isInteger(port) || port < 0 || port > 65535) throw invalid(`a port is 0 to 65535, not ${port}`);
  const text = formatAddress(host, port);
  const v4 = parseV4(host === "localhost" ? "127.0.0.1" : host);
  const v6 = parseV6(host);
  if (!v4 && !v6) throw invalid(`a guest has no DNS: "${host}" must be an IP address or "localhost"`);
  const family = v4 ? AF_INET : AF_INET6;
  const bytes = new Uint8Array(v4 ? 16 : 28);
  bytes.set([family, 0, port >> 8, port & 0xff]);
  bytes.set(v4 ?? v6 ?? [], v4 ? 4 : 8);
  return { family, bytes, text };
}

/** The addresses that it stands for: `localhost` is 127.0.0.1 and then ::1. */
export function resolveAddress(address: SocketAddress): EncodedAddress[] {
  const first = encodeAddress(address);
  if (!first.text.startsWith("localhost:")) return [first];
  return [first, { ...encodeAddress({ host: "::1", port: portOf(first.bytes) }), text: first.text }];
}

/** Of a `sockaddr`; 0 for AF_UNIX. */
export function portOf(sockaddr: Uint8Array): number {
  return sockaddr[0] === AF_UNIX ? 0 : (sockaddr[2] << 8) | sockaddr[3];
}
