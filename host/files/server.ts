/** The entry of the part that is loaded on first use: it serves one kernel's requests. */
import { WakefdError } from "../errors.js";
import { MountedFileSystem, mountFileSystem, mountNamesOnly } from "./file-system.js";
import { OPERATIONS } from "./operations.js";
import type { FileOptions } from "./options.js";
import type { FileExports } from "./request.js";
import { Session } from "./session.js";

export { mountFileSystem };

/** Linux's numbers for what a backend or the path layer can throw. Anything else is EIO. The host's EMFILE is no fault of the guest's. */
const ERRNOS: Record<string, number> = {
  EPERM: 1,
  ENOENT: 2,
  EIO: 5,
  ENXIO: 6,
  EBADF: 9,
  ENOMEM: 12,
  EACCES: 13,
  EBUSY: 16,
  EEXIST: 17,
  EXDEV: 18,
  ENODEV: 19,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  ENFILE: 23,
  EMFILE: 23,
  ETXTBSY: 26,
  EFBIG: 27,
  ENOSPC: 28,
  EROFS: 30,
  EMLINK: 31,
  ENAMETOOLONG: 36,
  ENOTEMPTY: 39,
  ELOOP: 40,
  EOVERFLOW: 75,
  EILSEQ: 84,
  EOPNOTSUPP: 95,
  ECONNREFUSED: 111,
  EDQUOT: 122,
};

export class FileServer {
  readonly #session: Session;

  constructor(kernel: FileExports) {
    this.#session = new Session(kernel);
  }

  /** Gives a realm the file system that `options` name, or else one of its own. */
  async mount(realm: number, { fileSystem, cwd = "/" }: FileOptions, storesFiles: boolean, now: bigint): Promise<void> {
    if (fileSystem !== undefined && !(fileSystem instanceof MountedFileSystem)) {
      throw new WakefdError("EINVAL", "fileSystem must be what createFileSystem resolves to");
    }
    const mounted = fileSystem ?? (storesFiles ? await mountFileSystem({}, now) : mountNamesOnly(now));
    try {
      this.#session.mount(realm, mounted, mounted.directory(cwd));
    } finally {
      if (!fileSystem) mounted.drop();
    }
  }

  unmount(realm: number): void {
    this.#session.unmount(realm);
  }

  /** The kernel's `file_call`. It never throws. */
  call(request: number, operation: number, handle: number, first: number, second: number, third: number): number {
    try {
      this.#session.request.begin(request);
      const result = OPERATIONS[operation](this.#session, handle, first, second, third);
      return typeof result === "number" ? result : 0;
    } catch (error) {
      return -(ERRNOS[(error as WakefdError | undefined)?.code ?? ""] ?? ERRNOS.EIO);
    }
  }

  dispose(): void {
    this.#session.dispose();
  }
}
