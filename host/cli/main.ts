#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { packageUrl } from "../assets.js";
import { WakefdError } from "../errors.js";

const HELP = `Usage: wakefd COMMAND ...

Runs Linux event-driven programs as WebAssembly.

  wakefd run [options] PROGRAM [ARGS...]      run a C, C++ or AssemblyScript source, or a .wasm
  wakefd cc [gcc options] FILES... -o OUT     compile and link
  wakefd prepare IN.wasm -o OUT.wasm          make a module ready to block, fork and be interrupted

Each command takes --help. \`wakefd --version\` prints the version.
`;

/** Loaded on use: running a .wasm loads no compiler. */
const commands: Record<string, () => Promise<{ main(args: readonly string[]): Promise<number> }>> = {
  run: () => import("./run.js"),
  cc: () => import("./cc.js"),
  prepare: () => import("./prepare.js"),
};

async function main([command, ...args]: readonly string[]): Promise<number> {
  if (command === "--help" || command === "-h" || command === undefined) {
    (command ? process.stdout : process.stderr).write(HELP);
    return command ? 0 : 2;
  }
  if (command === "--version") {
    console.log(JSON.parse(readFileSync(packageUrl(), "utf8")).version);
    return 0;
  }
  if (!Object.hasOwn(commands, command)) {
    throw new WakefdError("EINVAL", `there is no command ${command}; try run, cc or prepare`);
  }
  return (await commands[command]()).main(args);
}

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof WakefdError)) throw error;
  console.error(`wakefd: ${error.message}`);
  process.exitCode = 1;
}
