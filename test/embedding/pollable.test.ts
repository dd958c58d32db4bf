import { once } from "node:events";
import { expect, test, vi } from "vitest";
import { fromMessagePort, fromStreams } from "../../host/embed/pollable.js";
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
