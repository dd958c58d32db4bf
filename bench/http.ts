import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { type Figures, quantile } from "./figures.js";
import { buildGuest, pathOf } from "./modules.js";

const WARM_UP_ROUNDS = 2;
const ROUNDS = 7;
const BODY = "wakefd\n".repeat(150);
const LOOPBACK = "127.0.0.1";
/** The unit of the times in /proc/PID/stat. */
const NANOSECONDS_A_TICK = 1e7;

/** It parses nothing: each read is answered with the bytes of its argument. */
const BARE_SERVER = `
  const response = Buffer.from(process.argv[1]);
  const server = net.createServer({ noDelay: true }, (socket) => {
    socket.on("data", () => socket.write(response)).on("error", () => {});
  });
  server.listen(0, "${LOOPBACK}", () => console.log("port " + server.address().port));`;

interface Round {
  readonly rate: number;
  /** The server's processor time for one request. */
  readonly cost: number;
}

/** The number at the end of the first line. */
async function portFrom(output: Readable): Promise<number> {
  for await (const line of createInterface(output)) {
    if (/\d$/.test(line)) return Number(/\d+$/.exec(line));
    throw new Error(`a server did not start: ${line}`);
  }
  throw new Error("a server ended before it listened");
}

function processorTime({ pid }: ChildProcess): number {
  const path = `/proc/${pid}/stat`;
  if (!existsSync(path)) return Number.NaN;
  const [user, system] = readFileSync(path, "utf8").replace(/.*\) /, "").split(" ").slice(11, 13).map(Number);
  return (user + system) * NANOSECONDS_A_TICK;
}

function load(server: ChildProcess, port: number): Round {
  const before = processorTime(server);
  const output = execFileSync("wrk", ["-t1", "-c64", "-d2s", `http://${LOOPBACK}:${port}/page.txt`]).toString();
  if (/Socket errors|Non-2xx/.test(output)) throw new Error(`wrk saw errors:\n${output}`);
  return {
    rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(output)?.[1]),
    cost: (processorTime(server) - before) / Number(/(\d+) requests in/.exec(output)?.[1]),
  };
}

async function responseOf(port: number): Promise<string> {
  const socket = connect(port, LOOPBACK).end("GET /page.txt HTTP/1.1\r\nHost: localhost\r\n\r\n");
  const response = Buffer.concat(await socket.toArray()).toString();
  if (!response.endsWith(BODY)) throw new Error(`the example server answered:\n${response}`);
  return response;
}

/** The example server against a bare `node:net` server that sends the same bytes, in turn. Empty without wrk. */
export async function measureHttp(folder: string): Promise<Figures> {
  if (spawnSync("wrk", ["--version"]).error) return {};
  const server = join(folder, "server.wasm");
  writeFileSync(server, await buildGuest("../examples/http-server.c"));
  writeFileSync(join(folder, "page.txt"), BODY);

  const args = ["run", "--publish", "0:8080", "--dir", `${folder}::/www`, server, "/www"];
  const guest = spawn(process.execPath, [pathOf("../dist/cli.js"), ...args]);
  const started = [guest];
  try {
    const [port] = await Promise.all([portFrom(guest.stderr), portFrom(guest.stdout)]);
    const bare = spawn(process.execPath, ["-e", BARE_SERVER, await responseOf(port)]);
    started.push(bare);
    const barePort = await portFrom(bare.stdout);
    const rounds = Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, () => [load(guest, port), load(bare, barePort)]);
    const median = (column: number, figure: keyof Round): number => {
      const values = rounds.slice(WARM_UP_ROUNDS).map((round) => round[column][figure]);
      return quantile(values, 0.5);
    };
    return {
      http: median(0, "rate"),
      bare_http: median(1, "rate"),
      http_cost: median(0, "cost"),
      bare_http_cost: median(1, "cost"),
    };
  } finally {
    for (const child of started) child.kill("SIGKILL");
  }
}
