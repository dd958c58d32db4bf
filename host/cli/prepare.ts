import { parseArgs } from "node:util";
import { WakefdError } from "../errors.js";
import { readInput, writeAtomically } from "../toolchain/files.js";
import { prepareFile } from "../toolchain/prepare-file.js";

const USAGE = "wakefd prepare [--no-preempt] IN.wasm -o OUT.wasm";
const HELP = `Usage: ${USAGE}

Rewrites a module so that it can block, fork and be interrupted. One that is already prepared is copied.

  -o, --output FILE   write the result to FILE, or to standard output if FILE is -
  --no-preempt        leave out safepoints: loops that make no call cannot be interrupted
`;

export async function main(args: readonly string[]): Promise<number> {
  const { values, positionals } = parse(args);
  if (values.help) {
    process.stdout.write(HELP);
    return 0;
  }
  if (positionals.length !== 1 || values.output === undefined) {
    throw new WakefdError("EINVAL", `one input and one output are needed: ${USAGE}`);
  }
  const [input] = positionals;
  const prepared = await prepareFile(input, readInput(input), !values["no-preempt"]);
  if (values.output === "-") process.stdout.write(prepared);
  else writeAtomically(values.output, prepared);
  return 0;
}

function parse(args: readonly string[]) {
  try {
    return parseArgs({
      args: [...args],
      allowPositionals: true,
      options: {
        output: { type: "string", short: "o" },
        "no-preempt": { type: "boolean" },
        help: { type: "boolean", short: "h" },
      },
    });
  } catch (error) {
    throw new WakefdError("EINVAL", `${(error as Error).message.split(". ")[0]}: ${USAGE}`);
  }
}
