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

/** Every server takes a body of known length, and not every one takes chunks. */
async function wholeBody(request: Request): Promise<Uint8Array> {
  // Not every browser shows a request's body as a stream.
  const stream = request.body?.pipeThrough(new TransformStream(), { signal: request.signal });
  return new Uint8Array(await (stream ? new Response(stream) : request).arrayBuffer());
}

/** Sends one request on a connection of its own, to the host and port of its URL. */
export async function fetchFromGuest(
  connect: (address: SocketAddress, signal: AbortSignal) => Promise<Connection>,
  request: Request,
): Promise<Response> {
  const { signal } = request;
  const url = new URL(request.url);
  if (url.protocol !== "http:") throw new WakefdError("EINVAL", `a guest is reached over http:, not ${url.protocol}`);
  let connection: Connection | undefined;
  const done = (): void => {
    underWay.delete(request);
    connection?.close();
  };
  underWay.add(request);
  try {
    const body = await wholeBody(request);
    signal.throwIfAborted();
    connection = await connect({ host: url.hostname.replace(/[[\]]/g, ""), port: Number(url.port || 80) }, signal);
    signal.throwIfAborted();
    signal.addEventListener("abort", done);

    // A server may answer and close before it has read everything. If it does not answer, reading reports that.
    const writer = connection.writable.getWriter();
    for (const bytes of [encodeHead(request, url, body.length), body]) writer.write(bytes).catch(() => {});

    return await readResponse(connection.readable, request, done);
  } catch (error) {
    done();
    // An abort closes the connection, which to the parser looks like the server's doing.
    signal.throwIfAborted();
    throw error;
  }
}
