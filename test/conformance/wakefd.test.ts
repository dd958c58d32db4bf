import { describe, test } from "vitest";
import { compile } from "../support/compile.js";
import { run } from "../support/kernel.js";
import { expectConformance, listPrograms } from "../support/programs.js";

describe("on wakefd", () => {
  for (const program of listPrograms()) {
    test(program.name, async () => {
      expectConformance(program, await run(await compile(program.path), { args: ["/bin/program"] }));
    });
  }
});
