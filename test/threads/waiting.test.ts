import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { compile } from "../support/compile.js";
import { run } from "../support/kernel.js";

test("C++20 atomics, latches, barriers and semaphores wait and wake", async () => {
  const program = await compile(fileURLToPath(new URL("waiting.cpp", import.meta.url)), ["-O2", "-std=c++20"]);
  expect(await run(program)).toMatchObject({
    stdout: "ok atomics_of_any_width_wake_their_waiters\nok latch_barrier_and_semaphore_order_two_threads\n",
    code: 0,
  });
});
