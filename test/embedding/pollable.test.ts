import { once } from "node:events";
import { expect, test, vi } from "vitest";
import { fromMessagePort, fromStreams, fromWebSocket } from "../../host/embed/pollable.js";
import { testKernel } from "../support/kernel.js";
import { command, decode } from "./guest.js";

async function shoutOn(kernel, descriptor) {
  using handed = descriptor;
  return await kernel.spawn(await command("shout.c"), { descriptors: { 3: handed } });
}

test("a guest polls a pair of streams", async () => {
  const kernel = await testKernel();
  const output = new TransformStream();
  const readable = new Response("from the host").body;
  const child = await shoutOn(kernel, fromStreams(kernel, { readable, writable: output.writable }));
  expect(await new Response(output.readable).text()).toBe("FROM THE HOST");
  expect((await child.exited).code).toBe(0);
});

test("a source is pulled no faster than it is read, and cancelled on close", async () => {
  const kernel = await testKernel();
  let pulled = 0;
  const cancel = vi.fn();
  const readable = new ReadableStream({ pull: (queue) => queue.enqueue(new Uint8Array(65536).fill(++pulled)), cancel });
  const descriptor = fromStreams(kernel, { readable });
  expect((await descriptor.read())[0]).toBe(1);
  await new Promise((resolve) => setTimeout(resolve, 10));
  expect(pulled).toBeLessThan(20);
  descriptor.close();
  await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
});

test("a guest exchanges messages with a port, and ends when it closes", async () => {
  const kernel = await testKernel();
  const { port1, port2 } = new MessageChannel();
  const child = await shoutOn(kernel, fromMessagePort(kernel, port1, { text: true }));
  const replies = [];
  port2.onmessage = ({ data }) => replies.push(data) === 2 && port2.close();
  port2.postMessage("one");
  port2.postMessage(new TextEncoder().encode("two"));
  expect((await child.exited).code).toBe(0);
  expect(replies).toEqual(["ONE", "TWO"]);
});

test("closing the descriptor sends what was written, then closes the port", async () => {
  const { port1, port2 } = new MessageChannel();
  const descriptor = fromMessagePort(await testKernel(), port1);
  const events = Promise.all([once(port2, "message"), once(port2, "close")]);
  await descriptor.write("last words");
  descriptor.close();
  expect(decode((await events)[0][0])).toBe("last words");
});

test.each([
  ["EINVAL", [{ not: "bytes" }]],
  ["EMSGSIZE", [new Uint8Array(1 << 20)]],
  ["ENOBUFS", Array(40).fill(new Uint8Array(65536))],
])("a port is cut off with %s", async (code, messages) => {
  const { port1, port2 } = new MessageChannel();
  const onError = vi.fn();
  using descriptor = fromMessagePort(await testKernel(), port1, { onError, maxBufferedBytes: 1 << 20 });
  for (const message of messages) port2.postMessage(message);
  port2.start();
  await once(port2, "close");
  while (await descriptor.read());
  expect(onError.mock.calls).toMatchObject([[{ code }]]);
});

/** Node 20 has no WebSocket. This has the states and events of one, and keeps what it is given to send. */
class RecordingSocket extends EventTarget {
  CONNECTING = 0;
  OPEN = 1;
  CLOSED = 3;
  readyState = 0;
  bufferedAmount = 0;
  sent = [];

  become(state, event) {
    this.readyState = state;
    this.dispatchEvent(new Event(event));
  }

  send(message) {
    if (this.readyState !== this.OPEN) throw new DOMException("not open", "InvalidStateError");
    this.sent.push(message);
  }

  close() {
    this.become(this.CLOSED, "close");
  }
}

test("a WebSocket is written to only when it is open and has room, and its close is the end", async () => {
  const socket = new RecordingSocket();
  const onError = vi.fn();
  using descriptor = fromWebSocket(await testKernel(), socket, { text: true, onError });
  await descriptor.write("early");
  await new Promise((resolve) => setTimeout(resolve, 5));
  socket.bufferedAmount = 2 ** 30;
  socket.become(socket.OPEN, "open");
  socket.dispatchEvent(new MessageEvent("message", { data: new TextEncoder().encode("hello").buffer }));
  expect([decode(await descriptor.read()), socket.sent]).toEqual(["hello", []]);
  socket.bufferedAmount = 0;
  await vi.waitFor(() => expect(socket.sent).toEqual(["early"]));
  socket.close();
  expect([await descriptor.read(), onError.mock.calls]).toEqual([null, []]);
});

test("a WebSocket that fails cuts the descriptor off", async () => {
  const socket = new RecordingSocket();
  const onError = vi.fn();
  using descriptor = fromWebSocket(await testKernel(), socket, { onError });
  socket.become(socket.CLOSED, "error");
  expect([await descriptor.read(), onError.mock.calls]).toMatchObject([null, [[{ code: "EIO" }]]]);
});
