import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import type { Step } from "./step.js";

export const types: Step = {
  name: "types",
  inputs: ["host", "tsconfig.json", "tsconfig.types.json"],
  outputs: ["dist/types/index.d.ts"],
  run() {
    rmSync("dist/types", { recursive: true, force: true });
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
      stdio: "inherit",
    });
  },
};
