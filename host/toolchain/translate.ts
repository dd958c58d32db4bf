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

/** What makes a result depend on something other than the files that were read. */
const READS_SURROUNDINGS = /__(DATE|TIME|TIMESTAMP)__|__has_(include|embed)\b|\.incbin/;
const OWN_SEARCH = ["-I", "-iquote"];
const SYSTEM_SEARCH = ["-isystem", "-idirafter"];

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
  if (isRepeatable(text, notes.files, args, startTime)) {
    const paths = new Set([...notes.files, ...possibleShadows(source, notes.files, args)]);
    const witnesses = [...paths].map((path): Notes["witnesses"][number] => [path, digestOfFile(path)]);
    writeEntry<Notes>(key, { contents, notes: { ...notes, witnesses } });
  }
  return { contents, ...notes };
}

function runCompiler(llvm: Llvm, source: Source, text: Uint8Array, stage: Stage, args: string[]): Promise<Translation> {
  return withScratchFolder(async (folder) => {
    const [output, rule, assembly] = ["output", "rule", "expanded.s"].map((name) => join(folder, name));
    // A pipe cannot be read twice.
    const path = source.path !== "-" && statSync(source.path).isFile() ? source.path : "-";
    let warnings = "";
    const run = async (...step: string[]) => {
      const { succeeded, stderr } = await llvm.clang([...args, ...step], path === "-" ? text : undefined);
      warnings += stderr;
      if (!succeeded) throw new WakefdError("ERR_COMPILE", `cannot compile ${source.path}:\n${warnings.trimEnd()}`);
    };
    const input = ["-MD", "-MT", "output", "-MF", rule, "-x", source.language, path];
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

function valuesOf(flags: readonly string[], args: readonly string[]): string[] {
  return args.filter((_, index) => flags.includes(args[index - 1]));
}

/** Whether the files are still as the compiler saw them at `startTime`, and they alone decide the result. */
function isRepeatable(text: Buffer, files: readonly string[], args: readonly string[], startTime: number): boolean {
  const isUntouched = (path: string) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats !== undefined && Math.floor(stats.mtimeMs) <= startTime;
  };
  const systemFolders = valuesOf(SYSTEM_SEARCH, args);
  const own = files.filter((path) => !systemFolders.some((folder) => path.startsWith(folder)));
  const texts = [text, ...own.map(readIfPresent), ...args];
  return files.every(isUntouched) && !texts.some((each) => READS_SURROUNDINGS.test(String(each)));
}

/** Where a new header would be found before one that was used. */
function possibleShadows(source: Source, files: readonly string[], args: readonly string[]): string[] {
  const own = [dirname(source.path), ...valuesOf(OWN_SEARCH, args)];
  const names = [...own, ...valuesOf(SYSTEM_SEARCH, args)]
    .flatMap((folder) => files.map((file) => relative(folder, file)))
    .filter((name) => !name.startsWith(`..${sep}`));
  return [...new Set(names)].flatMap((name) => own.map((folder) => join(folder, name)));
}
