import { setFlagsFromString } from "node:v8";
import { WakefdError } from "../errors.js";
import { cc } from "../toolchain/cc.js";
import { readInput, writeAtomically } from "../toolchain/files.js";
import { parseOptions } from "../toolchain/options.js";

const HELP = `Usage: wakefd cc [OPTIONS] FILES...

Compiles C and C++ sources, links them with objects and archives, and prepares the result.
It also compiles one AssemblyScript program (.ts), with no other options than -o, -O, -mexec-model and --no-preempt.

  -o FILE                 write the output to FILE (default: a.out)
  -c, -S, -E              stop at an object, at assembly, or after preprocessing
  -I DIR, -D NAME[=VALUE], -U NAME, -include FILE, -x LANGUAGE
  -O2, -g, -std=..., -W..., -f..., -M, -MD, -MF FILE
                          as in gcc
  -l NAME, -L DIR, -Wl,...
                          as in gcc; -lm, -lrt, -ldl, -lpthread and -pthread are built in
  -mexec-model=reactor    build a module with exports and no main
  --no-preempt            leave out safepoints: loops that make no call cannot be interrupted
  @FILE                   read more arguments from FILE
  --version               show the compiler's version

Environment:
  WAKEFD_CLANG            a native clang to use instead of the one from npm, for speed
  WAKEFD_CACHE            where results are cached (default: $XDG_CACHE_HOME/wakefd)
`;

export async function main(args: readonly string[]): Promise<number> {
  // This process ends before optimising most of the compiler would pay: putting it off halves the processor time.
  if (!process.versions.bun) setFlagsFromString("--wasm-tiering-budget=50000000");
  if (args.includes("--help") || args.includes("-h")) process.stdout.write(HELP);
  else if (args.some((arg) => /^[^-].*\.ts$/.test(arg))) await compileAssemblyScript(args);
  else await cc(args.flatMap((arg) => (arg.startsWith("@") ? readResponseFile(arg.slice(1)) : arg)));
  return 0;
}

async function compileAssemblyScript(args: readonly string[]): Promise<void> {
  const { inputs, output = "a.out", stopAt, compilerFlags, reactor, preempt } = parseOptions(args);
  const [input] = inputs;
  if (inputs.length !== 1 || !("linkerFile" in input) || stopAt || compilerFlags.some((flag) => !/^-[Og]/.test(flag))) {
    throw new WakefdError("EINVAL", "an AssemblyScript program is compiled alone: wakefd cc PROGRAM.ts -o OUT.wasm");
  }
  if (output.endsWith(".ts")) throw new WakefdError("EINVAL", `the output ${output} has the name of a source`);
  const optimization = compilerFlags.findLast((flag) => /^-O[0-3sz]$/.test(flag));
  const { buildAssemblyScript } = await import("../toolchain/assemblyscript.js");
  writeAtomically(output, await buildAssemblyScript(input.linkerFile, { reactor, preempt, optimization }));
}

/** Words are quoted and escaped as in gcc's response files. */
function readResponseFile(path: string): string[] {
  const text = readInput(path).toString();
  const words = text.match(/(\\.|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|[^\s"'\\])+/gs) ?? [];
  const unescaped = (quoted: string) => quoted.replace(/\\(.)/gs, "$1");
  return words.map((word) =>
    word.replace(/\\(.)|"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'/gs, (_, escaped, double, single) =>
      escaped === undefined ? unescaped(double ?? single) : escaped,
    ),
  );
}
