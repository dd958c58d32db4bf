import { type Access, type Backend, type Contents, fail, type Status } from "./backend.js";
import { DATA, DATA_CAPACITY, RESULT, type Scratch } from "./scratch.js";

const KINDS: Record<number, Status["kind"]> = { 3: "directory", 4: "file", 7: "symlink" };
const NO_FOLLOW = 0;
const OFLAGS_CREAT_EXCL = 1 | 4;
const OFLAGS_DIRECTORY = 2;
const DIRENT_SIZE = 24;

/** fd_read, fd_seek, fd_sync and fd_filestat_get. */
export const READ_RIGHTS = 0x200016n;
/** Those, fd_write and fd_filestat_set_size. */
export const WRITE_RIGHTS = READ_RIGHTS | 0x400040n;
const READDIR_RIGHT = 0x4000n;

/** The calls that any runtime which follows the WASI specification can serve, below one preopened directory. */
export class Preview1Backend implements Backend {
  protected readonly scratch: Scratch;
  protected readonly root: number;
  protected readonly hasTimes: boolean = true;

  constructor(scratch: Scratch, root: number) {
    this.scratch = scratch;
    this.root = root;
  }

  stat(path: string): Status | undefined {
    const errno = this.scratch.attempt("path_filestat_get", this.root, NO_FOLLOW, ...this.relative(path), RESULT);
    if (errno === "ENOENT" || errno === "ENOTDIR") return undefined;
    return errno ? fail(errno) : this.#status();
  }

  list(path: string): string[] {
    const { scratch } = this;
    const fd = this.#open(path, OFLAGS_DIRECTORY, READDIR_RIGHT);
    try {
      const names: string[] = [];
      for (let cookie = 0n, used = DATA_CAPACITY; used === DATA_CAPACITY; ) {
        used = scratch.result("fd_readdir", fd, DATA, DATA_CAPACITY, cookie);
        // The last entry of a full buffer is cut off or stale. It is read again from its cookie.
        const end = DATA + (used === DATA_CAPACITY ? used - 1 : used);
        for (let at = DATA; at + DIRENT_SIZE <= end; ) {
          const length = scratch.view.getUint32(at + 16, true);
          if (length === 0 || at + DIRENT_SIZE + length > end) break;
          names.push(scratch.text(at + DIRENT_SIZE, length));
          cookie = scratch.view.getBigUint64(at, true);
          at += DIRENT_SIZE + length;
        }
      }
      return names.filter((name) => name !== "." && name !== "..");
    } finally {
      this.close(fd);
    }
  }

  open(path: string, access: Access): Contents {
    const { scratch } = this;
    const fd = this.#open(
      path,
      access === "create" ? OFLAGS_CREAT_EXCL : 0,
      access === "read" ? READ_RIGHTS : WRITE_RIGHTS,
    );
    return {
      read: (into, offset) => scratch.read(fd, into, offset),
      write: (bytes, offset) => scratch.write(fd, bytes, offset),
      resize: (size) => scratch.call("fd_filestat_set_size", fd, BigInt(size)),
      stat: () => {
        scratch.call("fd_filestat_get", fd, RESULT);
        return this.#status();
      },
      sync: () => scratch.call("fd_sync", fd),
      close: () => this.close(fd),
    };
  }

  makeDirectory(path: string): void {
    this.scratch.call("path_create_directory", this.root, ...this.relative(path));
  }

  removeDirectory(path: string): void {
    this.scratch.call("path_remove_directory", this.root, ...this.relative(path));
  }

  removeFile(path: string): void {
    this.scratch.call("path_unlink_file", this.root, ...this.relative(path));
  }

  rename(from: string, to: string): void {
    this.scratch.call("path_rename", this.root, ...this.relative(from), this.root, ...this.relative(to, 1));
  }

  link(existing: string, path: string): void {
    const { root } = this;
    this.scratch.call("path_link", root, NO_FOLLOW, ...this.relative(existing), root, ...this.relative(path, 1));
  }

  protected close(fd: number): void {
    this.scratch.call("fd_close", fd);
  }

  protected relative(path: string, slot: 0 | 1 = 0): [number, number] {
    return this.scratch.string(`.${path}`, slot);
  }

  #open(path: string, flags: number, rights: bigint): number {
    return this.scratch.result("path_open", this.root, NO_FOLLOW, ...this.relative(path), flags, rights, 0n, 0);
  }

  /** Decodes the `filestat` that the last call stored. A runtime with no link counts reports zero. */
  #status(): Status {
    const { view } = this.scratch;
    const field = (offset: number) => view.getBigUint64(RESULT + offset, true);
    const changed = this.hasTimes ? field(56) : undefined;
    return {
      kind: KINDS[view.getUint8(RESULT + 16)] ?? "other",
      size: Number(field(32)),
      identity: `${field(0)}:${field(8)}`,
      links: Number(field(24)) || undefined,
      times: changed === undefined ? undefined : { accessed: field(40), modified: field(48), changed },
    };
  }
}

/** For a runtime that may store symbolic links too. */
export class LinkingBackend extends Preview1Backend {
  symlink(target: string, path: string): void {
    this.scratch.call("path_symlink", ...this.scratch.string(target, 1), this.root, ...this.relative(path));
  }

  readlink(path: string): string {
    const length = this.scratch.result("path_readlink", this.root, ...this.relative(path), DATA, DATA_CAPACITY);
    // Some versions count a terminating NUL.
    return this.scratch.text(DATA, length).replace(/\0$/, "");
  }
}
