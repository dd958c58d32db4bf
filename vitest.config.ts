import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These watch a module being loaded for the first time. */
const NEED_A_NEW_PROCESS = ["test/files/memory.test.ts", "test/files/first-use.test.ts"];

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 240_000,
    // One more than there are cores, since many tests wait for a browser or a timer.
    maxWorkers: Math.min(availableParallelism() + 1, 4),
    projects: [
      {
        extends: true,
        // A worker keeps its modules from file to file, so clang is loaded and warmed up once in each.
        test: { name: "shared", include: ["test/**/*.test.ts"], exclude: NEED_A_NEW_PROCESS, isolate: false },
      },
      { extends: true, test: { name: "fresh", include: NEED_A_NEW_PROCESS } },
    ],
  },
});
