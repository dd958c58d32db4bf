import { expect, test } from "vitest";
import { testKernel } from "../support/kernel.js";
import { command, decode } from "./guest.js";

const code = (code) => expect.objectContaining({ name: "WakefdError", code });

test("an eventfd adds up writes, and a read waits for one", async () => {
  const kernel = await testKernel();
  using counter = kernel.eventfd({ initial: 2 });
  await counter.write(2n ** 40n);
  expect(await counter.read()).toBe(2n ** 40n + 2n);
  const next = counter.read();
  await counter.write();
  expect(await next).toBe(1n);
  using semaphore = kernel.eventfd({ initial: 2, semaphore: true });
  expect([await semaphore.read(), await semaphore.read()]).toEqual([1n, 1n]);
});

test("a write to a full eventfd waits for a read", async () => {
  const kernel = await testKernel();
  using counter = kernel.eventfd();
  await counter.write(2n ** 64n - 2n);
  const written = counter.write(5);
  expect(await counter.read()).toBe(2n ** 64n - 2n);
  await written;
  expect(await counter.read()).toBe(5n);
});

test("a timerfd can be iterated, set again and fired at once", async () => {
  const kernel = await testKernel();
  using timer = kernel.timerfd({ interval: 1 });
  let ticks = 0;
  for await (const count of timer) {
    ticks += count;
    if (ticks >= 3) break;
  }
  timer.set({ delay: 0 });
  expect(await timer.read()).toBe(1);
  await expect(timer.read({ signal: AbortSignal.timeout(5) })).rejects.toMatchObject({ name: "TimeoutError" });
});

test("writes larger than a pipe arrive whole and in order", async () => {
  const [reader, writer] = (await testKernel()).pipe();
  void Promise.all([writer.write("a".repeat(300_000)), writer.write("b".repeat(100_000))]).then(() => writer.close());
  let received = "";
  for await (const bytes of reader) received += decode(bytes);
  expect(received).toBe("a".repeat(300_000) + "b".repeat(100_000));
  reader.close();
});

test("a socket pair for messages keeps their bounds, and tells an empty one from the end", async () => {
  const [left, right] = (await testKernel()).socketPair({ messages: true });
  for (const message of ["one", "", "x".repeat(100_000)]) await left.write(message);
  await expect(left.write(new Uint8Array(1 << 20))).rejects.toEqual(code("EMSGSIZE"));
  left.shutdown();
  const lengths = [];
  for await (const bytes of right) lengths.push(bytes.length);
  expect(lengths).toEqual([3, 0, 100_000]);
  right.close();
  await expect(left.write("late")).rejects.toEqual(code("EPIPE"));
  left.close();
});

test("an epoll set reports levels, edges and one-shots, and forgets what is closed", async () => {
  const kernel = await testKernel();
  using set = kernel.epoll();
  using level = kernel.eventfd({ initial: 1 });
  using edge = kernel.eventfd({ initial: 1 });
  using once = kernel.eventfd({ initial: 1 });
  set.set(level, { data: 7 });
  set.set(edge, { edge: true });
  set.set(once, { once: true });
  const ready = async () => (await set.wait()).map(({ descriptor }) => [level, edge, once].indexOf(descriptor));
  expect(await ready()).toEqual([0, 1, 2]);
  expect(await set.wait()).toMatchObject([{ data: 7n, readable: true, writable: false }]);
  level.close();
  const next = ready();
  await edge.write();
  expect(await next).toEqual([1]);
  set.set(once, { writable: true });
  for await (const event of set) {
    expect(event).toMatchObject({ readable: false, writable: true });
    break;
  }
  set.delete(once);
  expect(() => set.delete(once)).toThrow(code("ENOENT"));
});

test("an aborted read takes nothing", async () => {
  using counter = (await testKernel()).eventfd();
  const controller = new AbortController();
  const read = counter.read(controller);
  controller.abort("enough");
  await expect(read).rejects.toBe("enough");
  await counter.write(3);
  await expect(counter.read(controller)).rejects.toBe("enough");
  expect(await counter.ready()).toEqual({ readable: true, writable: false, error: false, hangup: false });
  expect(await counter.read()).toBe(3n);
});

test.each([
  ["EBADF", (_kernel, counter) => counter.close()],
  ["ERR_DISPOSED", (kernel) => kernel.dispose()],
])("waits reject with %s and iterations end", async (expected, end) => {
  const kernel = await testKernel();
  const counter = kernel.eventfd();
  const waits = Promise.allSettled([counter.read(), counter.ready(), counter[Symbol.asyncIterator]().next()]);
  end(kernel, counter);
  expect(await waits).toMatchObject([
    { reason: code(expected) },
    { reason: code(expected) },
    { value: { done: true } },
  ]);
});

test("bad input is refused, and leaves nothing open", async () => {
  const [kernel, other] = [await testKernel(), await testKernel()];
  expect(() => kernel.eventfd({ initial: -1 })).toThrow(code("EINVAL"));
  expect(() => kernel.timerfd({ delay: Number.NaN })).toThrow(code("EINVAL"));
  using counter = kernel.eventfd();
  using stranger = other.eventfd();
  await expect(counter.write(1.5)).rejects.toEqual(code("EINVAL"));
  await expect(counter.write(2n ** 64n - 1n)).rejects.toEqual(code("EINVAL"));
  for (const descriptors of [{ 3: stranger }, { 3: 1 }, { "-1": counter }, { 99999999: counter }]) {
    await expect(kernel.spawn(await command("shout.c"), { descriptors })).rejects.toEqual(code("EBADF"));
  }
});

test("a guest gets a descriptor at the chosen number", async () => {
  const kernel = await testKernel();
  const [ours, theirs] = kernel.socketPair();
  const child = await kernel.spawn(await command("shout.c"), { descriptors: { 3: theirs } });
  theirs.close();
  await ours.write("hello");
  expect(decode(await ours.read())).toBe("HELLO");
  ours.shutdown();
  expect(await ours.read()).toBeNull();
  expect(await child.exited).toEqual({ code: 0, signal: null });
  ours.close();
});

test("a signal aborts a program", async () => {
  const kernel = await testKernel();
  using idle = kernel.eventfd();
  const controller = new AbortController();
  const options = { descriptors: { 3: idle }, signal: controller.signal };
  const child = await kernel.spawn(await command("shout.c"), options);
  controller.abort("enough");
  expect(await child.exited).toEqual({ code: null, signal: "SIGKILL", reason: "it was aborted" });
  await expect(kernel.spawn(await command("shout.c"), options)).rejects.toBe("enough");
});
