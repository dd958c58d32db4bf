/** `npm run differential -- [--seed N] [--calls N] [--differences N] [--themes A,B]` */
import { randomInt } from "node:crypto";
import { release } from "node:os";
import { parseArgs } from "node:util";
import { createKernel } from "../../host/index.node.js";
import { buildNatively } from "../support/native.js";
import { type Findings, runCampaign } from "./campaign.js";
import { Comparison, describeDifference } from "./compare.js";
import { type ThemeName, themeNames } from "./generate.js";
import { interpreterSource, onLinux, onWakefd } from "./sides.js";

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: String(randomInt(2 ** 31)) },
    calls: { type: "string", default: "10000000" },
    differences: { type: "string", default: "10" },
    themes: { type: "string", default: themeNames.join() },
  },
});

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

function wholeNumber(option: "seed" | "calls" | "differences"): number {
  const value = Number(values[option]);
  return Number.isSafeInteger(value) && value > 0 ? value : refuse(`--${option} takes a positive whole number`);
}

function theme(name: string): ThemeName {
  return themeNames.find((known) => known === name) ?? refuse(`no theme "${name}"; there are ${themeNames.join(", ")}`);
}

function summary({ calls, scripts, differences, repeats, unsteady }: Findings): string {
  return `${calls} calls in ${scripts} scripts: ${differences.length + repeats} differ, ${unsteady} unsteady on Linux`;
}

const plan = {
  seed: wholeNumber("seed"),
  calls: wholeNumber("calls"),
  maxDifferences: wholeNumber("differences"),
  themes: values.themes.split(",").map(theme),
  onBatch: (findings: Findings) => process.stderr.isTTY && process.stderr.write(`${summary(findings)}\r`),
};
console.log(`seed ${plan.seed}, against Linux ${release()}`);
const build = await buildNatively(interpreterSource);
const kernel = await createKernel();
try {
  const findings = await runCampaign(new Comparison(onLinux(build), await onWakefd(kernel)), plan);
  for (const difference of findings.differences) {
    console.log(`\nscript ${difference.index}, shrunk:\n${describeDifference(difference)}`);
  }
  console.log(summary(findings));
  process.exitCode = findings.differences.length > 0 ? 1 : 0;
} finally {
  kernel.dispose();
  await build.remove();
}
