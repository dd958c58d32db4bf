/** The part of the benchmark that runs on any engine, through the public API. */
import { ConsoleStdout, File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";
import type { Kernel } from "../host/index.js";
import { type Figures, measure, parseFigures, QUIETEST, quantile, sleep } from "./figures.js";
import { type FloorModules, measureFloor } from "./floor.js";

type Bytes = Uint8Array<ArrayBuffer>;
export type Modules = FloorModules & Record<"calls" | "scale" | "compute" | "lateness" | "plainCompute", Bytes>;

export const POPULATIONS = [10, 100_000, 1_000_000];
/** A machine's speed drifts, so a row and what it is compared with are measured in turn, this many times. */
const PASSES = 7;
const LATENESS_SAMPLES = 500;
const DELAY_MILLISECONDS = 2;

async function runGuest(kernel: Kernel, module: Bytes, args: string[] = []): Promise<string> {
  const child = await kernel.spawn(module, { args: ["bench", ...args], stderr: "stdout" });
  const output = await new Response(child.stdout).text();
  const status = await child.exited;
  if (status.code !== 0) throw new Error(`a benchmark failed with ${JSON.stringify(status)}:\n${output}`);
  return output;
}

async function runPlain(module: Bytes): Promise<string> {
  let output = "";
  const stdout = ConsoleStdout.lineBuffered((line) => {
    output += `${line}\n`;
  });
  const wasi = new WASI([], [], [new OpenFile(new File([])), stdout, stdout], { debug: false });
  const { instance } = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: wasi.wasiImport });
  wasi.start(instance as Parameters<WASI["start"]>[0]);
  return output;
}

async function timeoutLateness(): Promise<number> {
  const lateness: number[] = [];
  while (lateness.length < LATENESS_SAMPLES) {
    const start = performance.now();
    await sleep(DELAY_MILLISECONDS);
    lateness.push((performance.now() - start - DELAY_MILLISECONDS) * 1e6);
  }
  return quantile(lateness, 0.99);
}

function readClock(count: number): void {
  for (let done = 0; done < count; done++) performance.now();
}

async function measureCalls(kernel: Kernel, modules: Modules): Promise<Figures> {
  return {
    ...(await measureFloor(modules)),
    clock_read: await measure(readClock, 1e5),
    ...parseFigures(await runGuest(kernel, modules.calls)),
  };
}

async function measureScale(kernel: Kernel, modules: Modules): Promise<Figures> {
  const figures: Figures = {};
  for (const population of POPULATIONS) {
    Object.assign(figures, parseFigures(await runGuest(kernel, modules.scale, [`${population}`]), `${population}:`));
  }
  return figures;
}

async function measureCompute(kernel: Kernel, modules: Modules): Promise<Figures> {
  return {
    ...parseFigures(await runGuest(kernel, modules.compute)),
    ...parseFigures(await runPlain(modules.plainCompute), "plain:"),
  };
}

async function measureLateness(kernel: Kernel, modules: Modules): Promise<Figures> {
  return { ...parseFigures(await runGuest(kernel, modules.lateness)), timeout_lateness: await timeoutLateness() };
}

export async function measureEngine(kernel: Kernel, modules: Modules): Promise<Figures> {
  const figures: Figures = {};
  for (const group of [measureCalls, measureScale, measureCompute, measureLateness]) {
    const passes: Figures[] = [];
    while (passes.length < PASSES) passes.push(await group(kernel, modules));
    for (const name of Object.keys(passes[0])) {
      const values = passes.map((pass) => pass[name]);
      figures[name] = quantile(values, name === "least_lateness" ? 0 : 0.5);
      figures[QUIETEST + name] = quantile(values, 0);
    }
  }
  return figures;
}
