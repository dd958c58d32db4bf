import { WakefdError } from "../errors.js";
import { digest, readEntry, toolchainDigests, writeEntry } from "./cache.js";
import { withProgress } from "./progress.js";

/** `prepare`, cached, with failures that name the file. */
export async function prepareFile(path: string, bytes: Uint8Array, preempt: boolean): Promise<Uint8Array> {
  const key = digest("prepared", toolchainDigests().code, String(preempt), bytes);
  const cached = readEntry(key);
  if (cached) return cached.contents;

  const { prepare } = await import("../prepare/prepare.js");
  const contents = await withProgress(`preparing ${path}`, () => prepare(bytes, { preempt })).catch((error) => {
    throw error instanceof WakefdError ? new WakefdError(error.code, `${path}: ${error.message}`) : error;
  });
  writeEntry(key, { contents, notes: null });
  return contents;
}
