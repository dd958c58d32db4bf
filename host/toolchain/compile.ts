/** The compiler for a web page: files in memory in, a prepared module out. */
import type { Tree } from "@yowasp/clang";
import { sdkArchiveUrl } from "../assets.js";
import { WakefdError } from "../errors.js";
import { compilerArguments, type Layout, linkerArguments } from "./commands.js";
import { prepareLinked } from "./link-map.js";
import { missingClang } from "./missing-clang.js";
import { isSource, languageOf, parseOptions } from "./options.js";
import { readTar } from "./tar.js";

export interface CompileOptions {
  /** As for `wakefd cc`, without the files. Default: `-O2`. */
  flags?: readonly string[];
  /** The bytes of sdk.tar, for a page that serves it from a place of its own. */
  sdk?: Uint8Array;
  /** Told of the compiler's download, which happens once. */
  onProgress?(loadedBytes: number, totalBytes: number): void;
}

export interface Compiled {
  wasm: Uint8Array;
  /** As the compiler printed them. Empty if there were none. */
  warnings: string;
}

const SDK_FOLDER = ".wakefd-sdk";
const PROGRAM = ".wakefd-program";
const OVERLAY = ".wakefd-overlay";
const MAP = ".wakefd-map";

let fetchedSdk: Uint8Array | undefined;

/**
 * Compiles and links every source among `files`, which are keyed by path; the others can be included.
 * A failure is a WakefdError with the code `ERR_COMPILE` and the compiler's diagnostics as its message.
 */
export async function compile(
  files: Readonly<Record<string, string | Uint8Array>>,
  { flags = ["-O2"], sdk, onProgress }: CompileOptions = {},
): Promise<Compiled> {
  const paths = Object.keys(files).filter((path) => /^c(\+\+)?$/.test(languageOf(path) ?? "") || /\.[oa]$/.test(path));
  if (paths.length === 0) throw new WakefdError("EINVAL", "no .c or .cpp file to compile");
  const options = parseOptions([...paths, ...flags]);
  if (options.stopAt) throw new WakefdError("EINVAL", `compile() always links, so it cannot take ${options.stopAt}`);

  const { runLLVM, Exit } = await import("@yowasp/clang").catch((cause) => Promise.reject(missingClang(cause)));
  const sdkFiles = readTar(sdk ?? (await fetchSdk()));
  const sdkFlags = JSON.parse(new TextDecoder().decode(sdkFiles.get("flags.json")));
  const layout: Layout = { sysroot: "/usr", sdk: `/${SDK_FOLDER}`, flags: sdkFlags };

  let tree: Tree = {
    ...toTree(Object.entries(files)),
    [SDK_FOLDER]: toTree(sdkFiles),
    [OVERLAY]: overlayOf(Object.keys(files)),
  };
  let diagnostics = "";
  const decoder = new TextDecoder();
  const print = (bytes: Uint8Array | null) => {
    if (bytes) diagnostics += decoder.decode(bytes, { stream: true });
  };
  const run = async (args: string[]) => {
    try {
      tree = (await runLLVM(args, tree, {
        stdout: print,
        stderr: print,
        decodeASCII: false,
        fetchProgress: ({ doneLength, totalLength }) => onProgress?.(doneLength, totalLength),
      })) as Tree;
    } catch (error) {
      throw error instanceof Exit ? new WakefdError("ERR_COMPILE", diagnostics.trimEnd()) : error;
    }
  };

  const linkerInputs: string[] = [];
  for (const input of options.inputs) {
    if (isSource(input)) {
      const object = `${input.path}.o`;
      const args = compilerArguments(layout, options, input);
      await run(["clang", ...args, "-ivfsoverlay", OVERLAY, "-c", "-x", input.language, input.path, "-o", object]);
      linkerInputs.push(object);
    } else {
      linkerInputs.push("linkerFile" in input ? input.linkerFile : input.linkerFlag);
    }
  }
  await run(["wasm-ld", ...linkerArguments(layout, options, linkerInputs), "-o", PROGRAM, `--Map=${MAP}`]);
  const map = new TextDecoder().decode(tree[MAP] as Uint8Array);
  return {
    wasm: await prepareLinked(tree[PROGRAM] as Uint8Array, map, layout, options.preempt),
    warnings: diagnostics,
  };
}

async function fetchSdk(): Promise<Uint8Array> {
  if (fetchedSdk) return fetchedSdk;
  const url = sdkArchiveUrl();
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new WakefdError("ENOENT", `cannot fetch the C SDK from ${url}`);
  fetchedSdk = new Uint8Array(await response.arrayBuffer());
  return fetchedSdk;
}

/** The package's file system skips `..` in a path. Clang resolves it by itself for the files that an overlay lists. */
function overlayOf(paths: readonly string[]): string {
  const roots = paths.map((path) => ({
    type: "file",
    name: `/${path}`.replace(/^\/+/, "/"),
    "external-contents": path,
  }));
  return JSON.stringify({ version: 0, "use-external-names": false, roots });
}

function toTree(files: Iterable<[string, string | Uint8Array]>): Tree {
  const root: Tree = Object.create(null);
  for (const [path, contents] of files) {
    const names = path.split("/").filter((name) => name !== "" && name !== ".");
    let folder = root;
    for (const name of names.slice(0, -1)) {
      folder[name] ??= Object.create(null);
      folder = folder[name] as Tree;
    }
    folder[names[names.length - 1]] = contents;
  }
  return root;
}
