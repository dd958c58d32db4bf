import { defineConfig } from "vitest/config";

/** `npm run conformance`. It downloads 150 MB and takes minutes, so `npm test` leaves it out. */
export default defineConfig({
  test: { include: ["test/debian/*.suite.ts"], testTimeout: 600_000, hookTimeout: 1_800_000, fileParallelism: false },
});
