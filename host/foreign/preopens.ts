import { type Access, type Backend, type Contents, fail, type Status } from "../wasi/backend.js";
import { LinkingBackend } from "../wasi/preview1.js";
import { RESULT, type Scratch } from "../wasi/scratch.js";

const FIRST_PREOPEN = 3;
const NAME = 4096;
const DIRECTORY: Status = { kind: "directory", size: 0 };

/** A runtime's preopened directories as one tree, each at its name. Directories that only lead to one are read-only. */
export class Preopens implements Backend {
  /** Longest path first. */
  readonly #roots: [path: string, backend: LinkingBackend][] = [];

  /** A runtime answers only once it has been started, so until then the tree is empty. */
  discover(scratch: Scratch): void {
    for (let fd = FIRST_PREOPEN; !scratch.attempt("fd_prestat_get", fd, RESULT); fd++) {
      const length = scratch.view.getUint32(RESULT + 4, true);
      scratch.call("fd_prestat_dir_name", fd, NAME, length);
      const names = scratch.text(NAME, length).split(/[/\0]/);
      const path = names.flatMap((name) => (name && name !== "." ? `/${name}` : [])).join("");
      this.#roots.push([path, new LinkingBackend(scratch, fd)]);
    }
    this.#roots.sort(([first], [second]) => second.length - first.length);
  }

  stat(path: string): Status | undefined {
    const [backend, rest] = this.#find(path) ?? [];
    return backend?.stat(rest as string) ?? (!path || this.#namesBelow(path).length ? DIRECTORY : undefined);
  }

  list(path: string): string[] {
    const [backend, rest] = this.#find(path) ?? [];
    const stored = backend?.stat(rest as string) ? backend.list(rest as string) : [];
    return [...new Set([...stored, ...this.#namesBelow(path)])];
  }

  open(path: string, access: Access): Contents {
    return this.#at(path, (backend, rest) => backend.open(rest, access));
  }

  makeDirectory(path: string): void {
    this.#at(path, (backend, rest) => backend.makeDirectory(rest));
  }

  removeDirectory(path: string): void {
    this.#at(path, (backend, rest) => (rest ? backend.removeDirectory(rest) : fail("EBUSY")));
  }

  removeFile(path: string): void {
    this.#at(path, (backend, rest) => backend.removeFile(rest));
  }

  rename(from: string, to: string): void {
    this.#at(from, (backend, rest) => backend.rename(rest || fail("EBUSY"), this.#within(backend, to)));
  }

  link(existing: string, path: string): void {
    this.#at(existing, (backend, rest) => backend.link(rest, this.#within(backend, path)));
  }

  symlink(target: string, path: string): void {
    this.#at(path, (backend, rest) => backend.symlink(target, rest));
  }

  readlink(path: string): string {
    return this.#at(path, (backend, rest) => backend.readlink(rest));
  }

  #find(path: string): [LinkingBackend, string] | undefined {
    const found = this.#roots.find(([root]) => `${path}/`.startsWith(`${root}/`));
    return found && [found[1], path.slice(found[0].length)];
  }

  #at<T>(path: string, action: (backend: LinkingBackend, rest: string) => T): T {
    return action(...(this.#find(path) ?? fail("EROFS")));
  }

  #within(backend: LinkingBackend, path: string): string {
    return this.#at(path, (other, rest) => (other === backend ? rest : fail("EXDEV")));
  }

  #namesBelow(path: string): string[] {
    return this.#roots.flatMap(([root]) => (root.startsWith(`${path}/`) ? root.slice(path.length).split("/")[1] : []));
  }
}
