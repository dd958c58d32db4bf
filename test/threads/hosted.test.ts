import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import type { KernelOptions } from "../../host/runtime/api.js";
import { compile } from "../support/compile.js";
import { outcomeOf, testKernel } from "../support/kernel.js";

const MIB = 2 ** 20;
const program = await compile(fileURLToPath(new URL("hosted.c", import.meta.url)));

/** Expects a case of hosted.c to pass, and returns what it printed. */
async function runCase(name: string, options: KernelOptions): Promise<string> {
  const kernel = await testKernel(options);
  const { stdout, stderr, code } = await outcomeOf(await kernel.spawn(program, { args: ["hosted", name] }));
  expect({ stdout, code }, stderr).toEqual({ stdout: expect.stringMatching(`ok ${name}\n$`), code: 0 });
  return stdout;
}

test("locks make no call without contention", async () => {
  const calls: string[] = [];
  await runCase("uncontended", {
    trace(event) {
      if (event.type === "call" && event.name !== "safepoint") calls.push(event.name);
    },
  });
  expect(calls.slice(calls.indexOf("getppid"), calls.lastIndexOf("getppid") + 1)).toEqual(["getppid", "getppid"]);
});

test.each([
  { limits: { threads: 50 }, least: 49, most: 49 },
  { limits: { memory: 16 * MIB }, least: 50, most: 64 },
  { limits: { kernelMemory: MIB / 4 }, least: 10, most: 9999 },
])("pthread_create gives EAGAIN at $limits, and recovers", async ({ limits, least, most }) => {
  const [first, second] = (await runCase("exhaustion", { limits })).split(" ").map(Number);
  for (const count of [first, second]) {
    expect(count).toBeGreaterThanOrEqual(least);
    expect(count).toBeLessThanOrEqual(most);
  }
});

test("ids that wrap around pass over a group and a session whose leaders are gone", async () => {
  const kernel = await testKernel();
  const child = await kernel.spawn(program, { args: ["hosted", "wrapped_ids"] });
  const input = child.stdin.getWriter();
  const reports = child.stderr.getReader();
  const nextId = async (): Promise<number> => Number(new TextDecoder().decode((await reports.read()).value));
  const words = (): Int32Array => new Int32Array(kernel.machine.kernel.memory.buffer);

  // Making four million threads takes seconds, so find the kernel's count: the first word that follows the ids.
  const firstId = await nextId();
  const before = words().slice();
  await input.write(Uint8Array.of(0));
  const secondId = await nextId();
  const count = words().findIndex((word, index) => word === secondId && before[index] === firstId);
  words()[count] = 2 ** 22;
  await input.write(Uint8Array.of(0));

  expect(await text(child.stdout)).toBe("ok wrapped_ids\n");
  await child.finished;
});

test("a thread that is cancelled in system() kills its command", async () => {
  await runCase("cancelled_system", { programs: { "/bin/sh": program } });
});
