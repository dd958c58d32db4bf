import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { WakefdError } from "../../host/errors.js";
import { sdkArchiveUrl } from "../../host/assets.js";
import { compile } from "../../host/toolchain/compile.js";
import { loadProgram } from "../../host/toolchain/load-program.js";
import { ar } from "../../scripts/build/archives.js";
import { readMark } from "../prepare/machine.js";
import { wat } from "../prepare/wat.js";
import { answer, answerOf, enterProject, runCc, start, write } from "./project.js";

const REACTOR = "-mexec-model=reactor";

async function build(command) {
  await runCc(`${REACTOR} ${command}`);
  return readFileSync("a.out");
}

describe("cc", () => {
  test("follows includes beside the source, through `..`, -I, -include and links", async () => {
    const folder = enterProject({
      "src/main.c": `#include "near.h"\n#include "../near.h"\n#include <far.h>\n${answer("NEAR + UP + FAR + FORCED + GIVEN")}`,
      "src/near.h": "#define NEAR 1\n",
      "near.h": "#define UP 20\n",
      "elsewhere/far.h": "#define FAR 300\n",
      "forced.h": "#define FORCED 4000\n",
    });
    symlinkSync(`${folder}/elsewhere`, "linked");
    expect(answerOf(await build("-I linked -include forced.h -DGIVEN=50000 src/main.c"))).toBe(54321);
  });

  test("builds as a makefile does: objects, an archive, and flags meant for ELF", async () => {
    enterProject({ "main.c": `int part(void);\n${answer("part()")}`, "lib/part.c": "int part(void) { return 42; }\n" });
    await runCc("-O2 -g -pipe -fPIC -march=native -fstack-protector-strong -pthread -flto -c main.c lib/part.c");
    write({ "lib/libpart.a": ar([["part.o", readFileSync("part.o")]]) });
    const flags = "-Wl,-z,relro,--as-needed,-rpath,/lib,-E -Wl,-Map,out.map -rdynamic -lm -lrt -lpthread -ldl";
    expect(answerOf(await build(`main.o -lpart -L lib ${flags}`))).toBe(42);
    expect(readFileSync("out.map", "utf8")).toContain("libpart.a(part.o)");
  });

  test("compiles C++ with its library", async () => {
    enterProject({
      "a.cpp": `#include <new>\n#include <cstring>\n${answer('std::strlen(std::strcpy(new char[9], "four"))')}`,
    });
    expect(answerOf(await build("-std=c++20 -Werror a.cpp -lstdc++"))).toBe(4);
  });

  test("preprocesses, writes assembly and assembles it", async () => {
    enterProject({ "a.txt": answer("VALUE") });
    expect((await runCc("-E -P -DVALUE=6*7 -x c a.txt")).stdout).toContain("return 6*7;");
    await runCc("-S -DVALUE=42 -x c a.txt -o a.S");
    expect(answerOf(await build("a.S"))).toBe(42);
  });

  test("writes rules for make", async () => {
    enterProject({ "a.c": '#include "my header.h"\n#include <errno.h>\n', "my header.h": "", "out/.keep": "" });
    const rule = "a.c \\\n  my\\ header.h\n";
    expect((await runCc("-MM a.c")).stdout).toBe(`a.o: ${rule}`);
    await runCc("-MMD -MP -c a.c -o out/b.o");
    expect(readFileSync("out/b.d", "utf8")).toBe(`out/b.o: ${rule}my\\ header.h:\n`);
    await runCc("-MD -MT goal -MF deps -c a.c");
    expect(readFileSync("deps", "utf8")).toMatch(/^goal: a\.c.*errno\.h/s);
  });

  test("takes a source with a byte-order mark and CRLF", async () => {
    enterProject({ "a.c": `\ufeff#define SUM 40 \\\r\n + 2\r\n${answer("SUM")}` });
    expect(answerOf(await build("a.c"))).toBe(42);
  });

  test("preempts the program but never the C library, whose callbacks can unwind", async () => {
    enterProject({
      "a.c": `#include <stdlib.h>
        #include <string.h>
        static char text[100000];
        static int compare(const void *a, const void *b) { return *(char *)a - *(char *)b; }
        __attribute__((export_name("fill"))) void fill(void) { for (int i = 0; i < 99999; i++) text[i] = 'z' - i % 26; }
        __attribute__((export_name("search"))) char *search(void) { return strstr(text, "absent"); }
        ${answer("qsort(text, 500, 1, compare), text[0]")}`,
    });
    const machine = start(await build("-O2 a.c"), { fuel: 1000, suspend: true });
    const safepointsIn = (name) => {
      machine.safepoints = 0;
      machine.exports["wakefd.set_fuel"](1000);
      machine.run(name);
      return machine.safepoints;
    };
    expect(safepointsIn("fill")).toBeGreaterThan(100);
    expect(safepointsIn("search")).toBe(0);
    expect(safepointsIn("answer")).toBeGreaterThan(10);
    expect(machine.run("answer")).toBe("a".charCodeAt(0));
    expect(readMark(await build("-O2 a.c --no-preempt")).flags).toBe(0);
  });

  test("answers questions about itself", async () => {
    expect((await runCc("-dumpmachine")).stdout).toMatch(/^wasm32-.*wasip1/);
  });

  test.each([
    ["missing.c", "cannot read missing.c: no such file or directory"],
    ["broken.c", /broken\.c:1:\d+: error: /],
    ["wide.c", "UTF-16"],
    ["unfinished.c", /unfinished\.c: undefined symbol: absent/],
    ["unfinished.c -lz", "cannot find -lz"],
    ["native.o", "native.o holds native code"],
    ["-O2 -lm", "no input files"],
    ["broken.c -o", "-o needs a value"],
    ["broken.c -o ./broken.c", "both an input and the output"],
    ["-c broken.c unfinished.c -o x.o", "more than one source"],
    ["-c unfinished.c -o nowhere/x.o", "cannot write nowhere/x.o"],
    ["-shared unfinished.c", "-shared is not supported"],
    ["--no-such-flag unfinished.c", "--no-such-flag"],
  ])("`%s` fails with its cause, and writes nothing", async (command, message) => {
    enterProject({
      "broken.c": "int main(void) { return }",
      "wide.c": Buffer.from("\ufeffint x;", "utf16le"),
      "unfinished.c": "int absent(void); int main(void) { return absent(); }",
      "native.o": "\x7fELF",
    });
    const error = await runCc(command).catch((error) => error);
    expect(error).toBeInstanceOf(WakefdError);
    expect(error.message).toMatch(message);
    expect(existsSync("a.out")).toBe(false);
  });

  test("says so if WAKEFD_CLANG names nothing", async ({ onTestFinished }) => {
    enterProject({ "a.c": "" });
    vi.stubEnv("WAKEFD_CLANG", "no-such-clang");
    onTestFinished(() => vi.unstubAllEnvs());
    await expect(runCc("-c a.c")).rejects.toThrow("cannot run no-such-clang");
  });
});

describe("loadProgram", () => {
  test("compiles a source, prepares a module, and leaves a prepared one alone", async () => {
    enterProject({
      "a b.c": `int main(void) {}\n${answer(1)}`,
      "plain.wasm": wat(`(func (export "answer") (result i32) (i32.const 2))`),
    });
    const compiled = await loadProgram("a b.c");
    expect([answerOf(compiled), answerOf(await loadProgram("plain.wasm"))]).toEqual([1, 2]);
    expect(readMark(await loadProgram("plain.wasm", { preempt: false })).flags).toBe(0);
    write({ program: compiled });
    expect(Buffer.compare(await loadProgram("program"), compiled)).toBe(0);
  });

  test.each([
    ["missing.wasm", "cannot read missing.wasm"],
    ["notes.wasm", "notes.wasm is not a WebAssembly module"],
    ["short.wasm", "short.wasm: invalid WebAssembly module"],
    [".", "directory"],
  ])("refuses %s by name", async (path, message) => {
    enterProject({ "notes.wasm": "hello", "short.wasm": wat("(func)").subarray(0, 12) });
    await expect(loadProgram(path)).rejects.toThrow(message);
  });
});

test("compile works on files in memory, and reports its download, warnings and errors", async () => {
  const options = { flags: [REACTOR], sdk: readFileSync(sdkArchiveUrl()), onProgress: vi.fn() };
  const files = {
    "src/main.c": `#include <sys/eventfd.h>\n#include "../lib/value.h"\n#warning careful\n${answer("value() + EFD_SEMAPHORE")}`,
    "lib/value.h": "int value(void);",
    "lib/value.c": new TextEncoder().encode("int value(void) { return 41; }"),
  };
  const { wasm, warnings } = await compile(files, options);
  expect(answerOf(wasm)).toBe(42);
  expect(warnings).toContain("careful");
  expect(options.onProgress).toHaveBeenCalled();
  await expect(compile({ "a.c": "int x = ;" }, options)).rejects.toThrow(/a\.c:1:9: error/);
});
