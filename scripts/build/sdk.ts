import { readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { digest, type ToolchainDigests } from "../../host/toolchain/cache.js";
import { SDK_LIBRARY, type SdkFlags, targetArguments } from "../../host/toolchain/commands.js";
import { sysrootFolder } from "../../host/toolchain/installation.js";
import { chooseLlvm } from "../../host/toolchain/llvm.js";
import { languageOf } from "../../host/toolchain/options.js";
import { translate } from "../../host/toolchain/translate.js";
import { ar, type Members, tar } from "./archives.js";
import { filesUnder, type Step, writeOutput } from "./step.js";

const SOURCES = "guest/c/src";
const INCLUDES = ["guest/c/include", "build/include"];
const FLAGS = "guest/c/flags.json";
const TOOLCHAIN_CODE = ["host/abi/prepared.ts", "host/wasm", "host/prepare", "host/toolchain"];
const ARCHIVE = "dist/sdk.tar";
const DIGESTS = "dist/toolchain.json";

const nameIn = (folder: string, path: string) => relative(folder, path).replaceAll(sep, "/");

/** Objects come from the compiler's cache, so only what changed is compiled again. */
async function compileLibrary(): Promise<Buffer> {
  const flags: SdkFlags = JSON.parse(readFileSync(FLAGS, "utf8"));
  const objects: Members[number][] = [];
  const failures: string[] = [];
  for (const path of filesUnder(SOURCES)) {
    const language = languageOf(path);
    if (!language || language.endsWith("-header")) continue;
    const args = [...flags.sdk, ...targetArguments(sysrootFolder(), INCLUDES, language)];
    try {
      const { contents, warnings } = await translate(chooseLlvm(), { path, language }, "-c", args);
      process.stderr.write(warnings);
      objects.push([`${nameIn(SOURCES, path).replaceAll("/", "-")}.o`, contents]);
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  if (failures.length > 0) throw new Error([...new Set(failures)].join("\n"));
  return ar(objects);
}

export const sdk: Step = {
  name: "sdk",
  inputs: [SOURCES, ...INCLUDES, FLAGS, ...TOOLCHAIN_CODE, "scripts/build/sdk.ts", "scripts/build/archives.ts"],
  outputs: [ARCHIVE, DIGESTS],
  async run() {
    const headers = INCLUDES.flatMap((folder) =>
      filesUnder(folder).map((path) => [`include/${nameIn(folder, path)}`, readFileSync(path)] as const),
    );
    const archive = tar([...headers, ["flags.json", readFileSync(FLAGS)], [SDK_LIBRARY, await compileLibrary()]]);
    const code = TOOLCHAIN_CODE.flatMap(filesUnder).map((path) => readFileSync(path));
    const digests: ToolchainDigests = { sdk: digest(archive), code: digest(...code) };
    writeOutput(ARCHIVE, archive);
    writeOutput(DIGESTS, JSON.stringify(digests));
  },
};
