/** Compiles an AssemblyScript program against this package's bindings, or finds it in the cache. */
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { packageUrl } from "../assets.js";
import { WakefdError } from "../errors.js";
import { digest, readEntry, toolchainDigests, writeEntry } from "./cache.js";
import { readIfPresent, readInput } from "./files.js";
import { withProgress } from "./progress.js";

export interface AssemblyScriptOptions {
  /** Top-level code becomes `_initialize`, and there is no `_start`. */
  reactor?: boolean;
  preempt?: boolean;
  /** A flag such as `-O0`. */
  optimization?: string;
}

/** Each file that the compiler looked for, with its digest. */
type Sources = Record<string, string>;

const PACKAGE = dirname(fileURLToPath(packageUrl()));
/** Wherever the compiler looks for wakefd it finds this copy, so a program needs no node_modules. */
const IN_PACKAGE = /^.*[\\/]node_modules[\\/]wakefd(?=[\\/](guest|dist)[\\/])/;
const START_FILE = "wakefd-start.ts";

const digestOf = (contents: Uint8Array | undefined): string => (contents ? digest(contents) : "");

export async function buildAssemblyScript(
  path: string,
  { reactor = false, preempt = true, optimization = "-O2" }: AssemblyScriptOptions = {},
): Promise<Uint8Array> {
  const source = readInput(path).toString();
  const key = digest(
    "assemblyscript",
    toolchainDigests().code,
    PACKAGE,
    resolve(path),
    `${reactor} ${preempt} ${optimization}`,
  );
  const cached = readEntry<Sources>(key);
  if (cached && Object.entries(cached.notes).every(([file, known]) => digestOf(readIfPresent(file)) === known)) {
    return cached.contents;
  }
  return withProgress(`compiling ${path}`, async () => {
    const start = reactor ? undefined : startFile(basename(path), source);
    const flags = [optimization, ...(reactor ? ["--exportStart", "_initialize"] : [])];
    const { module, sources } = await compile(path, start, flags);
    const contents = await (await import("../prepare/prepare.js")).prepare(module, { preempt });
    writeEntry(key, { contents, notes: sources });
    return contents;
  });
}

/** What runs after the top-level code, unless the program has a `_start` of its own. */
function startFile(name: string, source: string): string | undefined {
  if (/^export function _start\b/m.test(source)) return undefined;
  const mainResult = /^export function main\(\s*\)\s*:\s*(\w+)/m.exec(source)?.[1];
  const call = mainResult === "void" ? "main();" : "process.exitCode = main();";
  return `${mainResult ? `import { main } from ${JSON.stringify(`./${name.slice(0, -".ts".length)}`)};` : ""}
    export function _start(): void { ${mainResult ? call : ""} process.exit(); }`;
}

async function compile(
  path: string,
  start: string | undefined,
  flags: readonly string[],
): Promise<{ module: Uint8Array; sources: Sources }> {
  const asc = await import("assemblyscript/asc").catch((cause) => {
    const message = "compiling AssemblyScript needs the optional package assemblyscript";
    throw new WakefdError("ERR_MISSING_DEPENDENCY", `${message}: run \`npm install --include=optional\``, { cause });
  });
  const sources: Sources = {};
  let module: Uint8Array | undefined;
  const args = [
    ...[`./${basename(path)}`, ...(start ? [START_FILE] : [])],
    ...["--baseDir", dirname(resolve(path)), "--config", join(PACKAGE, "guest/assemblyscript/asconfig.json")],
    // --debug keeps the names of functions, for stack traces.
    ...["--debug", "--noColors", "--outFile", "program.wasm"],
    ...flags,
  ];
  const { error, stderr } = await asc.main(args, {
    readFile(name, folder) {
      if (start && name === START_FILE) return start;
      const file = resolve(folder, name).replace(IN_PACKAGE, () => PACKAGE);
      const contents = readIfPresent(file);
      sources[file] = digestOf(contents);
      return contents?.toString() ?? null;
    },
    writeFile(_name, contents) {
      module = contents as Uint8Array;
    },
  });
  if (error || !module) {
    throw new WakefdError("ERR_COMPILE", `cannot compile ${path}:\n${stderr.toString().trim() || error?.message}`);
  }
  return { module, sources };
}
