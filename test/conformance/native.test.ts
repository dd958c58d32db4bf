import { describe, test } from "vitest";
import { canRunNatively, runNatively } from "../support/native.js";
import { expectConformance, listPrograms } from "../support/programs.js";

describe("on Linux", () => {
  for (const program of listPrograms().filter(({ native }) => native)) {
    test.runIf(canRunNatively(program))(program.name, async () => {
      expectConformance(program, await runNatively(program));
    });
  }
});
