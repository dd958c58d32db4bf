import { type ParseArgsConfig, parseArgs } from "node:util";
import { WakefdError } from "../errors.js";

const USAGE = "wakefd run [options] PROGRAM [ARGS...]";

export const HELP = `Usage: ${USAGE}

Runs a C, C++ or AssemblyScript source, or a .wasm. The exit status is its own, or 128 + the signal that ended it.
SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGUSR1 and SIGUSR2 go to the program; a third Ctrl-C within two seconds kills it.

  --env NAME[=VALUE]        set a variable, or pass on this process's own; the environment starts empty
  --dir HOST[::GUEST][:ro]  let the program use a directory of this machine; all else is in memory
  --cwd GUEST               start in this directory instead of /
  --publish [ADDR:]HOSTPORT:GUESTPORT
                            lead TCP connections to this machine's port, by default on 127.0.0.1, to the program's
  --allow-connect HOST:PORT let the program make TCP connections to this address; it can reach no other
  --program PATH=FILE       let the program exec FILE as PATH
  --timeout DURATION        kill the program and its descendants after this long: 500ms, 1s, 2m
  --memory SIZE             the most memory that each process may have: 512K, 64M, 1G
  --limit NAME=VALUE        set any limit, such as cpuTime=2s or processes=8; see docs/sandbox.md
  --syscalls NAME,...       allow only these calls; others fail with EPERM
  --strace                  print every call and signal to stderr, as strace -f does
  --virtual-time            skip the time in which every task waits, and make the run repeat exactly
  --seed N                  as --virtual-time, with schedule and random bytes number N
  --no-preempt              leave out safepoints: loops that make no call cannot be interrupted
`;

const OPTIONS = {
  env: { type: "string", multiple: true },
  dir: { type: "string", multiple: true },
  cwd: { type: "string" },
  publish: { type: "string", multiple: true },
  "allow-connect": { type: "string", multiple: true },
  program: { type: "string", multiple: true },
  timeout: { type: "string" },
  memory: { type: "string" },
  limit: { type: "string", multiple: true },
  strace: { type: "boolean" },
  "virtual-time": { type: "boolean" },
  seed: { type: "string" },
  syscalls: { type: "string", multiple: true },
  "no-preempt": { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const satisfies ParseArgsConfig["options"];

export type RunOptions = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"];

/** Options come before the program; all that follows it is the program's own. */
export function parseRunArguments(args: readonly string[]): { options: RunOptions; argv: string[] } {
  const { tokens } = parseArgs({ args: [...args], options: OPTIONS, strict: false, tokens: true });
  const programIndex = tokens.find((token) => token.kind === "positional")?.index ?? args.length;
  try {
    const options = parseArgs({ args: args.slice(0, programIndex), options: OPTIONS }).values;
    if (programIndex === args.length && !options.help) throw new Error("no program was named");
    return { options, argv: args.slice(programIndex) };
  } catch (error) {
    throw new WakefdError("EINVAL", `${(error as Error).message.split(". ")[0]}: ${USAGE}`);
  }
}

/** Splits `NAME=VALUE` at its first sign. */
export function splitAssignment(text: string): [name: string, value: string | undefined] {
  const at = text.indexOf("=");
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}
