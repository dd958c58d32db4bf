import type { Script } from "./draft.js";

/** Runs scripts on one kernel. Gives the interpreter's lines for each. */
export type Interpreter = (scripts: Script[]) => Promise<string[][]>;

/** A script that ends with the first call that the two kernels answer differently. */
export interface Difference {
  script: Script;
  expected: string[];
  actual: string[];
}

/** Wraps a function that feeds text to interpreter/main.c and gives back what it printed. */
export function interpreterOver(run: (input: string) => Promise<string>): Interpreter {
  return async (scripts) => {
    const output = await run(scripts.map((script) => `${script.join("\n")}\n\n`).join(""));
    const answers: string[][] = [[]];
    for (const line of output.split("\n").slice(0, -1)) {
      if (line === "") answers.push([]);
      else answers[answers.length - 1].push(line);
    }
    if (answers.length !== scripts.length + 1) throw new Error(`${answers.length - 1} of ${scripts.length} answered`);
    return answers.slice(0, -1);
  };
}

export class Comparison {
  constructor(
    readonly oracle: Interpreter,
    readonly subject: Interpreter,
  ) {}

  /** For each script, its difference if it has one. */
  async run(scripts: Script[]): Promise<(Difference | undefined)[]> {
    const [expected, actual] = await Promise.all([this.oracle(scripts), this.subject(scripts)]);
    return scripts.map((script, index) => firstDifference(script, expected[index], actual[index]));
  }

  /** Whether the oracle agrees with the subject on a second try: a busy Linux may deliver a packet late. */
  async isOracleUnsteady(script: Script): Promise<boolean> {
    const [[actual], retries] = await Promise.all([this.subject([script]), this.oracle(Array(5).fill(script))]);
    return retries.some((expected) => firstDifference(script, expected, actual) === undefined);
  }

  /** Drops ever shorter runs of calls, until the difference needs every call that is left. */
  async shrink(difference: Difference): Promise<Difference> {
    let smallest = difference;
    for (let run = smallest.script.length >> 1; run >= 1; ) {
      const shorter = (await this.run(withoutEachRun(smallest.script, run))).filter((found) => found !== undefined);
      if (shorter.length === 0) run >>= 1;
      else smallest = shorter.reduce((best, found) => (found.script.length < best.script.length ? found : best));
      run = Math.min(run, smallest.script.length - 1);
    }
    return smallest;
  }
}

function firstDifference(script: Script, expected: string[], actual: string[]): Difference | undefined {
  for (let index = 0; index < Math.max(expected.length, actual.length); index++) {
    if (expected[index] === actual[index]) continue;
    // A process that dies takes its buffered answers with it, so any later call may be the cause.
    const died = [expected, actual].some((lines) => lines.some((line) => line.startsWith("wait status")));
    const end = died ? script.length : index + 1;
    return { script: script.slice(0, end), expected: expected.slice(0, end), actual: actual.slice(0, end) };
  }
  return undefined;
}

function withoutEachRun(script: Script, run: number): Script[] {
  const starts = Array.from({ length: Math.ceil(script.length / run) }, (_, index) => index * run);
  return starts.map((start) => script.toSpliced(start, run));
}

/** The script with Linux's answer beside each call, and wakefd's where it differs. */
export function describeDifference({ script, expected, actual }: Difference): string {
  const lines = script.map((call, index) => {
    const ours = expected[index] === actual[index] ? "" : `   but wakefd: ${actual[index] ?? "nothing"}`;
    return `${call.padEnd(44)} = ${expected[index] ?? "nothing"}${ours}`;
  });
  return lines.join("\n");
}
