import { test } from "vitest";
import { createFileSystem } from "../../host/files/gateway.js";
import { compile } from "../support/compile.js";
import { run } from "../support/kernel.js";
import { expectConformance, listPrograms } from "../support/programs.js";
import { EFFORT } from "./effort.js";

/** Between them: forks, threads, handlers, `longjmp` and traps. */
const SAMPLE = ["signals/control-flow", "threads/cancellation"];

const programs = listPrograms().filter(({ name }) => EFFORT > 1 || SAMPLE.includes(name));

test.each(programs)("$name does the same when it is untrusted", async (program) => {
  // With a file system of its own, it could not run the files that it writes.
  const options = { args: ["/bin/program"], untrusted: true, fileSystem: await createFileSystem() };
  expectConformance(program, await run(await compile(program.path), options));
});
