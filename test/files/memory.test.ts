/** What the default file system takes of the host's memory. A file of its own, to see the runtime load. */
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { createFileSystem } from "../../host/index.node.js";
import { createMemoryBackend } from "../../host/wasi/memory.js";
import { Scratch } from "../../host/wasi/scratch.js";
import { compile } from "../support/compile.js";
import { run } from "../support/kernel.js";

const MIB = 2 ** 20;
const instantiate = vi.spyOn(WebAssembly, "instantiate");
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const shell = await compile(pathOf("shell.c"));

/** The memory of `@wasmer/wasi`, if it has been loaded. */
function runtimeMemory() {
  const instances = instantiate.mock.settledResults.map(({ value }) => value?.instance ?? value);
  return instances.find((instance) => instance?.exports?.memfs_new)?.exports.memory;
}

test("the runtime is loaded only for a guest that imports a path call", async () => {
  expect(await run(await compile(pathOf("no-paths.c")))).toMatchObject({ stdout: "3\n" });
  expect(runtimeMemory()).toBeUndefined();
  await run(shell);
  expect(runtimeMemory()).toBeDefined();
});

test.each([0, 1, 100_000])("a file that is cut to %i bytes gives its memory back", async (size) => {
  const backend = await createMemoryBackend();
  const before = runtimeMemory().buffer.byteLength;
  for (let index = 0; index < 15; index++) {
    const contents = backend.open();
    contents.write(new Uint8Array(2 * MIB), 0);
    contents.resize(size);
  }
  expect(runtimeMemory().buffer.byteLength - before).toBeLessThan(8 * MIB);
  backend.release();
});

test("files that come and go take no more memory", async () => {
  const backend = await createMemoryBackend();
  const bytes = new Uint8Array(100);
  const cycle = () => {
    const contents = backend.open();
    contents.write(bytes, 0);
    contents.close();
  };
  cycle();
  // Each open would lose memory, but too little to see in a short test.
  const calls = vi.spyOn(Scratch.prototype, "attempt");
  for (let round = 0; round < 10; round++) cycle();
  expect(calls.mock.calls.map(([name]) => name)).not.toContain("path_open");
  calls.mockRestore();
  backend.release();
});

test("a directory holds more files than one of the runtime's", async () => {
  const names = Array.from({ length: 600 }, (_, index) => `/many/${index}`);
  const fileSystem = await createFileSystem({ files: Object.fromEntries(names.map((name) => [name, name])) });
  expect(names.map((name) => Buffer.from(fileSystem.readFile(name)).toString())).toEqual(names);
  fileSystem[Symbol.dispose]();
});

test("disposal gives memory back to the next file system", async () => {
  const files = { "/a": new Uint8Array(3 * MIB) };
  (await createFileSystem({ files }))[Symbol.dispose]();
  const before = runtimeMemory().buffer.byteLength;
  for (let round = 0; round < 8; round++) (await createFileSystem({ files }))[Symbol.dispose]();
  expect(runtimeMemory().buffer.byteLength - before).toBeLessThan(3 * MIB);
});

test("file systems together stay within what the runtime can address", async () => {
  const stretch = async (fileSystem) =>
    (await run(shell, { args: "sh put a stretch a".split(" "), fileSystem })).stdout;
  const [first, second] = [
    await createFileSystem({ maxBytes: Infinity }),
    await createFileSystem({ maxBytes: Infinity }),
  ];
  expect(await stretch(first)).toBe("");
  expect(await stretch(second)).toBe("No space left on device\n");
  first[Symbol.dispose]();
  expect(await stretch(second)).toBe("");
  second[Symbol.dispose]();
});
