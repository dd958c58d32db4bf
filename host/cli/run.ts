import { signalNumber } from "../abi/signals.js";
import { WakefdError } from "../errors.js";
import type { Bridges } from "../node/bridges.js";
import { nodePlatform } from "../node/platform.js";
import type { SpawnedChild } from "../runtime/child.js";
import { RunningKernel } from "../runtime/kernel.js";
import { compileProgram } from "../runtime/program.js";
import type { Crash } from "../runtime/trap.js";
import { loadProgram } from "../toolchain/load-program.js";
import { Debugging } from "./debugging.js";
import { grantDirectories } from "./directories.js";
import { forwardSignals } from "./forward-signals.js";
import { sandboxOf } from "./limits.js";
import { HELP, parseRunArguments, type RunOptions, splitAssignment } from "./run-options.js";
import { describeStdio, drainOutput } from "./stdio.js";

export async function main(args: readonly string[]): Promise<number> {
  const { options, argv } = parseRunArguments(args);
  if (options.help) {
    process.stdout.write(HELP);
    return 0;
  }
  const sandbox = sandboxOf(options);
  const debugging = new Debugging(options);
  const fileSystem = await grantDirectories(options.dir, sandbox?.limits?.fileBytes);
  const bytes = await load(argv[0], options);
  const program = await compileProgram(bytes);
  const kernel = await RunningKernel.create(nodePlatform, {
    programs: await loadPrograms(options),
    ...sandbox,
    onCrash: reportCrash,
    ...(await debugging.kernelOptions()),
  });
  let bridges: Bridges | undefined;
  try {
    const child = await kernel.spawn(sandbox ? bytes : program.module, {
      args: argv,
      fileSystem,
      cwd: options.cwd,
      env: environment(options),
      async prepareNetwork(network) {
        if (!options.publish && !options["allow-connect"]) return;
        bridges = await (await import("./network-options.js")).openBridges(network, options);
      },
      ...(await describeStdio()),
    });
    debugging.watch(kernel, child);
    const stopFeeding = debugging.feedInput(kernel, child.files[0]);
    return await supervise(child, program.hasSafepoints, stopFeeding);
  } finally {
    await bridges?.drained();
    kernel.dispose();
  }
}

/** Stays until the last process has ended and all output is written. Returns the exit status. */
async function supervise(child: SpawnedChild, isPreemptible: boolean, stopFeeding: () => void): Promise<number> {
  const [, stdout, stderr] = child.files;
  const stopForwarding = forwardSignals(child, isPreemptible);
  // A signal listener alone does not keep Node alive, and a guest may be waiting for nothing else.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  const output = Promise.all([drainOutput(stdout, 1), drainOutput(stderr, 2)]);
  await child.finished;
  clearInterval(keepAlive);
  stopFeeding();
  stopForwarding();
  await output;
  if (child.excess) console.error(`wakefd: killed: ${child.excess}`);
  const { code, signal } = await child.exited;
  return signal ? 128 + signalNumber(signal) : (code as number);
}

function load(path: string, options: RunOptions): Promise<Uint8Array<ArrayBuffer>> {
  return loadProgram(path, { preempt: !options["no-preempt"] }) as Promise<Uint8Array<ArrayBuffer>>;
}

async function loadPrograms(options: RunOptions): Promise<Record<string, BufferSource>> {
  const programs: Record<string, BufferSource> = {};
  for (const [path, file] of (options.program ?? []).map(splitAssignment)) {
    if (!file) throw new WakefdError("EINVAL", `--program needs PATH=FILE, not ${path}`);
    programs[path] = await load(file, options);
  }
  return programs;
}

function environment(options: RunOptions): Record<string, string | undefined> {
  return Object.fromEntries(
    (options.env ?? []).map(splitAssignment).map(([name, value]) => [name, value ?? process.env[name]]),
  );
}

function reportCrash({ pid, signal, message, stack }: Crash): void {
  console.error([`wakefd: process ${pid} died of ${signal}: ${message}`, ...stack].join("\n    at "));
}
