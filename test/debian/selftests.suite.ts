import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { compile } from "../support/compile.js";
import { run } from "../support/kernel.js";
import { buildNatively } from "../support/native.js";
import type { Outcome } from "../support/programs.js";
import { unpackPackage } from "./packages.js";

const WANTED = ["kselftest*.h", "filesystems/epoll", "filesystems/eventfd"];
const UNPACK = `dpkg-deb --fsys-tarfile "$1" | tar -xO --wildcards "*/linux-source-*.tar.xz" |
  tar -xJ --strip-components=4 --wildcards ${WANTED.map((path) => `"*/tools/testing/selftests/${path}"`).join(" ")}`;

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));
let selftests: string;

beforeAll(async () => {
  selftests = await unpackPackage("linux-source-6.12", UNPACK);
});

async function onWakefd(source: string): Promise<Outcome> {
  const flags = ["-O2", "-D_GNU_SOURCE=", `-I${selftests}`, "-include", beside("private-mappings.h")];
  return run(await compile(source, flags));
}

async function onLinux(source: string): Promise<Outcome> {
  const build = await buildNatively(source, ["-O2", `-I${selftests}`]);
  onTestFinished(build.remove);
  return build.run("", { timeLimit: 500_000 });
}

/** The harness's line for each case, less its number. A skipped case has more after its name. */
function verdicts({ stdout }: Outcome): string[] {
  return [...stdout.matchAll(/^(ok|not ok) \d+ global\.(.*)/gm)].map(([, verdict, name]) => `${verdict} ${name}`);
}

describe.each([
  ["wakefd", onWakefd],
  ["Linux", onLinux],
])("Linux's selftests on %s", (_, runSource) => {
  test("the harness reports failures", async () => {
    expect(verdicts(await runSource(beside("harness-control.c")))).toEqual([
      "ok passes",
      "not ok fails_an_expectation",
      "not ok fails_an_assertion",
    ]);
  });

  test.each([
    ["epoll/epoll_wakeup_test.c", 64],
    ["eventfd/eventfd_test.c", 9],
  ])("%s passes all of its %i cases", async (file, count) => {
    const source = join(selftests, "filesystems", file);
    const cases = [...readFileSync(source, "utf8").matchAll(/^TEST\((\w+)\)/gm)];
    const outcome = await runSource(source);
    expect(cases).toHaveLength(count);
    expect(verdicts(outcome), outcome.stderr).toEqual(cases.map(([, name]) => `ok ${name}`));
    expect(outcome.code).toBe(0);
  });
});
