import { realpathSync, statSync } from "node:fs";
import { WakefdError } from "../errors.js";
import type { HostDirectory } from "../files/options.js";

function resolveDirectory(path: string): string {
  try {
    const directory = realpathSync(path);
    if (statSync(directory).isDirectory()) return directory;
  } catch (cause) {
    const { code = "EINVAL" } = cause as NodeJS.ErrnoException;
    throw new WakefdError(code, `cannot use ${path}: ${code === "ENOENT" ? "no such directory" : code}`, { cause });
  }
  throw new WakefdError("ENOTDIR", `cannot use ${path}: not a directory`);
}

/** A directory of this machine, to mount in a guest's file system. docs/files.md says what that guarantees. */
export function hostDirectory(path: string, { readOnly = false }: { readonly readOnly?: boolean } = {}): HostDirectory {
  const directory = resolveDirectory(path);
  return { readOnly, open: async () => new (await import("./node-wasi.js")).NodeWasiBackend(directory) };
}
