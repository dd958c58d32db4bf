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
  /** Scripts that differ in the way of an earlier one. */
  repeats: number;
  /** Shrunk, each with the number of the script that found it. */
  differences: (Difference & { index: number })[];
}

/** The call that differs and its two answers, less the numbers that vary with the script. */
function symptomOf({ script, expected, actual }: Difference): string {
  const outline = (lines: string[]) => lines.at(-1)?.match(/^errno \d+|^0/)?.[0];
  return [script.at(-1)?.split(" ")[0], outline(expected), outline(actual)].join();
}

/** Compares the scripts of a seed in order, until the plan is met. */
export async function runCampaign(comparison: Comparison, plan: Plan): Promise<Findings> {
  const findings: Findings = { calls: 0, scripts: 0, unsteady: 0, repeats: 0, differences: [] };
  const symptoms = new Set<string>();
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
      if (symptoms.has(symptomOf(difference))) findings.repeats++;
      else if (await comparison.isOracleUnsteady(scripts[at])) findings.unsteady++;
      else {
        symptoms.add(symptomOf(difference));
        findings.differences.push({ ...(await comparison.shrink(difference)), index: first + at });
      }
    }
    plan.onBatch?.(findings);
  }
  return findings;
}
