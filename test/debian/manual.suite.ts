import { execFile } from "node:child_process";
import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { type Connection, createFileSystem } from "../../host/index.node.js";
import { compile } from "../support/compile.js";
import { outcomeOf, testKernel } from "../support/kernel.js";
import { buildNatively } from "../support/native.js";
import { eventExamples } from "./examples/events.js";
import { libraryExamples } from "./examples/library.js";
import { taskExamples } from "./examples/tasks.js";
import { notBuilt, refused } from "./examples/unoffered.js";
import { extractExamples } from "./manual-pages.js";
import type { Session } from "./sessions.js";

const inRepository = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const [USER, LINE_BUFFERED, CLI] = ["user.c", "line-buffered.c", "../../dist/cli.js"].map(inRepository);
const FORWARDER = "select_tut.2";

const execute = promisify(execFile);
const examples = await extractExamples();
const sessions = { ...eventExamples, ...taskExamples, ...libraryExamples };

function sourceOf(name: string): string {
  return examples.get(name) ?? expect.fail(`manpages-dev has no example ${name}`);
}

const build = (name: string) => compile(sourceOf(name), ["-O2", LINE_BUFFERED]);

async function onWakefd(programs: [string, string][], steps: string): Promise<string> {
  using fileSystem = await createFileSystem();
  for (const [file, name] of programs) fileSystem.writeFile(`/examples/${file}`, await build(name));
  const options = { fileSystem, cwd: "/examples", stderr: "stdout", signal: AbortSignal.timeout(90_000) } as const;
  const child = await (await testKernel()).spawn(await compile(USER), options);
  await new Blob([steps]).stream().pipeTo(child.stdin);
  return (await outcomeOf(child)).stdout;
}

async function onLinux(programs: [string, string][], steps: string): Promise<string> {
  const user = await buildNatively(USER);
  onTestFinished(user.remove);
  for (const [file, name] of programs) {
    const example = await buildNatively(sourceOf(name), ["-O2", LINE_BUFFERED]);
    await copyFile(example.executable, join(user.folder, file)).finally(example.remove);
  }
  return (await user.run(steps)).stdout;
}

async function check(name: string, { steps, matches, wakefdOnly, beside }: Session): Promise<void> {
  const programs = Object.entries({ example: name, ...beside });
  const [actual, expected] = await Promise.all([onWakefd(programs, steps), wakefdOnly ?? onLinux(programs, steps)]);
  if (!wakefdOnly) expect(expected, "on Linux").toMatch(matches ?? /\[exit 0\]\n$/);
  if (matches) expect(actual).toMatch(matches);
  else expect(actual).toBe(expected);
}

describe("examples that work", () => {
  test.each(Object.entries(sessions))("%s", check);

  test(FORWARDER, async () => {
    const echo = {
      address: 81,
      accept: ({ readable, writable }: Connection) => void readable.pipeTo(writable).catch(() => {}),
    };
    const options = { args: ["fwd", "80", "81", "127.0.0.1"], listen: [echo] };
    const child = await (await testKernel()).spawn(await build(FORWARDER), options);
    const output = child.stdout.getReader();
    await output.read();
    const connection = await vi.waitFor(() => child.connect(80));
    const message = "0123456789".repeat(10_000);
    void new Blob([message]).stream().pipeTo(connection.writable, { preventClose: true });
    let echoed = "";
    for await (const chunk of connection.readable) {
      echoed += Buffer.from(chunk);
      if (echoed.length >= message.length) break;
    }
    expect(echoed).toBe(message);
    connection.close();
    child.kill();
    output.releaseLock();
    expect(await text(child.stdout)).toBe("connect from 127.0.0.1\n");
    await Promise.all([child.finished, text(child.stderr)]);
  });

  test("signalfd.2, with Ctrl-C and Ctrl-\\ typed in tmux", async () => {
    const tmux = async (...args: string[]) => (await execute("tmux", ["-L", `wakefd-${process.pid}`, ...args])).stdout;
    const awaitScreen = (pattern: RegExp) =>
      vi.waitFor(async () => expect(await tmux("capture-pane", "-p")).toMatch(pattern), 60_000);
    await compile(sourceOf("signalfd.2"));
    const script = 'trap : INT QUIT; echo starting; "$@"; echo "status $?"; read line';
    await tmux(
      "-f",
      "/dev/null",
      "new-session",
      "-d",
      "sh",
      "-c",
      script,
      "sh",
      process.execPath,
      CLI,
      "run",
      sourceOf("signalfd.2"),
    );
    onTestFinished(async () => void (await tmux("kill-server")));
    await awaitScreen(/starting/);
    // The example prints nothing when it is ready.
    await setTimeout(8000);
    await tmux("send-keys", "C-c");
    await awaitScreen(/\^CGot SIGINT\n/);
    await tmux("send-keys", "C-\\");
    await awaitScreen(/\^CGot SIGINT\n\^\\Got SIGQUIT\nstatus 0\n/);
  });
});

describe("examples of what is not offered", () => {
  test.each(Object.entries(refused))("%s gets ENOSYS", check);

  test.each(Object.entries(notBuilt))("%s does not build, for want of %s", async (name, missing) => {
    const compiling = execute(process.execPath, [CLI, "cc", "-w", sourceOf(name), "-o", `${sourceOf(name)}.wasm`]);
    await expect(compiling).rejects.toMatchObject({ stderr: expect.stringMatching(`error: (.*\n)*.*${missing}`) });
  });
});

describe("every other example", () => {
  const isListed = (name: string) => name === FORWARDER || [sessions, refused, notBuilt].some((list) => name in list);
  test.each([...examples.keys()].filter((name) => !isListed(name)))(
    "%s does not build on Linux either",
    async (name) => {
      await expect(buildNatively(sourceOf(name))).rejects.toThrow("Command failed: gcc");
    },
  );
});
