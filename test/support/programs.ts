import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";

export const conformanceFolder = fileURLToPath(new URL("../conformance", import.meta.url));

export interface Program {
  /** Such as `epoll/nesting`. */
  name: string;
  path: string;
  expectedOutput: string;
  /** False for a program that must never run on the machine's own kernel. */
  native: boolean;
}

/** How a run ended. */
export interface Outcome {
  stdout: string;
  stderr: string;
  code: number | null;
  signal: string | null;
}

const SOURCE = /\.(c|cpp)$/;

/** Every conformance program, sorted by name. */
export function listPrograms(): Program[] {
  return readdirSync(conformanceFolder, { recursive: true, encoding: "utf8" })
    .filter((file) => SOURCE.test(file))
    .sort()
    .map((file) => {
      const path = join(conformanceFolder, file);
      return {
        name: file.replace(SOURCE, "").replaceAll(sep, "/"),
        path,
        expectedOutput: readFileSync(path.replace(SOURCE, ".out"), "utf8"),
        native: !/(\/\*|\/\/) wakefd only:/.test(readFileSync(path, "utf8")),
      };
    });
}

/** Fails unless the run printed what the program's `.out` holds and exited with 0. */
export function expectConformance(program: Program, { stdout, stderr, code, signal }: Outcome): void {
  expect(stdout, stderr).toBe(program.expectedOutput);
  expect({ code, signal }, stderr).toEqual({ code: 0, signal: null });
}
