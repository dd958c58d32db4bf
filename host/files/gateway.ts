/** All of the file system that is in the core. The rest is loaded for the first guest that needs it. */
import { errno } from "../abi/errno.js";
import type { FileSystem, FileSystemOptions } from "./options.js";
import type { FileExports } from "./request.js";
import type { FileServer, Grant } from "./server.js";

/** Imports that take a path: Linux's `...at` calls, and WASI's. */
const PATH_CALL = /^(?!fstat$)(path_\w+|fd_prestat_get|\w+at2?|chdir|getcwd|execve)$/;
/** These can take the name of a socket, which needs no storage. */
const NAMING_CALL = /^(bind|connect)$/;

/** Makes a file system for guests to share with the host, and with each other. */
export async function createFileSystem(options: FileSystemOptions = {}): Promise<FileSystem> {
  return (await import("./server.js")).mountFileSystem(options);
}

/** One kernel's way to its files. */
export class FileGateway {
  #server: FileServer | undefined;
  readonly #closed: number[] = [];

  /** The kernel's `close_file` import. A built-in, since an engine may need much stack to compile any other again. */
  readonly close: (handle: number) => void = Array.prototype.push.bind(this.#closed);

  /** The kernel's `file_call` import. */
  readonly call: FileServer["call"] = (request, operation, handle, first, second, third) => {
    this.finishClosing();
    return this.#server?.call(request, operation, handle, first, second, third) ?? -errno.ENOENT;
  };

  /** Before anyone could tell that a closed file is still open. */
  finishClosing(): void {
    while (this.#closed.length) (this.#server as FileServer).close(this.#closed.pop() as number);
  }

  /** Gives files to a new realm, if its first program, which has these imports, could tell. */
  async mount(kernel: FileExports, realm: number, imports: readonly { name: string }[], grant: Grant): Promise<void> {
    const storesFiles = imports.some(({ name }) => PATH_CALL.test(name));
    if (!storesFiles && !imports.some(({ name }) => NAMING_CALL.test(name))) return;
    const { FileServer } = await import("./server.js");
    this.#server ??= new FileServer(kernel);
    await this.#server.mount(realm, grant, storesFiles);
  }

  /** A program that can call `execve` has files. */
  readonly loadProgram: FileServer["loadProgram"] = (path, compile) =>
    (this.#server as FileServer).loadProgram(path, compile);

  unmount(realm: number): void {
    this.#server?.unmount(realm);
  }

  dispose(): void {
    this.#server?.dispose();
  }
}
