import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { createFileSystem, hostDirectory } from "../../host/index.node.js";
import { compile } from "../support/compile.js";
import { outcomeOf, run, testKernel } from "../support/kernel.js";
import { expectConformance, listPrograms } from "../support/programs.js";
import { emptyShim, emptyWasmer, temporaryDirectory } from "./backends.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const shell = await compile(pathOf("shell.c"));
const MISSING = "No such file or directory\n";

const start = (kernel, commands, options) => kernel.spawn(shell, { args: `shell ${commands}`.split(" "), ...options });
const output = async (kernel, commands, options?) => (await outcomeOf(await start(kernel, commands, options))).stdout;

const sources = {
  "node:wasi": async () => hostDirectory(temporaryDirectory()),
  "@bjorn3/browser_wasi_shim": async () => ({ browserShim: emptyShim() }),
  "an application's @wasmer/wasi": async () => ({ wasmer: await emptyWasmer() }),
};

describe.each(Object.entries(sources))("on %s", (_, source) => {
  for (const program of listPrograms().filter(({ name }) => name.startsWith("files/"))) {
    test(program.name, async () => {
      const fileSystem = await createFileSystem({ mounts: { "/granted": await source() } });
      expectConformance(program, await run(await compile(program.path), { fileSystem, cwd: "/granted" }));
    });
  }
});

describe("who sees what", () => {
  test("each guest has files of its own", async () => {
    const kernel = await testKernel();
    const owner = await start(kernel, "put /tmp/a hold /tmp/a mkfifo /tmp/fifo ask - cat /tmp/a");
    const lines = owner.stdout.pipeThrough(new TextDecoderStream()).getReader();
    await lines.read();
    const attempts = `cat /tmp/a cat /tmp/fifo cat /proc/${owner.pid}/fd/3 cat /proc/${owner.pid}/stat rm /tmp/a`;
    expect(await output(kernel, attempts)).toBe(MISSING.repeat(5));
    await owner.stdin.close();
    expect((await lines.read()).value).toBe("written\n");
    await owner.exited;
  });

  test("a kernel's file system is shared, unless a guest is given another", async () => {
    const fileSystem = await createFileSystem();
    const kernel = await testKernel({ fileSystem });
    await output(kernel, "put /tmp/a mkfifo /tmp/fifo");
    expect(await output(kernel, "cat a", { cwd: "/tmp" })).toBe("written\n");
    expect(await output(kernel, "cat /tmp/a", { fileSystem: await createFileSystem() })).toBe(MISSING);
    const [read] = await Promise.all([output(kernel, "cat /tmp/fifo"), output(kernel, "put /tmp/fifo")]);
    expect(read).toBe("written\n");
    expect(fileSystem.readdir("/tmp")).toEqual(["a", "fifo"]);
  });

  test("a running guest keeps a file system that the host has disposed of", async () => {
    const fileSystem = await createFileSystem({ files: { "/a": "kept" } });
    const kernel = await testKernel({ fileSystem });
    const child = await start(kernel, "ask - cat /a");
    fileSystem[Symbol.dispose]();
    await child.stdin.close();
    expect((await outcomeOf(child)).stdout).toBe("-\nkept\n");
    await expect(start(kernel, "")).rejects.toMatchObject({ code: "EBADF" });
  });

  test("bad options are named", async () => {
    const kernel = await testKernel();
    await expect(start(kernel, "", { cwd: "/missing" })).rejects.toThrow("cannot start in /missing: ENOENT");
    await expect(start(kernel, "", { fileSystem: createFileSystem() })).rejects.toThrow(
      /what createFileSystem resolves/,
    );
  });

  test("a working directory that is swapped for a link does not lead out", async () => {
    const outside = temporaryDirectory();
    const granted = join(outside, "granted");
    mkdirSync(join(granted, "inner"), { recursive: true });
    writeFileSync(join(outside, "secret"), "secret");
    const fileSystem = await createFileSystem({ mounts: { "/data": hostDirectory(granted) } });
    const child = await start(await testKernel(), "cat secret put new", { fileSystem, cwd: "/data/inner" });
    // The guest has not run yet.
    renameSync(join(granted, "inner"), join(granted, "moved"));
    symlinkSync("..", join(granted, "inner"));
    expect((await outcomeOf(child)).stdout).toBe(MISSING + MISSING);
    expect(readdirSync(outside).sort()).toEqual(["granted", "secret"]);
  });
});

describe("fileBytes", () => {
  const FULL = "No space left on device\n";
  const limits = { fileBytes: 200_000 };
  const filled = (names) => `${limits.fileBytes - names * 1024}\n${FULL}`;

  test("ends a write short, then with ENOSPC, and removal gives the room back", async () => {
    const kernel = await testKernel({ limits });
    expect(await output(kernel, "fill /tmp/a rm /tmp/a fill /tmp/b")).toBe(filled(1) + filled(1));
  });

  test("holds for ftruncate, fallocate and new names", async () => {
    const kernel = await testKernel({ limits });
    expect(await output(kernel, "reserve a stretch a fill a mkdir b")).toBe(FULL + FULL + filled(1) + FULL);
  });

  test("counts what is removed but open, and the directories above it", async () => {
    const fileSystem = await createFileSystem({ maxBytes: limits.fileBytes });
    const kernel = await testKernel({ fileSystem });
    expect(await output(kernel, "mkdir a mkdir a/b hold a/b rm a/b rm a fill c rm c")).toBe(filled(3));
    expect(await output(kernel, "fill a hold a rm a put b")).toBe(filled(1) + FULL);
    expect(await output(kernel, "fill a")).toBe(filled(1));
  });

  test("leaves room for another guest", async () => {
    const kernel = await testKernel({ limits });
    const full = await start(kernel, "fill a ask -");
    await full.stdout.getReader().read();
    expect(await output(kernel, "fill a")).toBe(filled(1));
    await full.stdin.close();
    await full.exited;
  });

  test("open listings cannot fill the host's memory instead", async () => {
    const files = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`/${index}`.padEnd(250, "x"), ""]));
    const kernel = await testKernel({ fileSystem: await createFileSystem({ files }) });
    expect(await output(kernel, "list-forever /")).toMatch(/memory/);
    expect(await output(kernel, "cat /proc/self/fdinfo/0")).toMatch(/^pos/);
  });
});

test("execve runs a module of the file system, as it is now", async () => {
  const fileSystem = await createFileSystem({ files: { "/bin/other": shell, "/bin/note": "found" } });
  const kernel = await testKernel({ fileSystem });
  expect(await output(kernel, "cd /bin exec other cat note")).toBe("found\n");
  fileSystem.writeFile("/bin/other", "no longer a module");
  expect(await output(kernel, "exec /bin/other")).toBe("Exec format error\n");
});

describe("wakefd run --dir", () => {
  function wakefd(options, commands = "") {
    const module = join(temporaryDirectory(), "shell.wasm");
    writeFileSync(module, shell);
    const args = [pathOf("../../dist/cli.js"), "run", ...options, module, ...commands.split(" ")];
    const { stdout, stderr, status } = spawnSync(process.execPath, args, { encoding: "utf8" });
    return { stdout, stderr, status };
  }

  test("grants directories, read-only if asked", () => {
    const directory = temporaryDirectory();
    const options = ["--dir", `${directory}::/rw`, "--dir", `${directory}::/ro:ro`, "--cwd", "/rw"];
    const stdout = "written\nRead-only file system\n";
    expect(wakefd(options, "put a cat /ro/a put /ro/b")).toEqual({ stdout, stderr: "", status: 0 });
    expect(readFileSync(join(directory, "a"), "utf8")).toBe("written");
  });

  test("keeps to fileBytes, on the host and in memory", () => {
    const options = ["--dir", `${temporaryDirectory()}::/d`, "--limit", "fileBytes=2K"];
    expect(wakefd(options, "fill /d/a rm /d/a fill /tmp/a").stdout).toBe("1024\nNo space left on device\n".repeat(2));
  });

  test("says in one line that a directory is missing", () => {
    const { stderr, status } = wakefd(["--dir", "no-such::/data"]);
    expect(stderr).toBe("wakefd: cannot use no-such: no such directory\n");
    expect(status).not.toBe(0);
  });
});
