/** Links and prepares a program, or finds it in the cache. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { WakefdError } from "../errors.js";
import { digest, readEntry, toolchainDigests, withScratchFolder, writeEntry } from "./cache.js";
import { type Layout, linkerArguments } from "./commands.js";
import { readInput, writeAtomically } from "./files.js";
import type { Llvm } from "./llvm.js";
import { isSource, linkerFlags, type Options, type Source } from "./options.js";
import { withProgress } from "./progress.js";

export interface Linked {
  contents: Uint8Array;
  warnings: string;
}

/** A flag, or a file. An object that was just compiled has the path of its source. */
type Item = string | { path: string; contents: Uint8Array; compiled?: boolean };

const ELF_MAGIC = "\x7fELF";
/** The cache cannot see the files that these flags name. */
const NAMES_A_FILE = /^(?!-)(?!stack-size=)|^--?(allow-undefined-file|why-extract|reproduce)\b/;

export async function link(
  llvm: Llvm,
  layout: Layout,
  options: Options,
  objects: ReadonlyMap<Source, Uint8Array>,
): Promise<Linked> {
  const items = gatherItems(options, objects);
  const key = digest(
    "program",
    llvm.identity,
    toolchainDigests().code,
    JSON.stringify([options.preempt, linkerArguments(layout, options, [])]),
    ...items.flatMap((item) => (typeof item === "string" ? [item] : [item.path, item.contents])),
  );
  const cached = readEntry<string>(key);
  if (cached && options.mapFile === undefined) return { contents: cached.contents, warnings: cached.notes };

  const linked = await withProgress("linking", () => runLinker(llvm, layout, options, items));
  if (!items.some((item) => typeof item === "string" && NAMES_A_FILE.test(item))) {
    writeEntry(key, { contents: linked.contents, notes: linked.warnings });
  }
  return linked;
}

function gatherItems(options: Options, objects: ReadonlyMap<Source, Uint8Array>): Item[] {
  const folders = linkerFlags(options)
    .filter((flag) => flag.startsWith("-L"))
    .map((flag) => flag.slice(2));
  return options.inputs.flatMap((input): Item[] => {
    if (isSource(input)) return [{ path: input.path, contents: objects.get(input) as Uint8Array, compiled: true }];
    if ("linkerFile" in input) return [readLinkerFile(input.linkerFile)];
    const flag = input.linkerFlag;
    if (flag.startsWith("-L")) return [];
    if (flag.startsWith("-l")) return [readLinkerFile(findLibrary(flag, folders))];
    return [/^[^-].*\.[oa]$/.test(flag) ? readLinkerFile(flag) : flag];
  });
}

function findLibrary(flag: string, folders: readonly string[]): string {
  const name = flag.startsWith("-l:") ? flag.slice(3) : `lib${flag.slice(2)}.a`;
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!path) throw new WakefdError("ENOENT", `cannot find ${flag}: there is no ${name} in any folder given with -L`);
  return path;
}

function readLinkerFile(path: string): Item {
  const contents = readInput(path);
  if (contents.toString("latin1", 0, ELF_MAGIC.length) === ELF_MAGIC) {
    throw new WakefdError("ENOEXEC", `${path} holds native code: build it again with \`wakefd cc\``);
  }
  return { path, contents };
}

function runLinker(llvm: Llvm, layout: Layout, options: Options, items: readonly Item[]): Promise<Linked> {
  return withScratchFolder(async (folder) => {
    const sourceOfObject = new Map<string, string>();
    const inputs = items.map((item, index) => {
      if (typeof item === "string") return item;
      if (!item.compiled) return resolve(item.path);
      const object = join(folder, `${index}-${basename(item.path)}.o`);
      writeFileSync(object, item.contents);
      sourceOfObject.set(object, item.path);
      return object;
    });
    const [program, map] = ["program", "map"].map((name) => join(folder, name));
    const outcome = await llvm.link([...linkerArguments(layout, options, inputs), `--Map=${map}`], program);

    let warnings = outcome.stderr.replaceAll(`${layout.sdk}/`, "").replace(/^.*linker command failed.*\n/m, "");
    for (const [object, source] of sourceOfObject) warnings = warnings.replaceAll(object, () => source);
    if (!outcome.succeeded) throw new WakefdError("ERR_LINK", `cannot link:\n${warnings.trimEnd()}`);
    if (!existsSync(program))
      throw new WakefdError("ERR_LINK", `the linker wrote no program:\n${Buffer.from(outcome.stdout)}`);
    if (options.mapFile !== undefined) writeAtomically(options.mapFile, readFileSync(map));

    const { prepareLinked } = await import("./link-map.js");
    const contents = await prepareLinked(readFileSync(program), readFileSync(map, "utf8"), layout, options.preempt);
    return { contents, warnings };
  });
}
