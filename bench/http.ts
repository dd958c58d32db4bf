import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Server } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { type Figures, quantile, sleep } from "./figures.js";
import { buildGuest, pathOf } from "./modules.js";

const ROUNDS = 5;
const BODY = "wakefd\n".repeat(150);
const LOOPBACK = "127.0.0.1";

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, LOOPBACK), "listening");
  return (server.address() as AddressInfo).port;
}

async function requestsPerSecond(port: number): Promise<number> {
  const { stdout } = await promisify(execFile)("wrk", ["-t1", "-c64", "-d2s", `http://${LOOPBACK}:${port}/page.txt`]);
  if (/Socket errors|Non-2xx/.test(stdout)) throw new Error(`wrk saw errors:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}

/** The bytes of one response, once the server is up. */
async function responseOf(port: number): Promise<Buffer> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const socket = connect(port, LOOPBACK).end("GET /page.txt HTTP/1.1\r\nHost: localhost\r\n\r\n");
    const response = Buffer.concat(await socket.toArray().catch(() => []));
    if (response.toString().endsWith(BODY)) return response;
    await sleep(100);
  }
  throw new Error("the example server did not answer");
}

/** The example server against a bare `node:net` server that sends the same bytes, in turn. Empty without wrk. */
export async function measureHttp(folder: string): Promise<Figures> {
  if (spawnSync("wrk", ["--version"]).error) return {};
  const server = join(folder, "server.wasm");
  writeFileSync(server, await buildGuest("../examples/http-server.c"));
  writeFileSync(join(folder, "page.txt"), BODY);
  const placeholder = createServer();
  const port = await listen(placeholder);
  await once(placeholder.close(), "close");

  const args = ["run", "--publish", `${port}:8080`, "--dir", `${folder}::/www`, server, "/www"];
  const guest = spawn(process.execPath, [pathOf("../dist/cli.js"), ...args], { stdio: "ignore" });
  const bare = createServer({ noDelay: true });
  try {
    const response = await responseOf(port);
    bare.on("connection", (socket) => socket.on("data", () => socket.write(response)).on("error", () => {}));
    const barePort = await listen(bare);
    const rounds: number[][] = [];
    while (rounds.length < ROUNDS) rounds.push([await requestsPerSecond(port), await requestsPerSecond(barePort)]);
    const median = (column: number): number =>
      quantile(
        rounds.map((round) => round[column]),
        0.5,
      );
    return { http: median(0), bare_http: median(1) };
  } finally {
    guest.kill("SIGKILL");
    bare.close();
  }
}
