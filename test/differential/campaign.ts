import type { Comparison, Difference } from "./compare.js";
import { generateScript, type ThemeName } from "./generate.js";

const SCRIPTS_IN_A_BATCH = 250;

export interface Plan {
  seed: number;
  /** How many calls to compare, at least. */
  calls: number;
  /** The campaign ends early once it has found this many. */
  maxDifferences: number;
  themes?: ThemeName[];
  onBatch?(findings: Findings): void;
}

export interface Findings {
  calls: number;
  scripts: number;
  /** Scripts that differed once, and then agreed when Linux ran them again. */
  unsteady: number;
  /** Shrunk, each with the number of the script that found it. */
  differences: (Difference & { index: number })[];
}

/** Compares the scripts of a seed in order, until the plan is met. */
export async function runCampaign(comparison: Comparison, plan: Plan): Promise<Findings> {
  const findings: Findings = { calls: 0, scripts: 0, unsteady: 0, differences: [] };
  const hasEnough = () => findings.differences.length >= plan.maxDifferences;
  while (findings.calls < plan.calls && !hasEnough()) {
    const first = findings.scripts;
    const scripts = Array.from({ length: SCRIPTS_IN_A_BATCH }, (_, at) =>
      generateScript(plan.seed, first + at, plan.themes),
    );
    for (const [at, difference] of (await comparison.run(scripts)).entries()) {
      if (hasEnough()) break;
      findings.scripts++;
      findings.calls += (difference?.script ?? scripts[at]).length;
      if (!difference) continue;
      if (await comparison.isOracleUnsteady(scripts[at])) findings.unsteady++;
      else findings.differences.push({ ...(await comparison.shrink(difference)), index: first + at });
    }
    plan.onBatch?.(findings);
  }
  return findings;
}
