/** Finds the parts of the toolchain, and unpacks those that come as archives. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { sdkArchiveUrl } from "../assets.js";
import { cachedFolder, toolchainDigests } from "./cache.js";
import type { Layout } from "./commands.js";
import { missingClang } from "./missing-clang.js";
import { readTar } from "./tar.js";

/** A file of the package @yowasp/clang, relative to its entry point. */
export function clangPackageFile(name: string): string {
  try {
    return join(dirname(createRequire(import.meta.url).resolve("@yowasp/clang")), name);
  } catch (cause) {
    throw missingClang(cause);
  }
}

/** The path carries the package's version, so it is all that a cache key needs to tell compilers apart. */
export function sysrootFolder(): string {
  const { version } = JSON.parse(readFileSync(clangPackageFile("../package.json"), "utf8"));
  return cachedFolder(`sysroot-${version}`, () => readTar(readFileSync(clangPackageFile("llvm-resources.tar"))));
}

export function installedLayout(): Layout {
  const sdk = cachedFolder(`sdk-${toolchainDigests().sdk}`, () => readTar(readFileSync(sdkArchiveUrl())));
  return { sysroot: sysrootFolder(), sdk, flags: JSON.parse(readFileSync(join(sdk, "flags.json"), "utf8")) };
}
