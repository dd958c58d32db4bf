import { execFile, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { loadProgram } from "../../host/toolchain/load-program.js";

const folder = mkdtempSync(join(tmpdir(), "wakefd-examples-"));
afterAll(() => rmSync(folder, { recursive: true }));

const node = async (...args) => (await promisify(execFile)(process.execPath, args)).stdout;

async function build(source, name) {
  const path = join(folder, `${name}.wasm`);
  writeFileSync(path, await loadProgram(`examples/${source}`));
  return path;
}

test.each(["node-wasi", "wasmer", "browser-shim"])("%s.mjs runs a program that waits", async (runtime) => {
  const program = await build("runtimes/ticks.c", "ticks");
  expect(await node(`examples/runtimes/${runtime}.mjs`, program, "2")).toBe("tick 1\ntick 2\n");
});

// Under virtual time a plugin that spins moves the clock, so lateness is as real, but does not depend on the load.
test("the plugin host stops the plugin that misbehaves, and the others keep their timing", async () => {
  const script = join(folder, "assemblyscript.wasm");
  await node("dist/cli.js", "cc", "-O0", "examples/plugin-host/metronome.as.ts", "-o", script);
  const plugins = [await build("plugin-host/metronome.c", "c"), script, await build("plugin-host/hog.c", "hog")];
  const lines = (await node("examples/plugin-host/host.mjs", "--virtual-time", ...plugins)).trim().split("\n");
  expect(lines.slice(0, 3)).toEqual([
    expect.stringMatching(/^hog says: malloc failed after 2\d MiB$/),
    "hog says: fork: Operation not permitted",
    "hog was stopped: the cpuTime limit of 300 ms was reached",
  ]);
  expect(lines.slice(3).sort()).toEqual([
    expect.stringMatching(/^assemblyscript kept 25 beats, at worst [0-4]\.\d ms late$/),
    expect.stringMatching(/^c kept 25 beats, at worst [0-4]\.\d ms late$/),
  ]);
});

test("a Rust program calls the raw ABI", async ({ skip }) => {
  const rustc = (...args) =>
    spawnSync(process.env.RUSTC ?? "rustc", ["--target", "wasm32-unknown-unknown", ...args], { encoding: "utf8" });
  const libraries = rustc("--print", "target-libdir").stdout?.trim();
  skip(!libraries || !existsSync(libraries), "there is no rustc with the target wasm32-unknown-unknown");
  const program = join(folder, "raw-abi.wasm");
  expect(rustc("--crate-type", "cdylib", "-O", "examples/raw-abi.rs", "-o", program).stderr).toBe("");
  expect(await node("dist/cli.js", "run", program)).toBe("entry 7 expired 1 time\n");
});
