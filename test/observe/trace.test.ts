import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { calls } from "../../host/abi/calls.js";
import { signatureOf } from "../../host/trace/call.js";
import type { TraceEvent } from "../../host/trace/events.js";
import { EXCEPTIONS } from "../../host/trace/formats.js";
import { StraceWriter } from "../../host/trace/strace.js";
import { wasiCalls } from "../../host/trace/wasi-calls.js";
import { compile } from "../support/compile.js";
import { outcomeOf, testKernel } from "../support/kernel.js";
import { canBuildNatively } from "../support/native.js";
import { runScene, startScene } from "./support.js";

const SOURCE = resolve("test/observe/programs/calls.c");
const EXPECTED = SOURCE.replace(/c$/, "out");
const hasStrace = canBuildNatively(SOURCE) && spawnSync("strace", ["true"]).status === 0;

function strace(events: readonly TraceEvent[]): string {
  let output = "";
  const writer = new StraceWriter((text) => {
    output += text;
  });
  for (const event of events) writer.add(event);
  return output;
}

async function eventsOf(...args: string[]): Promise<TraceEvent[]> {
  const events: TraceEvent[] = [];
  await runScene({ clock: "virtual", trace: (event) => events.push(event) }, ...args);
  return events;
}

/** The part between the marks, without addresses and ids. */
function comparable(trace: string): string {
  return trace
    .split(/^close\(-1\).*\n/m)[1]
    .replace(/(?<!= )0x[0-9a-f]+/g, "ADDRESS")
    .replace(/(getpid\(\) += |kill\(|si_[pu]id=)\d+/g, "$1ID")
    .replace(/\) += /g, ") = ");
}

/** Where the ABI or the C library is not that of x86-64 Linux; docs/debugging.md lists these. */
const DIFFERENCES: [RegExp, string][] = [
  [/^((?:rt_sig\w+|ppoll|signalfd4)\(.*), 8(\) =|, SFD)/gm, "$1$2"],
  [/\{sigmask=NULL, sigsetsize=8\}/, "NULL"],
  [/SA_RESTORER\||, sa_restorer=ADDRESS/g, ""],
  [/RT_3/g, "RTMIN+1"],
  [/\? ERESTARTNOHAND .*/, "-1 EINTR (Interrupted system call)"],
  [/rt_sigreturn\(\{mask=(.*)\}\).*/, "rt_sigprocmask(SIG_SETMASK, $1, NULL) = 0"],
];

test("calls are decoded", async () => {
  const events: TraceEvent[] = [];
  const kernel = await testKernel({ clock: "virtual", trace: (event) => events.push(event) });
  await outcomeOf(await kernel.spawn(await compile(SOURCE)));
  expect(comparable(strace(events))).toBe(readFileSync(EXPECTED, "utf8"));
});

// Each version of strace words some struct differently.
test.runIf(hasStrace && /version 6\.1\n/.test(execFileSync("strace", ["-V"], { encoding: "utf8" })))(
  "strace 6.1 prints the same for the same program on Linux",
  () => {
    const cwd = mkdtempSync(join(tmpdir(), "wakefd-strace-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    execFileSync("gcc", ["-w", SOURCE, "-o", "calls"], { cwd });
    const trace = comparable(spawnSync("strace", ["./calls"], { cwd, encoding: "utf8" }).stderr);
    expect(DIFFERENCES.reduce((text, [from, to]) => text.replace(from, to), trace)).toBe(
      readFileSync(EXPECTED, "utf8"),
    );
  },
);

test("a call that waits is reported once, between its sleep and who woke it", async () => {
  const events = await eventsOf("hand-off");
  const start = events.findIndex((event) => event.type === "sleep" && event.call === "read");
  expect(
    events
      .slice(start)
      .filter(({ tid }) => tid === 2)
      .slice(0, 4),
  ).toMatchObject([
    { type: "sleep", text: "read(3, " },
    { type: "wake", pid: 2, by: 3 },
    { type: "run" },
    {
      type: "call",
      name: "read",
      args: { fd: { value: 3, text: "3" }, buffer: { text: '"\\7\\0\\0\\0\\0\\0\\0\\0"' }, count: { value: 8 } },
      result: 8,
      error: null,
      duration: expect.closeTo(250, -1),
    },
  ]);
  expect(events.findLast(({ type, tid }) => type === "wake" && tid === 3)).toMatchObject({ by: null });
  expect(events.filter(({ type }) => type === "exit")).toMatchObject([
    { pid: 3, code: 3 },
    { pid: 2, code: 0 },
  ]);
});

test("lines of several processes interleave as those of strace -f", async () => {
  const trace = strace(await eventsOf("hand-off"));
  expect(trace).toMatch(
    /^\[pid {5}2\] read\(3, {2}<unfinished \.\.\.>\n(.*\n)*.*<\.\.\. read resumed>"\\7.*", 8\) += 8$/m,
  );
  expect(trace).toContain("[pid     3] exit_group(3)               = ?\n[pid     3] +++ exited with 3 +++\n");
});

test("a default action, an exec and the end of each thread are shown", async () => {
  expect(strace(await eventsOf("spin"))).toMatch(
    /--- SIGALRM \{si_signo=SIGALRM, si_code=SI_KERNEL\} ---\n\+\+\+ killed by SIGALRM \+\+\+\n$/,
  );
  const events = await eventsOf("noise");
  expect(events.filter((event) => event.type === "call" && event.name === "execve")).toMatchObject([
    { result: 0 },
    { result: 0 },
  ]);
  expect(events.filter(({ type }) => type === "exit")).toHaveLength(12);
});

test("a fatal signal is shown once, and ends every thread", async () => {
  const events: TraceEvent[] = [];
  const kernel = await testKernel({ clock: "manual", trace: (event) => events.push(event) });
  const child = await startScene(kernel, "deadlock");
  await kernel.advanceClock(100);
  child.kill("SIGTERM");
  await child.exited;
  expect(events.filter(({ type }) => type === "signal" || type === "exit")).toMatchObject([
    { type: "signal", info: "{si_signo=SIGTERM, si_code=SI_USER, si_pid=1}" },
    ...[3, 4, 2].map((tid) => ({ type: "exit", tid, signal: "SIGTERM", code: null })),
  ]);
});

test("a call that the allow-list denies is shown", async () => {
  const events: TraceEvent[] = [];
  await runScene({ syscalls: ["write"], trace: (event) => events.push(event) }, "await", "eventfd");
  expect(strace(events)).toMatch(/^eventfd2\(0, 0\) += -1 EPERM \(Operation not permitted\)$/m);
});

test("every call has a format, and every special format a call", async () => {
  const { machine } = await testKernel();
  const exported = Object.keys(machine.kernel).flatMap((name) => /^wasi_(.*)/.exec(name)?.[1] ?? []);
  expect(Object.keys(wasiCalls).sort()).toEqual(exported.sort());
  const parameters = Object.entries(calls).flatMap(([name, { args }]) =>
    signatureOf(name, args, false).parameters.map(([parameter, format]) => format?.show && `${name}.${parameter}`),
  );
  expect(parameters).not.toContain(undefined);
  expect(parameters).toEqual(expect.arrayContaining(Object.keys(EXCEPTIONS)));
});

test("without a trace, nothing stands between a guest and the kernel", async () => {
  const { machine } = await testKernel();
  expect(machine.observer).toBeUndefined();
  expect(machine.kernel.bytes_in_use()).toBeLessThan((await testKernel({ trace() {} })).machine.kernel.bytes_in_use());
});
