/** What ../engine.ts has Node, Deno or Bun run. */
import { createKernel } from "wakefd";
import { run, takeJobs } from "./run.js";

const origin = process.argv[2];
await takeJobs(origin, ({ path }) => run(createKernel, origin + path));
