import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { cachedFolder, digest, readEntry, writeEntry } from "../../host/toolchain/cache.js";
import { targetArguments } from "../../host/toolchain/commands.js";
import { sysrootFolder } from "../../host/toolchain/installation.js";
import { chooseLlvm } from "../../host/toolchain/llvm.js";
import { translate } from "../../host/toolchain/translate.js";
import { ar } from "../../scripts/build/archives.js";
import { answer, answerOf, enterProject, runCc, write } from "./project.js";

afterEach(() => vi.unstubAllEnvs());

const entry = { notes: { kept: true }, contents: Buffer.from("one\ntwo") };

function useOwnCache(files = {}) {
  const cache = join(enterProject(files), "cache");
  vi.stubEnv("WAKEFD_CACHE", cache);
  return cache;
}

/** Preprocesses a.c with a compiler that counts its runs and has no history in the cache. */
function countingPreprocessor(files) {
  const identity = enterProject(files);
  const clang = vi.fn(chooseLlvm().clang);
  const args = ["-P", "-I", "first", "-I", "second", ...targetArguments(sysrootFolder(), [], "c")];
  return async () => {
    const { contents, warnings } = await translate({ identity, clang }, { path: "a.c", language: "c" }, "-E", args);
    return { text: String(contents).trim(), warned: warnings !== "", runs: clang.mock.calls.length };
  };
}

test("a source is compiled again only when a header changes, or a new one hides it", async () => {
  const preprocess = countingPreprocessor({ "a.c": "#warning hello\n#include <sub/x.h>", "second/sub/x.h": "old" });
  expect(await preprocess()).toEqual({ text: "old", warned: true, runs: 1 });
  write({ "second/sub/x.h": "old", "first/unrelated.h": "" });
  expect(await preprocess()).toEqual({ text: "old", warned: true, runs: 1 });
  write({ "second/sub/x.h": "new" });
  expect(await preprocess()).toMatchObject({ text: "new", runs: 2 });
  write({ "first/sub/x.h": "nearer" });
  expect(await preprocess()).toMatchObject({ text: "nearer", runs: 3 });
});

test("a source that includes the compiler's own headers is cached", async () => {
  const preprocess = countingPreprocessor({ "a.c": "#include <stdint.h>\n#include <stdatomic.h>\n#include <stdio.h>" });
  await preprocess();
  expect((await preprocess()).runs).toBe(1);
});

test.each(["__TIME__", "#if __has_include(<x.h>)\n#endif"])("a source with %j is never cached", async (text) => {
  const preprocess = countingPreprocessor({ "a.c": text });
  await preprocess();
  expect((await preprocess()).runs).toBe(2);
});

test("a program is linked again when a library changes", async () => {
  enterProject({ "a.c": `extern int value;\n${answer("value")}`, "value.c": "int value = VALUE;" });
  for (const value of [1, 2]) {
    await runCc(`-c value.c -DVALUE=${value}`);
    write({ "libvalue.a": ar([["value.o", readFileSync("value.o")]]) });
    await runCc("-mexec-model=reactor a.c -L. -lvalue");
    expect(answerOf(readFileSync("a.out"))).toBe(value);
  }
});

test("a damaged entry is a miss", () => {
  const path = join(useOwnCache(), "entry-key");
  writeEntry("key", entry);
  expect(readEntry("key")).toEqual(entry);
  for (const length of [-1, 5, 0]) {
    writeFileSync(path, readFileSync(path).subarray(0, length));
    expect(readEntry("key")).toBeUndefined();
  }
});

test("the cache is under XDG_CACHE_HOME unless WAKEFD_CACHE is set, and one that cannot be made is no obstacle", () => {
  vi.stubEnv("XDG_CACHE_HOME", enterProject({ file: "" }));
  vi.stubEnv("WAKEFD_CACHE", "");
  writeEntry("key", entry);
  expect(existsSync("wakefd/entry-key")).toBe(true);
  vi.stubEnv("WAKEFD_CACHE", "file/cache");
  writeEntry("other", entry);
  expect(readEntry("other")).toEqual(entry);
});

test("what is a month old is swept away, unless it is in use or is not ours", () => {
  const [stale, used, fresh] = ["a", "b", "c"].map((text) => digest(text));
  const cache = useOwnCache({
    [`cache/entry-${stale}`]: "",
    [`cache/sdk-${stale}/x`]: "",
    [`cache/sdk-${used}/x`]: "",
    "cache/mine": "",
  });
  for (const name of readdirSync(cache)) utimesSync(join(cache, name), 1, 1);
  cachedFolder(`sdk-${used}`, () => []);
  writeEntry(fresh, entry);
  expect(readdirSync(cache).sort()).toEqual([`entry-${fresh}`, "last-sweep", "mine", `sdk-${used}`]);
});
