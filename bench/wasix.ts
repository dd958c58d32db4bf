/** WASIX, as `@wasmer/sdk` runs it. It is fastest on a current Node. Both are installed on first use. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Figures, parseFigures } from "./figures.js";
import { buildPlain, pathOf } from "./modules.js";

const PACKAGE = "@wasmer/sdk@0.16.0";

const RUNNER = `
import { readFileSync } from "node:fs";
import { Wasmer } from "@wasmer/sdk/node";
const wasmer = new Wasmer();
const program = await wasmer.packages.load(new Uint8Array(readFileSync("wasix.wasm")));
const sandbox = await wasmer.sandboxes.create({ packages: [program] });
process.stdout.write((await sandbox.command(program).run()).text(), () => process.exit());
`;

export async function measureWasix(): Promise<Figures> {
  const cwd = pathOf("../build/wasix");
  const node = pathOf("../scripts/current-node");
  mkdirSync(cwd, { recursive: true });
  try {
    execFileSync(node, ["--version"]);
    execFileSync("npm", ["install", "--prefix", cwd, "--ignore-scripts", PACKAGE]);
  } catch {
    return {};
  }
  writeFileSync(join(cwd, "wasix.wasm"), await buildPlain("programs/wasix.c"));
  writeFileSync(join(cwd, "run.mjs"), RUNNER);
  return parseFigures(execFileSync(node, ["run.mjs"], { cwd, encoding: "utf8" }));
}
