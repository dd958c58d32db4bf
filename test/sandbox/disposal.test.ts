import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { prepare } from "../../host/prepare/prepare.js";
import { wat } from "../prepare/wat.js";
import { testKernel } from "../support/kernel.js";

/** Forks, and then sleeps in the child and spins in the parent. */
const RESTLESS = `
  (import "wakefd_v1" "fork" (func $fork (param i32 i32) (result i32)))
  (import "wakefd_v1" "poll" (func $poll (param i32 i32 i32) (result i32)))
  (memory 1)
  (func (export "_start")
    (if (i32.eqz (call $fork (i32.const 0) (i32.const 0)))
      (then (drop (call $poll (i32.const 0) (i32.const 0) (i32.const 1000000000)))))
    (loop $again (br $again)))`;

test("disposal at any moment of a spawn leaves nothing running", async () => {
  const module = new WebAssembly.Module((await prepare(wat(RESTLESS))) as Uint8Array<ArrayBuffer>);
  const ends = new Set<string>();
  for (let microtasks = 0; microtasks < 40; microtasks++) {
    const kernel = await testKernel();
    const end = kernel.spawn(module).then(
      async (child) => `${(await child.exited).signal}`,
      (error) => error.code,
    );
    for (let count = 0; count < microtasks; count++) await undefined;
    kernel.dispose();
    ends.add(await end);
    expect(kernel.machine.tasks.liveCount).toBe(0);
  }
  expect([...ends]).toEqual(["ERR_DISPOSED", "SIGKILL"]);
});

test("disposal lets go of every memory, and Node exits", () => {
  const script = `
    const made = [];
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
      construct(Memory, [limits]) {
        const memory = new Memory(limits);
        if (limits.maximum) made.push(new WeakRef(memory));
        return memory;
      },
    });
    const { createKernel } = await import(${JSON.stringify(new URL("../../dist/index.node.js", import.meta.url))});
    const kernel = await createKernel({ limits: { wallTime: 1e9 } });
    const child = await kernel.spawn(new Uint8Array([${wat(RESTLESS)}]));
    const timer = kernel.timerfd({ delay: 1e9 });
    const pending = Promise.allSettled([timer.read(), child.stdout.getReader().read()]);
    while (made.length < 2) await new Promise(setImmediate);
    kernel.dispose();
    const { reason } = await child.exited;
    await pending;
    await new Promise(setImmediate);
    gc();
    console.log(reason, made.filter((memory) => memory.deref()).length, typeof kernel, typeof child);`;
  const { stdout, stderr, status } = spawnSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script], {
    encoding: "utf8",
    timeout: 50_000,
  });
  expect({ stdout, stderr, status }).toEqual({
    stdout: "the kernel was disposed of 0 object object\n",
    stderr: "",
    status: 0,
  });
});
