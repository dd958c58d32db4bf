import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { afterAll, expect, test } from "vitest";
import { fileCalls } from "../../host/abi/calls/files.js";
import { calls } from "../../host/abi/calls.js";
import { compile } from "../support/compile.js";
import { run } from "../support/kernel.js";

const folder = mkdtempSync(join(tmpdir(), "wakefd-sdk-"));
afterAll(() => rmSync(folder, { recursive: true }));

function build(name: string, source: string, flags: string[] = []) {
  writeFileSync(join(folder, name), source);
  return compile(join(folder, name), ["-O2", ...flags]);
}

async function importsOf(name: string, source: string) {
  const module = new WebAssembly.Module(new Uint8Array(await build(name, source)));
  return WebAssembly.Module.imports(module).map((entry) => entry.name);
}

test("a program that opens no path imports no file call", async () => {
  const imports = await importsOf(
    "fileless.c",
    `#include <pwd.h>
     #include <stdio.h>
     #include <stdlib.h>
     #include <sys/syscall.h>
     int main(void) {
       fprintf(fdopen(1, "a"), "%ld %ld %s", syscall(SYS_gettid), sysconf(_SC_OPEN_MAX), getpwuid(0)->pw_name);
       return system(getenv("COMMAND"));
     }`,
  );
  expect(imports).toContain("gettid");
  expect(imports.filter((name) => name in fileCalls)).toEqual([]);
});

test("prebuilt file functions reach the kernel's path calls, not WASI's", async () => {
  const imports = await importsOf(
    "files.c",
    `#define _GNU_SOURCE
     #include <fts.h>
     #include <ftw.h>
     #include <glob.h>
     #include <stdio.h>
     #include <stdlib.h>
     void *volatile used[] = {fopen, freopen, fts_open, fts_read, glob, nftw, realpath, remove, rename, tmpfile};
     int main(void) { return !used[0]; }`,
  );
  expect(imports).toContain("openat");
  expect(imports.filter((name) => /^(path|fd)_/.test(name))).toEqual([]);
});

test("syscall reaches every call that has Linux's arguments", async () => {
  const ownArguments = /^(sem_|thread_|context_)|^(rt_sigaction|vfork|adjtime|signal_take|runtime_attach|safepoint)$/;
  const names = Object.keys(calls).filter((name) => !ownArguments.test(name));
  const source = `#include <stdio.h>
    #include <errno.h>
    #include <signal.h>
    #include <sys/syscall.h>
    #include <sys/wait.h>
    static const struct { const char *name; long number; } calls[] = {${names.map((name) => `{"${name}", SYS_${name}}`)}};
    static void interrupt(int signal) {}
    int main(void) {
      for (int i = 0; i < ${names.length}; i++) {
        if (fork() == 0) {
          sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt}, NULL);
          ualarm(1000, 1000);
          long result = syscall(calls[i].number, -2, 0, 0, 0, 0, 0, 0);
          _exit(result == -1 && errno == ENOSYS);
        }
        int status;
        wait(&status);
        if (WIFEXITED(status) && WEXITSTATUS(status) == 1) puts(calls[i].name);
      }
    }`;
  const outcome = await run(await build("numbers.c", source));
  expect(outcome).toMatchObject({ stdout: "", code: 0 });
});

test("a function that is not offered fails the link by name", async () => {
  const source = "#include <sys/file.h>\nint main(void) { return flock(0, LOCK_EX); }";
  await expect(build("flock.c", source)).rejects.toThrow(/undefined symbol: flock/);
});

test.each([
  ["headers.c", "-std=c99"],
  ["headers.cpp", "-std=c++17"],
])("the headers compile together as %s with %s", async (name, standard) => {
  const headers = readdirSync("guest/c/include", { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((path) => path.endsWith(".h") && !/^(__|bits\/)/.test(path));
  const source = `${headers.map((path) => `#include <${path}>\n`).join("")}int main(void) { return 0; }\n`;
  expect(WebAssembly.validate(new Uint8Array(await build(name, source, [standard, "-Wall", "-Werror"])))).toBe(true);
});
