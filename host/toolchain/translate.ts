/** Takes one source through one stage of the compiler, or finds in the cache what that would give. */
import { statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { WakefdError } from "../errors.js";
import { digest, readEntry, withScratchFolder, writeEntry } from "./cache.js";
import { readIfPresent, readInput } from "./files.js";
import type { Llvm } from "./llvm.js";
import { parseMakeRule } from "./make-rule.js";
import type { Options, Source } from "./options.js";
import { withProgress } from "./progress.js";

type Stage = NonNullable<Options["stopAt"]>;

export interface Translation {
  contents: Uint8Array;
  warnings: string;
  /** The source, then every header that it read. */
  files: string[];
}

interface Notes extends Omit<Translation, "contents"> {
  /** The digest of each file that decided the result, or null if it was that the file did not exist. */
  witnesses: [path: string, digest: string | null][];
}

const READS_CLOCK = /__(DATE|TIME|TIMESTAMP)__/;
const SEARCH_FLAGS = ["-I", "-iquote", "-isystem", "-idirafter"];

export async function translate(llvm: Llvm, source: Source, stage: Stage, args: string[]): Promise<Translation> {
  const text = readInput(source.path);
  // Debugging information records the working directory.
  const place = args.some((arg) => arg.startsWith("-g")) ? process.cwd() : "";
  const key = digest("translation", llvm.identity, JSON.stringify([source, stage, args, place]), text);
  const cached = readEntry<Notes>(key);
  if (cached?.notes.witnesses.every(([path, expected]) => digestOfFile(path) === expected)) {
    return { ...cached.notes, contents: cached.contents };
  }

  const startTime = Date.now();
  const { contents, ...notes } = await withProgress(`compiling ${source.path}`, () =>
    runCompiler(llvm, source, text, stage, args),
  );
  if (notes.files.every((path) => isSettled(path, startTime, args))) {
    const paths = new Set([...notes.files, ...possibleShadows(source, notes.files, args)]);
    const witnesses = [...paths].map((path): Notes["witnesses"][number] => [path, digestOfFile(path)]);
    writeEntry<Notes>(key, { contents, notes: { ...notes, witnesses } });
  }
  return { contents, ...notes };
}

function runCompiler(llvm: Llvm, source: Source, text: Uint8Array, stage: Stage, args: string[]): Promise<Translation> {
  return withScratchFolder(async (folder) => {
    const [output, rule, assembly] = ["output", "rule", "expanded.s"].map((name) => join(folder, name));
    let warnings = "";
    const run = async (...step: string[]) => {
      const { succeeded, stderr } = await llvm.clang([...args, ...step], source.path === "-" ? text : undefined);
      warnings += stderr;
      if (!succeeded) throw new WakefdError("ERR_COMPILE", `cannot compile ${source.path}:\n${warnings.trimEnd()}`);
    };
    const input = ["-MD", "-MT", "output", "-MF", rule, "-x", source.language, source.path];
    if (source.language === "assembler-with-cpp" && stage === "-c") {
      await run("-E", ...input, "-o", assembly);
      await run("-c", assembly, "-o", output);
    } else {
      await run(stage, ...input, "-o", output);
    }
    const files = parseMakeRule(readIfPresent(rule)?.toString() ?? "");
    return { contents: readIfPresent(output) ?? new Uint8Array(0), warnings, files };
  });
}

function digestOfFile(path: string): string | null {
  const contents = readIfPresent(path);
  return contents ? digest(contents) : null;
}

/** Whether the file is known to be as the compiler saw it, and would give the same again. */
function isSettled(path: string, since: number, args: readonly string[]): boolean {
  const contents = readIfPresent(path);
  if (!contents || Math.floor(statSync(path).mtimeMs) > since) return false;
  return !READS_CLOCK.test(contents.toString("latin1")) && !args.some((arg) => READS_CLOCK.test(arg));
}

/** Where a new header would be found before one that was used. */
function possibleShadows(source: Source, files: readonly string[], args: readonly string[]): string[] {
  const searched = (flags: string[]) => args.filter((_, index) => flags.includes(args[index - 1]));
  const own = [dirname(source.path), ...searched(["-I", "-iquote"])];
  const names = [...own, ...searched(SEARCH_FLAGS)]
    .flatMap((folder) => files.map((file) => relative(folder, file)))
    .filter((name) => !name.startsWith(`..${sep}`));
  return [...new Set(names)].flatMap((name) => own.map((folder) => join(folder, name)));
}
