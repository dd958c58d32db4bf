import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { type Figures, parseFigures } from "./figures.js";
import { pathOf } from "./modules.js";

const POPULATIONS = [10, 100_000];

/** The same sources on this machine's kernel. Empty without Linux and gcc. */
export function measureNative(folder: string): Figures {
  if (process.platform !== "linux" || spawnSync("gcc", ["--version"]).status !== 0) return {};
  const build = (name: string): string => {
    execFileSync("gcc", ["-O2", "-pthread", pathOf(`programs/${name}.c`), "-o", join(folder, name)]);
    return join(folder, name);
  };
  const figures = parseFigures(execFileSync(build("calls"), { encoding: "utf8" }), "native:");
  const scale = build("scale");
  for (const population of POPULATIONS) {
    // It fails if it may not open that many descriptors.
    const { status, stdout } = spawnSync(scale, [`${population}`], { encoding: "utf8" });
    if (status === 0) Object.assign(figures, parseFigures(stdout, `native:${population}:`));
  }
  return figures;
}
