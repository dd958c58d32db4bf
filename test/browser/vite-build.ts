import { execFile } from "node:child_process";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll } from "vitest";
import { inProject } from "./site.js";

export interface ViteBuild {
  readonly folder: string;
  /** Fills the folder before the current suite, and removes it afterwards. */
  buildFirst(): void;
}

/** The production build of the app at `root`. It is not served from `/`, as on most static hosts. */
export function viteBuild(root: string): ViteBuild {
  const folder = join(tmpdir(), `wakefd-vite-${crypto.randomUUID()}`);
  const args = [inProject("node_modules/vite/bin/vite.js"), "build", root, "--base", "./", "--outDir", folder];
  // Under the test runner's NODE_ENV, Vite would make a development build.
  const options = { cwd: inProject(""), env: { ...process.env, NODE_ENV: "production" } };
  return {
    folder,
    buildFirst() {
      beforeAll(() => promisify(execFile)(process.execPath, args, options));
      afterAll(() => rm(folder, { recursive: true, force: true }));
    },
  };
}
