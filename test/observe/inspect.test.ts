import { expect, onTestFinished, test } from "vitest";
import { FORWARDED } from "../../host/cli/forward-signals.js";
import type { Snapshot } from "../../host/inspect/snapshot.js";
import { describeStall } from "../../host/inspect/stall.js";
import { testKernel } from "../support/kernel.js";
import { startScene } from "./support.js";

/** A scene, 200 ms after its tasks first wait. */
async function snapshotOf(...args: string[]): Promise<Snapshot> {
  const kernel = await testKernel({ clock: "manual" });
  const child = await startScene(kernel, ...args);
  onTestFinished(() => {
    child.destroy("the test is over");
    return child.finished;
  });
  await kernel.advanceClock(200);
  return kernel.inspect();
}

test("a snapshot has the tasks, descriptors, interest and ready lists, and timers", async () => {
  const snapshot = await snapshotOf("still-life");
  expect(JSON.parse(JSON.stringify(snapshot))).toEqual(snapshot);
  const [parent, child] = snapshot.processes;
  expect(child).toMatchObject({ pid: 3, parent: 2, state: "zombie", threads: [], descriptors: [] });
  expect(parent).toMatchObject({
    pid: 2,
    args: ["scenes", "still-life"],
    pendingSignals: ["SIGUSR1"],
    handledSignals: ["SIGHUP"],
    threads: [
      {
        tid: 2,
        state: "waiting",
        wait: { description: "fd 9 (eventfd) to be readable", timeout: expect.closeTo(29_800, -1) },
      },
    ],
  });
  expect(parent.descriptors[3]).toMatchObject({ fd: 3, closeOnExec: true });
  expect(parent.descriptors.slice(2).map(({ file }) => file)).toMatchObject([
    { kind: "pipe", sharedWithHost: true },
    {
      kind: "epoll",
      interest: [
        { fd: 4, events: ["IN", "ERR", "HUP", "ET"], data: "0x4" },
        { fd: 5, file: { kind: "timerfd" } },
        { fd: 6 },
      ],
      ready: [4, 6],
    },
    { kind: "eventfd", count: 3, nonBlocking: true, events: ["IN", "OUT"] },
    { kind: "timerfd", expirations: 0, events: [] },
    { kind: "signalfd", signals: ["SIGUSR1"], events: ["IN"] },
    { kind: "pipe", description: "read end, 5 bytes", sharedWithHost: false },
    { kind: "pipe", description: "write end, 5 bytes" },
    { kind: "eventfd", count: 0 },
  ]);
  expect(parent.timers).toMatchObject([
    { kind: "timerfd", id: 5, clock: "monotonic", remaining: expect.closeTo(800, -1), interval: 1000 },
    { kind: "timeout", id: 2 },
    { kind: "itimer", id: 0, remaining: expect.closeTo(59_800, -1), interval: 0 },
  ]);
});

test("a disposed kernel cannot be inspected", async () => {
  const kernel = await testKernel();
  expect((await kernel.inspect()).processes).toEqual([]);
  kernel.dispose();
  await expect(kernel.inspect()).rejects.toMatchObject({ code: "ERR_DISPOSED" });
});

async function stallOf(scene: string, hasNetwork = false): Promise<string> {
  return describeStall(await snapshotOf(...scene.split(" ")), { hasNetwork, signals: FORWARDED }).join("\n");
}

test.each([
  [
    "stuck",
    /^process 2 \(scenes\) waits for a child process\nprocess 3 \(scenes\) waits for fd 3 \(epoll of fd 4 \(pipe\), fd 6 \(eventfd\)\) to be readable$/,
  ],
  ["deadlock", /^(thread \d of process 2 \(scenes\) waits for the futex at 0x\w+ .*\n?){3}$/],
  ["deadlock handled", /waits for the futex/],
  ["await accept", /waits for fd 3 \(socket\) to be readable$/],
  ["await fifo", /waits for the other end of a FIFO to be opened$/],
  ["await vfork", /waits for its vfork child to exec or exit\nprocess 3 \(scenes\) is stopped$/],
  ["await sigwait 17", /waits for SIGCHLD$/],
  ["await signalfd 17", /waits for fd 3 \(signalfd\) to be readable$/],
  ["await eventfd", /waits for fd 3 \(eventfd\) to be readable$/],
])("%s is blocked for good", async (scene, report) => {
  expect(await stallOf(scene)).toMatch(report);
});

test.each([
  "await-input",
  "await-signal",
  "await sigwait 2",
  "await signalfd 15",
  "await eventfd handled",
  "ticks 5",
  "still-life",
])("%s is only waiting", async (scene) => {
  expect(await stallOf(scene)).toBe("");
});

test("a server with a published port is only waiting", async () => {
  expect(await stallOf("await accept", true)).toBe("");
});
