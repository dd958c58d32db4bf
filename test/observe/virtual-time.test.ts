import { text } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import type { KernelOptions } from "../../host/runtime/api.js";
import type { TraceEvent } from "../../host/trace/events.js";
import { outcomeOf, testKernel } from "../support/kernel.js";
import { runScene, startScene } from "./support.js";

test("an hour of ticks passes within the test, each at its own second", async () => {
  const { stdout } = await runScene({ clock: "virtual" }, "ticks", "3600");
  expect(stdout).toBe(Array.from({ length: 3600 }, (_, index) => `1 tick at ${index + 1} s\n`).join(""));
});

test.each([0, 1, 2])("seed %i repeats, however slow the host, and whether or not it watches", async (seed) => {
  const plain = await runScene({ seed }, "noise");
  expect(plain.stdout.match(/\n/g)).toHaveLength(45);

  const kernel = await testKernel({ seed, trace() {} });
  const child = await startScene(kernel, "noise");
  for (let look = 0; look < 10; look++) await Promise.all([kernel.inspect(), delay(1)]);
  expect(await outcomeOf(child)).toEqual(plain);
});

test("a trace repeats, with its times, for programs that are started together", async () => {
  const record = async (): Promise<TraceEvent[]> => {
    const events: TraceEvent[] = [];
    const kernel = await testKernel({ seed: 9, trace: (event) => events.push(event) });
    await Promise.all([startScene(kernel, "threads").then(outcomeOf), startScene(kernel, "noise").then(outcomeOf)]);
    return events;
  };
  const first = await record();
  expect(first.length).toBeGreaterThan(500);
  expect(await record()).toEqual(first);
});

test("random bytes follow from the seed, and are real on a real clock", async () => {
  const draw = async (options: KernelOptions) => (await runScene(options, "random")).stdout;
  const usual = await draw({ clock: "virtual" });
  expect(await draw({ seed: 0 })).toBe(usual);
  const outputs = [usual, await draw({ seed: 1 }), await draw({}), await draw({})];
  expect(new Set(outputs.flatMap((output) => output.trim().split(" "))).size).toBe(12);
});

test("a lost update hides on the usual schedule, shows under some seed, and replays", async () => {
  const balance = async (seed: number) => Number((await runScene({ seed }, "race")).stdout);
  expect(await balance(0)).toBe(20);
  let seed = 0;
  let found = 20;
  while (found === 20 && seed < 100) found = await balance(++seed);
  expect(found).toBeLessThan(20);
  for (let replay = 0; replay < 3; replay++) expect(await balance(seed)).toBe(found);
});

test("a loop with no call is preempted by count, and moves the clock", async () => {
  expect(await runScene({ clock: "virtual" }, "spin")).toMatchObject({ signal: "SIGALRM" });
});

test("a manual clock stands until it is advanced, and stops at each deadline on the way", async () => {
  const kernel = await testKernel({ clock: "manual" });
  const child = await startScene(kernel, "ticks", "3");
  const output = text(child.stdout);
  await kernel.advanceClock(0);
  const { time } = await kernel.inspect();
  await delay(20);
  expect((await kernel.inspect()).time).toBe(time);

  await kernel.advanceClock(2500);
  const { time: later, processes } = await kernel.inspect();
  expect(later).toBeCloseTo(time + 2500, 3);
  expect(processes[0].timers[0].remaining).toBeCloseTo(500, -1);
  await kernel.advanceClock(500);
  expect(await output).toBe("1 tick at 1 s\n1 tick at 2 s\n1 tick at 3 s\n");
});

test("advancing returns even though a task never waits", async () => {
  const kernel = await testKernel({ clock: "manual" });
  const child = await startScene(kernel, "spin");
  await kernel.advanceClock(1);
  expect(child.kill("SIGKILL")).toBe(true);
  await child.finished;
});

test("the host's own timers and the time limits are on the virtual clock", async () => {
  const kernel = await testKernel({ clock: "virtual", limits: { wallTime: 3_600_000 } });
  const child = await startScene(kernel, "await-signal");
  expect(await child.exited).toMatchObject({ signal: "SIGKILL" });
  expect((await kernel.inspect()).time).toBeCloseTo(3_600_000, -1);
  const timer = kernel.timerfd({ delay: 86_400_000 });
  await timer.read();
  timer.close();
  expect((await kernel.inspect()).time).toBeCloseTo(90_000_000, -1);
});

test("disposing ends a step in progress", async () => {
  const kernel = await testKernel({ clock: "manual" });
  const child = await startScene(kernel, "ticks", "1000000000");
  const step = kernel.advanceClock(1e12);
  kernel.dispose();
  await step;
  expect(await child.exited).toMatchObject({ signal: "SIGKILL" });
  await expect(kernel.advanceClock(1)).rejects.toMatchObject({ code: "ERR_DISPOSED" });
});

test.each([
  [{ clock: "fast" }, /no clock "fast"/],
  [{ clock: "real", seed: 1 }, /seed needs virtual time/],
  [{ seed: -1 }, /whole number/],
  [{ seed: 2 ** 32 }, /whole number/],
  [{ seed: "1" }, /whole number/],
  [{ trace: true }, /must be a function/],
])("%j is refused", async (options, message) => {
  await expect(testKernel(options as KernelOptions)).rejects.toThrow(message);
});

test("only a clock that is not real advances, and only forward", async () => {
  await expect((await testKernel()).advanceClock(1)).rejects.toThrow(/clock: "manual"/);
  const kernel = await testKernel({ clock: "manual" });
  for (const step of [-1, NaN, Infinity]) await expect(kernel.advanceClock(step)).rejects.toThrow(/cannot advance/);
});
