import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { fetchFromGuest } from "../../host/net/fetch.js";

/** Fetches from a server that sends `response` a byte at a time. It then ends, unless `hangs`. */
function exchange(response: string, init?: RequestInit, hangs = false) {
  const server = { address: undefined as unknown, request: "", isClosed: false };
  const readable = new ReadableStream({
    start(controller) {
      for (const byte of Buffer.from(response, "latin1")) controller.enqueue(Uint8Array.of(byte));
      if (!hangs) controller.close();
    },
  });
  const writable = new WritableStream({
    write(chunk) {
      server.request += Buffer.from(chunk).toString("latin1");
    },
  });
  const close = () => {
    server.isClosed = true;
  };
  const connect = async (address: unknown) => {
    server.address = address;
    return { readable, writable, close };
  };
  return { server, response: fetchFromGuest(connect, new Request("http://[::1]:81/a?b#c", init)) };
}

test("sends the request with its length", async () => {
  const init = { method: "PUT", body: Uint8Array.of(104, 105), headers: { "X-Name": "é" } };
  const { server, response } = exchange("HTTP/1.1 204 Done\r\nX-Name: é\r\n\r\n", init);
  const { status, statusText, headers, body } = await response;
  expect([status, statusText, headers.get("x-name"), body]).toEqual([204, "Done", "é", null]);
  expect(server).toEqual({
    address: { host: "::1", port: 81 },
    request: "PUT /a?b HTTP/1.1\r\nHost: [::1]:81\r\nx-name: é\r\nContent-Length: 2\r\nConnection: close\r\n\r\nhi",
    isClosed: true,
  });
});

test.each([
  ["a length", "HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nhello, and more"],
  ["chunks", "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2;x=y\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n"],
  ["a length that is sent twice", "HTTP/1.1 200 OK\r\nContent-Length: 5\r\nContent-Length: 5\r\n\r\nhello, and more"],
  ["a folded header", "HTTP/1.1 200 OK\r\nContent-Length:\r\n\t 5\r\n\r\nhello, and more"],
  ["padded sizes", "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n0000000000000005\r\nhello\r\n0\r\n\r\n"],
  ["an unknown coding", "HTTP/1.1 200 OK\r\nTransfer-Encoding: unchunked\r\n\r\nhello"],
  ["the end of the connection", "HTTP/1.0 200\n\nhello"],
  ["an interim response", "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n\r\nhello"],
])("reads a body with %s", async (_, text) => {
  const { server, response } = exchange(text);
  expect(await (await response).text()).toBe("hello");
  expect(server.isClosed).toBe(true);
});

test.each([
  ["", "ended early"],
  ["SSH-2.0\r\n", "does not start with a status line"],
  ["HTTP/1.1 200 OK\r\nno colon\r\n\r\n", "has a bad header"],
  ["HTTP/1.1 200 OK\r\nContent-Length: -1\r\n\r\n", "has a bad Content-Length"],
  ["HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 11\r\n\r\n", "has a bad Content-Length"],
  ["HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nshort", "ended early"],
  ["HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n", "has a bad chunk size"],
])("refuses %j", async (text, message) => {
  const { server, response } = exchange(text);
  await expect(response.then((head) => head.text())).rejects.toThrow(message);
  expect(server.isClosed).toBe(true);
});

test("streams the body, until the signal aborts", async () => {
  const controller = new AbortController();
  const { server, response } = exchange("HTTP/1.1 200 OK\r\n\r\nx", { signal: controller.signal }, true);
  const reader = ((await response).body as ReadableStream).getReader();
  expect((await reader.read()).value).toEqual(Uint8Array.of(120));
  controller.abort();
  await expect(reader.read()).rejects.toMatchObject({ name: "AbortError" });
  expect(server.isClosed).toBe(true);
});

test("an abort closes the connection while nobody reads, and drops what was read ahead", async () => {
  const controller = new AbortController();
  const { server, response } = exchange("HTTP/1.1 200 OK\r\n\r\nxyz", { signal: controller.signal }, true);
  const reader = ((await response).body as ReadableStream).getReader();
  await new Promise((resolve) => setTimeout(resolve));
  controller.abort();
  expect(server.isClosed).toBe(true);
  await expect(reader.read()).rejects.toMatchObject({ name: "AbortError" });
});

test("an abort cancels a request's body that has not ended", async () => {
  const controller = new AbortController();
  const cancel = vi.fn();
  const init = { method: "POST", body: new ReadableStream({ cancel }), duplex: "half", signal: controller.signal };
  const { server, response } = exchange("", init);
  controller.abort("enough");
  await expect(response).rejects.toBe("enough");
  expect(cancel).toHaveBeenCalledWith("enough");
  expect(server.address).toBeUndefined();
});

test("a response that is dropped unread gives up its connection, but not while its body is held", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const begin = async () => {
    const { server, response } = exchange("HTTP/1.1 200 OK\r\n\r\nxyz", undefined, true);
    return { server, reader: ((await response).body as ReadableStream).getReader() };
  };
  const held = await begin();
  const dropped = await begin().then(({ server }) => server);
  await vi.waitFor(() => {
    collect();
    expect(dropped.isClosed).toBe(true);
  });
  expect(held.server.isClosed).toBe(false);
  await held.reader.cancel();
});
