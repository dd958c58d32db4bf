/** Path resolution. Linux: fs/namei.c. No backend ever follows a link or sees `..`, so no path leaves a mount's directory. */
import { fail } from "../wasi/backend.js";
import type { Entry } from "./entry.js";
import { S_IFLNK } from "./inode.js";

const MAX_LINKS = 40;
const NAME_MAX = 255;

/** Where a path leads. */
export interface Place {
  readonly directory: Entry;
  /** The last name of the path. It may be `.` or `..`, and is empty for the root. */
  readonly name: string;
  /** Undefined if the name is free. */
  readonly entry: Entry | undefined;
  /** A slash came after the last name. */
  readonly wantsDirectory: boolean;
}

/** Where a walk begins, and what it sees on its way. */
export interface Start {
  readonly root: Entry;
  readonly directory: Entry;
  /** WASI's rule: EPERM for a path that leaves `directory`. */
  readonly confined?: boolean;
  /** Gives the entries that depend on the caller, which are those of /proc. */
  generate?(directory: Entry, name: string): Entry | undefined;
  /** Where a link leads that is not resolved by its text, as those in /proc/self/fd are not. */
  jump?(link: Entry): Entry | undefined;
}

export function targetOf(link: Entry): string {
  return link.inode.target ?? link.backend?.readlink?.(link.path) ?? fail("EINVAL");
}

class Walk {
  readonly #start: Start;
  #links = 0;

  constructor(start: Start) {
    this.#start = start;
  }

  from(origin: Entry, path: string, follow: boolean, creates: boolean): Place {
    if (path === "") fail("ENOENT");
    const names = path.split("/").filter((name) => name !== "");
    const name = names.pop() ?? "";
    let directory = path.startsWith("/") ? this.#leave(this.#start.root) : origin;
    for (const step of names) {
      directory = this.#step(directory, step, true).entry ?? fail("ENOENT");
    }
    if (!path.endsWith("/")) return this.#step(directory, name, follow, creates);
    // No file can be made with a slash after its name, so `open` does not look at what is there.
    return { ...this.#step(directory, name, follow && !creates), wantsDirectory: true };
  }

  #step(directory: Entry, name: string, follow: boolean, creates = false): Place {
    const entry = this.#lookUp(directory, name);
    if (!follow || entry?.inode.type !== S_IFLNK) return { directory, name, entry, wantsDirectory: false };
    if (++this.#links > MAX_LINKS) fail("ELOOP");
    const destination = this.#start.jump?.(entry);
    if (!destination) return this.from(directory, targetOf(entry), true, creates);
    destination.revalidate();
    return { directory, name, entry: this.#leave(destination), wantsDirectory: false };
  }

  #lookUp(directory: Entry, name: string): Entry | undefined {
    if (!directory.inode.isDirectory) fail("ENOTDIR");
    if (name === "." || name === "") return directory;
    if (name === "..") return directory === this.#start.directory ? this.#leave(directory.parent) : directory.parent;
    if (name.length * 3 > NAME_MAX && new TextEncoder().encode(name).length > NAME_MAX) fail("ENAMETOOLONG");
    return directory.child(name) ?? this.#start.generate?.(directory, name);
  }

  /** Goes to a place outside the starting directory. Nothing is outside the root. */
  #leave(destination: Entry): Entry {
    const { confined, directory, root } = this.#start;
    return confined && directory !== root ? fail("EPERM") : destination;
  }
}

/** Resolves all of a path but its last name, and that too if it is a link and `follow` is set. */
export function locate(start: Start, path: string, follow: boolean, creates = false): Place {
  if (!path.startsWith("/")) start.directory.revalidate();
  else if (start.confined) fail("EPERM");
  return new Walk(start).from(start.directory, path, follow, creates);
}

/** The entry at a place that must be taken. */
export function existing({ entry, wantsDirectory }: Place): Entry {
  if (!entry) fail("ENOENT");
  if (wantsDirectory && !entry.inode.isDirectory) fail("ENOTDIR");
  return entry;
}

export function find(start: Start, path: string, follow: boolean): Entry {
  return existing(locate(start, path, follow || path.endsWith("/")));
}
