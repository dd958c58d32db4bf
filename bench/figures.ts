/** Measurements by name. Times are nanoseconds. */
export type Figures = Record<string, number>;

/** Marks a figure's least value over the passes, which other work on the machine disturbed least. */
export const QUIETEST = "quietest:";

/** Reads the `NAME VALUE` lines of a program. */
export function parseFigures(output: string, prefix = ""): Figures {
  const lines = output.trim().split("\n");
  return Object.fromEntries(
    lines.map((line) => line.split(" ")).map(([name, value]) => [prefix + name, Number(value)]),
  );
}

export function quantile(values: readonly number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * fraction)];
}

export const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The median time of one repetition, as programs/measure.h takes it. */
export async function measure(work: (count: number) => void, count: number): Promise<number> {
  const rounds: number[] = [];
  for (let round = 0; round < 21; round++) {
    const start = performance.now();
    work(count);
    rounds.push(((performance.now() - start) * 1e6) / count);
    await sleep(5);
  }
  return quantile(rounds.slice(10), 0.5);
}
