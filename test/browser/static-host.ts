import { once } from "node:events";
import { createReadStream, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** A folder, or a function of the rest of the path. */
export type Route = string | ((rest: string, request: IncomingMessage) => Promise<Uint8Array | string>);

export interface StaticHost {
  /** With no final slash. */
  readonly origin: string;
  close(): void;
}

/** Serves on loopback, with no header but the type: no COOP and no COEP. The first route whose prefix fits wins. */
export async function serve(routes: Record<string, Route>): Promise<StaticHost> {
  async function answer(request: IncomingMessage, response: ServerResponse) {
    const path = new URL(request.url ?? "", "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    const [prefix, route] = Object.entries(routes).find(([start]) => path.startsWith(start)) ?? [];
    if (!prefix || !route) throw new Error(`nothing is served at ${path}`);
    const rest = path.slice(prefix.length);
    response.setHeader("Content-Type", TYPES[extname(path)] ?? "application/octet-stream");
    if (typeof route !== "string") return void response.end(await route(rest, request));
    if (!statSync(join(route, rest)).isFile()) throw new Error(`${path} is not a file`);
    createReadStream(join(route, rest)).pipe(response);
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error) => response.writeHead(404).end(String(error)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
