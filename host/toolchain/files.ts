/** Reading and writing the user's files, with failures that name the file and the cause. */
import { lstatSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { WakefdError } from "../errors.js";

export function fileError(action: string, path: string, cause: unknown): WakefdError {
  const { code = "EIO", message } = cause as NodeJS.ErrnoException;
  const reason = /^\w+: ([^,]+),/.exec(message)?.[1] ?? message;
  return new WakefdError(code, `cannot ${action} ${path}: ${reason}`, { cause });
}

export function readInput(path: string): Buffer {
  try {
    return readFileSync(path === "-" ? 0 : path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Nobody sees half of the file, and a failure leaves the old one. A device or a link is written through. */
export function writeAtomically(path: string, contents: Uint8Array | string): void {
  const draft = join(dirname(path), `.wakefd-${crypto.randomUUID()}`);
  let drafted = false;
  try {
    drafted = lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
    writeFileSync(drafted ? draft : path, contents);
    if (drafted) renameSync(draft, path);
  } catch (error) {
    if (drafted) rmSync(draft, { force: true });
    throw fileError("write", path, error);
  }
}
