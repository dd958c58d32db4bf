import { buffer, text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { type Connection, createFileSystem, type SpawnOptions } from "../../host/public.js";
import { testKernel } from "../support/kernel.js";
import { compile } from "../support/compile.js";
import { lineReader, pattern, peer, serverSource } from "./support.js";

async function start(command: string, options?: SpawnOptions) {
  const kernel = await testKernel();
  const child = await kernel.spawn(peer, { args: ["peer", ...command.split(" ")], ...options });
  const nextLine = lineReader(child.stdout);
  if (command.startsWith("listen")) expect(await nextLine()).toBe("ready");
  return { kernel, child, nextLine };
}

async function expectEcho({ readable, writable }: Connection, length: number) {
  const writer = writable.getWriter();
  const [echoed] = await Promise.all([buffer(readable), writer.write(pattern(length)), writer.close()]);
  expect(echoed.equals(Buffer.concat([pattern(length), Buffer.from("bye")]))).toBe(true);
}

describe("connect", () => {
  test.each([
    ["127.0.0.1", 80],
    ["::1", 80],
    ["0.0.0.0", { host: "127.0.0.9", port: 80 }],
    ["@name", { path: "\0name" }],
  ])("carries data both ways and a half-close to a guest on %s", async (host, address) => {
    const { child, nextLine } = await start(`listen ${host} 80 echo`);
    await expectEcho(await child.connect(address), 3_000_000);
    expect(await nextLine()).toBe("echo: 3000000");
    await child.finished;
  });

  test("holds back a guest whose data is not read, and keeps the data past its exit", async () => {
    const { child, nextLine } = await start("listen 127.0.0.1 80 flood");
    const connection = await child.connect(80);
    expect(await nextLine()).toBe("flood: 262144");
    await child.finished;
    expect((await buffer(connection.readable)).equals(pattern(262144))).toBe(true);
    await expect(connection.writable.getWriter().write(pattern(1))).rejects.toMatchObject({ code: "EPIPE" });
  });

  test("resets when a write that is held up is aborted", async () => {
    const { child, nextLine } = await start("listen 127.0.0.1 80 wait");
    const writer = (await child.connect(80)).writable.getWriter();
    const written = writer.write(pattern(1_000_000)).catch((error) => error.code);
    await new Promise(setImmediate);
    await writer.abort();
    expect(await written).toBe("ECONNRESET");
    await child.stdin.close();
    expect(await nextLine()).toBe("read: Connection reset by peer");
    await child.finished;
  });

  test("reports the guest's reset to the writer and to the reader", async () => {
    const { child } = await start("listen 127.0.0.1 80 reset");
    const { readable, writable } = await child.connect(80);
    await expect(writable.getWriter().write(pattern(1_000_000))).rejects.toMatchObject({ code: "ECONNRESET" });
    await expect(text(readable)).rejects.toMatchObject({ code: "ECONNRESET" });
    await child.finished;
  });

  test("names what is wrong with an address", async () => {
    const { child } = await start("listen 127.0.0.1 80 echo");
    await expect(child.connect(81)).rejects.toThrow("connecting to localhost:81 in the guest's network: ECONNREFUSED");
    await expect(child.connect(65536)).rejects.toThrow("a port is 0 to 65535");
    await expect(child.connect({ host: "no-such-host", port: 80 })).rejects.toThrow("must be an IP address");
    await expect(child.connect({ path: "/tmp/socket" })).rejects.toThrow("only abstract names");
    await expect(child.listen({ address: 80, accept() {} })).rejects.toMatchObject({ code: "EADDRINUSE" });
    child.kill();
    await child.finished;
    await expect(child.connect(80)).rejects.toThrow("the guest has ended");
  });

  test("fails what is waiting when the kernel is disposed of", async () => {
    const { kernel, child } = await start("listen 127.0.0.1 80 wait");
    const written = (await child.connect(80)).writable.getWriter().write(pattern(1_000_000));
    await new Promise(setImmediate);
    kernel.dispose();
    await expect(written).rejects.toMatchObject({ code: "ECONNRESET" });
  });
});

describe("listen", () => {
  test.each([
    ["127.0.0.1", 7],
    ["::1", 7],
    ["127.0.0.7", { host: "127.0.0.7", port: 7 }],
    ["@name", { path: "\0name" }],
  ])("is in place on %s before the guest starts", async (host, address) => {
    let exchange: Promise<void> | undefined;
    const accept = (connection: Connection) => {
      exchange = expectEcho(connection, 500_000);
    };
    const { child, nextLine } = await start(`connect ${host} 7 echo`, { listen: [{ address, accept }] });
    expect(await nextLine()).toBe("echo: 500000");
    await exchange;
    await child.finished;
  });

  test("picks a port, and frees it on close", async () => {
    const { child } = await start("listen 127.0.0.1 80 echo");
    const listener = await child.listen({ address: 0, accept: (connection) => connection.close() });
    const connection = await child.connect(listener.port);
    expect(await text(connection.readable)).toBe("");
    connection.close();
    listener.close();
    await expect(child.connect(listener.port)).rejects.toMatchObject({ code: "ECONNREFUSED" });
    child.kill();
    await child.finished;
  });
});

test("each spawned program has a network of its own", async () => {
  const { kernel, child } = await start("listen 127.0.0.1 80 echo");
  const other = await kernel.spawn(peer, { args: ["peer", "connect", "127.0.0.1", "80", "echo"] });
  expect(await text(other.stdout)).toBe("connect: Connection refused\n");
  child.kill();
  await Promise.all([child.finished, other.finished]);
});

test("fetch gives up, on its signal, a connection that waits for room in the backlog", async () => {
  const { child } = await start("listen 127.0.0.1 80 wait");
  // One is accepted, and two fill the backlog.
  const earlier = [await child.connect(80), await child.connect(80), await child.connect(80)];
  const response = child.fetch("http://127.0.0.1/", { signal: AbortSignal.timeout(20) });
  await expect(response).rejects.toMatchObject({ name: "TimeoutError" });
  for (const connection of earlier) connection.close();
  child.kill();
  await child.finished;
});

test("fetch takes a Request to the example server, and streams its Response", async () => {
  const fileSystem = await createFileSystem({ files: { "/www/big": pattern(3_000_000) } });
  const kernel = await testKernel();
  const child = await kernel.spawn(await compile(serverSource), { args: ["server", "/www"], fileSystem });
  await lineReader(child.stdout)();

  const response = await child.fetch(new Request("http://localhost:8080/big"));
  expect([response.status, response.headers.get("content-length")]).toEqual([200, "3000000"]);
  expect(Buffer.from(await response.arrayBuffer()).equals(pattern(3_000_000))).toBe(true);
  expect((await child.fetch("http://localhost:8080/none")).status).toBe(404);

  // The head arrives while the server still holds most of the body.
  const unread = await child.fetch("http://localhost:8080/big");
  child.kill("SIGKILL");
  await child.finished;
  await expect(unread.arrayBuffer()).rejects.toThrow("the guest's HTTP response ended early");
});
