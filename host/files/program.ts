import { fail } from "../wasi/backend.js";
import { attributesOf } from "./attributes.js";
import { RegularFile } from "./description.js";
import { S_IFREG } from "./inode.js";
import { find, type Start } from "./walk.js";

/** Larger than any engine compiles. */
const MAX_PROGRAM_BYTES = 2 ** 30;

/** What `compile` makes of the file that `execve` names. Each `compile` has its result kept until the file changes. */
export function loadProgram<T>(start: Start, path: string, compile: (bytes: Uint8Array<ArrayBuffer>) => T): T {
  const entry = find(start, path, true);
  const { inode } = entry;
  if (inode.type !== S_IFREG || !(attributesOf(entry).mode & 0o111)) fail("EACCES");
  if (inode.size > MAX_PROGRAM_BYTES) fail("ENOMEM");
  if (inode.compiled?.has(compile)) return inode.compiled.get(compile) as T;
  inode.open("read");
  const file = new RegularFile(entry);
  try {
    const compiled = compile(file.readAll());
    // Without times, a change by someone else would go unseen.
    if (inode.mount.exclusive || inode.status?.times) {
      inode.compiled ??= new WeakMap();
      inode.compiled.set(compile, compiled);
    }
    return compiled;
  } finally {
    file.close();
  }
}
