import { existsSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { main as cc } from "../../host/cli/cc.js";
import { main as prepare } from "../../host/cli/prepare.js";
import { readMark } from "../prepare/machine.js";
import { wat } from "../prepare/wat.js";
import { enterProject } from "./project.js";

test.each([
  ["cc", cc],
  ["prepare", prepare],
])("%s --help prints its usage", async (name, main) => {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  expect(await main(["--help"])).toBe(0);
  expect(write.mock.calls[0][0]).toContain(`Usage: wakefd ${name}`);
});

test("cc reads quoted arguments from a response file", async () => {
  enterProject({ "a b.c": "TEXT", args: `-E -P "a b.c"\r\n-DTEXT='"it\\'s"' -o out\\ put` });
  await cc(["@args"]);
  expect(readFileSync("out put", "utf8").trim()).toBe(`"it's"`);
});

test("prepare can replace its input", async () => {
  enterProject({ "a.wasm": wat("(memory 1)") });
  expect(await prepare(["--no-preempt", "a.wasm", "-o", "a.wasm"])).toBe(0);
  expect(readMark(readFileSync("a.wasm"))).toMatchObject({ flags: 0, initial: 33 });
});

test.each([
  ["a.wasm", "one input and one output"],
  ["a.wasm -o b.wasm --fast", "--fast"],
  ["a.wasm -o b.wasm", "a.wasm: not a WebAssembly module"],
])("prepare %s fails with its cause", async (command, message) => {
  enterProject({ "a.wasm": "text" });
  await expect(prepare(command.split(" "))).rejects.toThrow(message);
  expect(existsSync("b.wasm")).toBe(false);
});
