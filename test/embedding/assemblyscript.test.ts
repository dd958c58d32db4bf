import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { buildAssemblyScript } from "../../host/toolchain/assemblyscript.js";
import { run } from "../support/kernel.js";
import { guestPath } from "./guest.js";

const bindings = () => buildAssemblyScript(guestPath("bindings.as.ts"), { optimization: "-O0" });
const wakefd = (...args) => promisify(execFile)(process.execPath, ["dist/cli.js", ...args]);

test("the bindings agree with the kernel on every struct, and the standard library needs no JavaScript", async () => {
  expect(await run(await bindings(), { args: ["self", "all"] })).toEqual({
    stdout: "self|again| a=b\n",
    stderr: "trace: numbers 1.0, 2.5\n",
    code: 7,
    signal: null,
  });
});

test("an error that is thrown says what failed, and aborts", async () => {
  const { stderr, signal } = await run(await bindings(), { args: ["self", "abort"] });
  expect([stderr, signal]).toEqual([expect.stringMatching(/close failed with errno 9\n$/), "SIGABRT"]);
});

test("wakefd run runs the example", async () => {
  const { stdout } = await wakefd("run", "examples/event-loop.as.ts");
  expect(stdout).toBe("tick 1\ntick 2\ntick 3\nthe child reports 42\nthe child has exited with status 0\n");
});

test("a program needs no node_modules, and is compiled again when a file that it imports changes", async () => {
  const folder = mkdtempSync(join(tmpdir(), "wakefd-as-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const program = join(folder, "program.ts");
  writeFileSync(program, 'import { STATUS } from "./status";\nexport function main(): i32 { return STATUS; }');
  writeFileSync(join(folder, "status.ts"), 'export { EBADF as STATUS } from "wakefd/guest/assemblyscript";');
  expect((await run(await buildAssemblyScript(program))).code).toBe(9);
  writeFileSync(join(folder, "status.ts"), "export const STATUS = ;");
  await expect(buildAssemblyScript(program)).rejects.toMatchObject({
    code: "ERR_COMPILE",
    message: expect.stringContaining("status.ts(1,"),
  });
});

test("wakefd cc does not mix AssemblyScript with C", async () => {
  await expect(wakefd("cc", "one.ts", "other.c")).rejects.toThrow(/is compiled alone/);
});
