import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { lineReader, pattern, peerSource, serverSource } from "./support.js";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

function run(...args: string[]) {
  const child = spawn(process.execPath, [CLI, "run", ...args]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const exited = once(child, "exit").then(([code]) => code);
  return { child, exited, nextLine: lineReader(child.stdout) };
}

/** Runs a guest that listens on port 80, once it has said so. */
async function publish(...args: string[]) {
  const guest = run("--publish", "0:80", ...args);
  const nextError = lineReader(guest.child.stderr);
  let port: string | undefined;
  while (!port) port = /published on 127\.0\.0\.1:(\d+)$/.exec(await nextError())?.[1];
  await guest.nextLine();
  const dial = () => connect({ host: "127.0.0.1", port: Number(port), allowHalfOpen: true });
  return { ...guest, port, dial };
}

const publishPeer = (action: string) => publish(peerSource, "listen", "127.0.0.1", "80", action);

async function realServer() {
  const server = createServer({ allowHalfOpen: true });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const connection = once(server, "connection").then(([socket]) => socket as Socket);
  return { server, connection, port: String((server.address() as AddressInfo).port) };
}

async function expectEcho(socket: Socket) {
  const echoed = await buffer(socket.end(pattern(8_000_000)));
  expect(echoed.equals(Buffer.concat([pattern(8_000_000), Buffer.from("bye")]))).toBe(true);
}

describe("--publish", () => {
  test("carries data both ways and a half-close", async () => {
    const guest = await publishPeer("echo");
    await expectEcho(guest.dial());
    expect(await guest.exited).toBe(0);
  });

  test("holds the guest back for a slow client, and delivers the rest after it exits", async () => {
    const guest = await publishPeer("flood");
    const client = guest.dial();
    const sent = Number((await guest.nextLine()).split(" ")[1]);
    expect(sent).toBeLessThan(1 << 27);
    expect((await buffer(client)).equals(pattern(sent))).toBe(true);
    expect(await guest.exited).toBe(0);
  });

  test("holds a client back for a slow guest", async () => {
    const guest = await publishPeer("wait");
    const client = guest.dial().end(pattern(1 << 26));
    await new Promise((resolve) => setTimeout(resolve, 300));
    expect(client.writableFinished).toBe(false);
    guest.child.stdin.end();
    expect(await guest.nextLine()).toBe(`wait: ${1 << 26}`);
  });

  test("passes on the guest's reset", async () => {
    const client = (await publishPeer("reset")).dial();
    client.write("x");
    await expect(text(client)).rejects.toMatchObject({ code: "ECONNRESET" });
  });

  test("passes on the client's reset", async () => {
    const guest = await publishPeer("echo");
    const client = guest.dial();
    client.write("x");
    await once(client, "data");
    client.resetAndDestroy();
    expect(await guest.nextLine()).toBe("read: Connection reset by peer");
  });

  test("says in one line that a port is in use", async () => {
    const { port } = await realServer();
    const { child, exited } = run("--publish", "0:81", "--publish", `${port}:80`, peerSource);
    expect(await text(child.stderr)).toMatch(`\nwakefd: cannot publish on 127.0.0.1:${port}: the port is in use\n`);
    expect(await exited).toBe(1);
  });

  test("refuses a bad value", async () => {
    const { child } = run("--publish", "70000:80", peerSource);
    expect(await text(child.stderr)).toMatch("--publish needs [ADDR:]HOSTPORT:GUESTPORT");
  });
});

describe("--allow-connect", () => {
  test("is needed to reach the machine's loopback", async () => {
    const [granted, other] = [await realServer(), await realServer()];
    for (const grant of [[], ["--allow-connect", `127.0.0.1:${granted.port}`]]) {
      const guest = run(...grant, peerSource, "connect", "127.0.0.1", other.port, "echo");
      expect(await guest.nextLine()).toBe("connect: Connection refused");
    }
    expect(await Promise.race([other.connection, "untouched"])).toBe("untouched");
  });

  test("carries data both ways and a half-close", async () => {
    const { port, connection } = await realServer();
    // Saying it twice does no harm.
    const grant = ["--allow-connect", `127.0.0.1:${port}`];
    const guest = run(...grant, ...grant, peerSource, "connect", "127.0.0.1", port, "echo");
    await expectEcho(await connection);
    expect(await guest.exited).toBe(0);
  });

  test("fails the guest's connect with the real error", async () => {
    // The local end of a connection holds a port on which nothing listens.
    const holder = connect(Number((await realServer()).port), "127.0.0.1");
    onTestFinished(() => void holder.destroy());
    await once(holder, "connect");
    const port = String(holder.localPort);
    const guest = run("--allow-connect", `127.0.0.1:${port}`, peerSource, "connect", "127.0.0.1", port, "echo");
    expect(await guest.nextLine()).toBe("connect: Connection refused");
  });
});

test("the example server sends files, drops an idle client and stops at a signal", async () => {
  const folder = await mkdtemp(join(tmpdir(), "wakefd-www-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, "big file"), pattern(10_000_000));
  await writeFile(join(folder, "index.html"), "home");
  const guest = await publish("--dir", `${folder}::/www`, serverSource, "-p", "80", "-t", "1", "/www");
  const idle = text(guest.dial());

  const response = await fetch(`http://127.0.0.1:${guest.port}/big%20file`);
  expect(Buffer.from(await response.arrayBuffer()).equals(pattern(10_000_000))).toBe(true);
  const pipelined = ["GET /", "HEAD /", "GET /none", "GET /%2e%2e/x"].map((start) => `${start} HTTP/1.1\r\n\r\n`);
  const answers = await text(guest.dial().end(pipelined.join("")));
  expect(answers.match(/(?<=HTTP\/1.1 )\d+|home/g)).toEqual(["200", "home", "200", "404", "400"]);

  expect(await idle).toBe("");
  guest.child.kill("SIGTERM");
  expect(await guest.nextLine()).toBe("stopped by SIGTERM");
  expect(await guest.exited).toBe(0);
});

test("the example server keeps apart the pipelined requests of clients that outrun it", async () => {
  const folder = await mkdtemp(join(tmpdir(), "wakefd-www-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const names = ["a", "bb", "ccc", "dddd"];
  for (const name of names) await writeFile(join(folder, name), `<${name}>`.repeat(1000));
  const guest = await publish("--dir", `${folder}::/www`, serverSource, "-p", "80", "/www");
  const exchange = async (name: string) => {
    const request = `GET /${name} HTTP/1.1\r\nPadding: ${name.repeat(900)}\r\n\r\n`;
    const head = `HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\nContent-Length: ${name.length + 2}000`;
    const answers = await text(guest.dial().end(request.repeat(1000)));
    return answers === `${head}\r\n\r\n${`<${name}>`.repeat(1000)}`.repeat(1000);
  };
  expect(await Promise.all(names.map(exchange))).toEqual(names.map(() => true));
});
