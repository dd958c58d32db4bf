import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Figures, quantile } from "./figures.js";
import { buildGuest, buildPlain, pathOf } from "./modules.js";

const RUNS = 31;

const NODE_WASI = `
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";
const wasi = new WASI({ version: "preview1" });
wasi.start((await WebAssembly.instantiate(readFileSync(process.argv[2]), wasi.getImportObject())).instance);
`;

function timeOf(args: readonly string[]): number {
  const start = performance.now();
  const output = execFileSync(process.execPath, args, { stdio: ["ignore", "pipe", "ignore"], encoding: "utf8" });
  if (output !== "hello\n") throw new Error(`${args.join(" ")} printed ${output}`);
  return (performance.now() - start) * 1e6;
}

/** Whole processes, run in turn. */
export async function measureStartUp(folder: string): Promise<Figures> {
  const write = (name: string, contents: string | Uint8Array): string => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
  const wakefd = [pathOf("../dist/cli.js"), "run", write("hello.wasm", await buildGuest("programs/hello.c"))];
  const wasi = [write("wasi.mjs", NODE_WASI), write("plain.wasm", await buildPlain("programs/hello.c"))];
  const runs = Array.from({ length: RUNS }, () => [timeOf(wakefd), timeOf(wasi)]);
  const median = (column: number): number =>
    quantile(
      runs.map((run) => run[column]),
      0.5,
    );
  return { start_up: median(0), wasi_start_up: median(1) };
}
