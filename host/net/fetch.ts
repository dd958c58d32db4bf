import { WakefdError } from "../errors.js";
import { readResponse } from "./http-response.js";
import type { Connection, SocketAddress } from "./types.js";

/** Headers that describe how this client frames the request, and so are not the caller's to set. */
const FRAMING_HEADERS = ["connection", "content-length", "transfer-encoding"];

/** A Request's signal follows its caller's only while the Request is reachable. */
const underWay = new Set<Request>();

function encodeHead(request: Request, url: URL, bodyLength: number): Uint8Array {
  const lines = [`${request.method} ${url.pathname}${url.search} HTTP/1.1`];
  if (!request.headers.has("host")) lines.push(`Host: ${url.host}`);
  request.headers.forEach((value, name) => {
    if (!FRAMING_HEADERS.includes(name)) lines.push(`${name}: ${value}`);
  });
  if (bodyLength || /^(POST|PUT|PATCH)$/.test(request.method)) lines.push(`Content-Length: ${bodyLength}`);
  lines.push("Connection: close", "", "");
  return Uint8Array.from(lines.join("\r\n"), (character) => character.charCodeAt(0));
}

/** Sends one request on a connection of its own, to the host and port of its URL. */
export async function fetchFromGuest(
  connect: (address: SocketAddress) => Promise<Connection>,
  request: Request,
): Promise<Response> {
  const { signal } = request;
  const url = new URL(request.url);
  if (url.protocol !== "http:") throw new WakefdError("EINVAL", `a guest is reached over http:, not ${url.protocol}`);
  // Every server takes a body of known length, and not every one takes chunks.
  const body = new Uint8Array(await request.arrayBuffer());
  signal.throwIfAborted();
  const connection = await connect({ host: url.hostname.replace(/[[\]]/g, ""), port: Number(url.port || 80) });

  // A server may answer and close before it has read everything. If it does not answer, reading reports that.
  const writer = connection.writable.getWriter();
  for (const bytes of [encodeHead(request, url, body.length), body]) writer.write(bytes).catch(() => {});

  const source = connection.readable.pipeThrough(new TransformStream(), { signal });
  const done = (): void => {
    underWay.delete(request);
    connection.close();
  };
  underWay.add(request);
  try {
    return await readResponse(source, request.method, done);
  } catch (error) {
    done();
    throw error;
  }
}
