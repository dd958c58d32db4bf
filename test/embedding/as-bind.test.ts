import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { instantiate } from "../../host/wasi.node.js";
import { testKernel } from "../support/kernel.js";

const fixture = createRequire(createRequire(import.meta.url).resolve("as-bind-fixture/package.json"));

/** Builds it as a user would, in a project that has wakefd in its node_modules. */
async function buildPlugin() {
  const project = mkdtempSync(join(tmpdir(), "wakefd-as-bind-"));
  onTestFinished(() => rmSync(project, { recursive: true }));
  mkdirSync(join(project, "node_modules"));
  symlinkSync(resolve("."), join(project, "node_modules", "wakefd"), "junction");
  copyFileSync(new URL("as-bind/plugin.as.ts", import.meta.url), join(project, "plugin.ts"));
  const flags = ["--exportRuntime", "--transform", fixture.resolve("as-bind"), "--binaryFile", "plugin.wasm"];
  const asc = join(fixture.resolve("assemblyscript"), "../bin/asc");
  await promisify(execFile)(process.execPath, [asc, "plugin.ts", ...flags], { cwd: project });
  return readFileSync(join(project, "plugin.wasm"));
}

test("an as-bind plugin exchanges strings with its host while it uses eventfd and epoll", async () => {
  const AsBind = fixture("as-bind/dist/as-bind.cjs.js");
  const kernel = await testKernel();
  using bell = kernel.eventfd();
  using answers = kernel.eventfd();
  let plugin = { exports: {} };
  const bytes = await buildPlugin();
  using _guest = await instantiate(bytes, {
    kernel,
    descriptors: { 3: bell, 4: answers },
    imports: { plugin: { translate: (word) => `¡${word.toUpperCase()}!` } },
    async loader(_module, imports) {
      plugin = await AsBind.instantiate(bytes, imports);
      return plugin.loadedModule.instance;
    },
  });

  expect(plugin.exports.greet("Zoë", 5)).toBe("nobody rang for Zoë");
  const answered = answers.read();
  await bell.write(2);
  expect(plugin.exports.greet("世界", -1)).toBe("¡HELLO!, 世界: 2 rings");
  expect(await answered).toBe(1n);
  expect(() => plugin.exports.greet("nobody", -1)).toThrow(expect.objectContaining({ code: "EDEADLK" }));
});
