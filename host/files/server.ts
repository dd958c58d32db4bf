/** The entry of the part that is loaded on first use: it serves one kernel's requests. */
import { errno } from "../abi/errno.js";
import { WakefdError } from "../errors.js";
import { MountedFileSystem, mountFileSystem, mountNamesOnly } from "./file-system.js";
import { OPERATIONS } from "./operations.js";
import type { FileOptions } from "./options.js";
import { loadProgram } from "./program.js";
import type { FileExports } from "./request.js";
import { Session } from "./session.js";

export { mountFileSystem };

export interface Grant extends FileOptions {
  /** For a file system of the realm's own: its limit, and the time of its making. */
  readonly maxBytes: number;
  readonly now: bigint;
}

/** What a backend or the path layer can throw. The host's EMFILE is no fault of the guest's. */
const ERRNOS: Record<string, number> = {
  ...errno,
  ENXIO: 6,
  EBUSY: 16,
  EXDEV: 18,
  ENODEV: 19,
  EISDIR: 21,
  ENFILE: 23,
  EMFILE: 23,
  ETXTBSY: 26,
  EFBIG: 27,
  EROFS: 30,
  EMLINK: 31,
  ENOTEMPTY: 39,
  EOVERFLOW: 75,
  EILSEQ: 84,
  EDQUOT: 122,
};

export class FileServer {
  readonly #kernel: FileExports;
  readonly #session: Session;

  constructor(kernel: FileExports) {
    this.#kernel = kernel;
    this.#session = new Session(kernel);
  }

  /** Gives a realm the file system that it is granted, or else one of its own. */
  async mount(realm: number, { fileSystem, cwd = "/", maxBytes, now }: Grant, storesFiles: boolean): Promise<void> {
    if (fileSystem !== undefined && !(fileSystem instanceof MountedFileSystem)) {
      throw new WakefdError("EINVAL", "fileSystem must be what createFileSystem resolves to");
    }
    const mounted =
      fileSystem ?? (storesFiles ? await mountFileSystem({ maxBytes }, now) : mountNamesOnly(maxBytes, now));
    try {
      this.#session.mount(realm, mounted, mounted.directory(cwd));
    } finally {
      if (!fileSystem) mounted.drop();
    }
  }

  unmount(realm: number): void {
    this.#session.unmount(realm);
  }

  close(handle: number): void {
    try {
      this.#session.close(handle);
    } catch {
      // Its last descriptor is gone, so there is no one to tell.
    }
  }

  /** The kernel's `file_call`. It never throws. */
  call(request: number, operation: number, handle: number, first: number, second: number, third: number): number {
    try {
      this.#session.request.begin(request);
      const result = OPERATIONS[operation](this.#session, handle, first, second, third);
      return typeof result === "number" ? result : 0;
    } catch (error) {
      return -(ERRNOS[(error as WakefdError | undefined)?.code ?? ""] ?? errno.EIO);
    }
  }

  /** Only from within the kernel's `load_program`. */
  loadProgram<T>(path: string, compile: (bytes: Uint8Array<ArrayBuffer>) => T): T {
    this.#session.request.begin(this.#kernel.begin_file_request());
    return loadProgram(this.#session.start(0), path, compile);
  }

  dispose(): void {
    this.#session.dispose();
  }
}
