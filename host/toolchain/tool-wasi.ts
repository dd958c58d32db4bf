/**
 * As much of WASI as LLVM's tools need, over this machine's files.
 *
 * The package's own runner sees only files copied into memory beforehand and ignores `..`, so it cannot follow a
 * project's includes; node:wasi prints a warning and refuses absolute symbolic links. The tools are trusted.
 */
import { randomFillSync } from "node:crypto";
import * as fs from "node:fs";
import { WASI_MODULE } from "../abi/prepared.js";

export interface Outcome {
  succeeded: boolean;
  stdout: Uint8Array;
  stderr: string;
}

const ERRNO: Readonly<Record<string, number>> = {
  EACCES: 2,
  EBADF: 8,
  EEXIST: 20,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  EPERM: 63,
  EROFS: 69,
  ESPIPE: 70,
};
const FileType = { unknown: 0, device: 2, directory: 3, file: 4, link: 7 } as const;
const Open = { create: 1, directory: 2, exclusive: 4, truncate: 8 } as const;
const RIGHT_TO_WRITE = 1n << 6n;
const ROOT = 3;

class Exit {
  constructor(readonly status: number) {}
}

interface OpenFile {
  descriptor: number;
  /** Null where the file cannot seek. */
  position: number | null;
}

export function runTool(module: WebAssembly.Module, args: string[], stdin?: Uint8Array): Outcome {
  const tool = new Tool(args, stdin ?? new Uint8Array(0));
  const calls = tool.calls();
  const imports = WebAssembly.Module.imports(module).map(({ name }) => [name, reportingErrno(calls[name])]);
  const { exports } = new WebAssembly.Instance(module, { [WASI_MODULE]: Object.fromEntries(imports) });
  return tool.run(exports.memory as WebAssembly.Memory, exports._start as () => void);
}

type Call = (...args: never[]) => unknown;

/** A call returns an errno, or anything else for success. */
function reportingErrno(call: Call = () => ERRNO.ENOSYS) {
  return (...args: never[]): number => {
    try {
      const result = call(...args);
      return typeof result === "number" ? result : 0;
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!syscall || !code) throw error;
      return ERRNO[code] ?? ERRNO.EIO;
    }
  };
}

function fileType(stats: fs.BigIntStats): number {
  if (stats.isFile()) return FileType.file;
  if (stats.isDirectory()) return FileType.directory;
  return stats.isSymbolicLink() ? FileType.link : FileType.device;
}

class Tool {
  readonly #args: Buffer[];
  #stdin: Uint8Array;
  readonly #stdout: Buffer[] = [];
  readonly #stderr: Buffer[] = [];
  readonly #files = new Map<number, OpenFile>();
  #nextFd = ROOT + 1;
  #memory!: WebAssembly.Memory;

  constructor(args: string[], stdin: Uint8Array) {
    this.#args = args.map((arg) => Buffer.from(`${arg}\0`));
    this.#stdin = stdin;
  }

  run(memory: WebAssembly.Memory, start: () => void): Outcome {
    this.#memory = memory;
    let status = 0;
    try {
      start();
    } catch (error) {
      status = error instanceof Exit ? error.status : 1;
      const advice = "WAKEFD_CLANG can name a native clang to use instead";
      if (!(error instanceof Exit)) this.#stderr.push(Buffer.from(`the compiler crashed (${error}); ${advice}\n`));
    }
    for (const { descriptor } of this.#files.values()) fs.closeSync(descriptor);
    const stderr = Buffer.concat(this.#stderr).toString();
    return { succeeded: status === 0, stdout: Buffer.concat(this.#stdout), stderr };
  }

  calls(): Record<string, Call | undefined> {
    return { ...this.#processCalls(), ...this.#descriptorCalls(), ...this.#pathCalls() };
  }

  #processCalls(): Record<string, Call> {
    return {
      args_sizes_get: (count: number, size: number) => {
        this.#setWord(count, this.#args.length);
        this.#setWord(size, Buffer.concat(this.#args).length);
      },
      args_get: (table: number, text: number) => {
        let next = text;
        this.#args.forEach((arg, index) => {
          this.#setWord(table + 4 * index, next);
          next += arg.copy(this.#bytes(next, arg.length));
        });
      },
      environ_sizes_get: (count: number, size: number) => {
        this.#setWord(count, 0);
        this.#setWord(size, 0);
      },
      environ_get: () => {},
      clock_time_get: (_clock: number, _precision: bigint, time: number) =>
        this.#setLong(time, BigInt(Date.now()) * 1_000_000n),
      random_get: (buffer: number, length: number) => randomFillSync(this.#bytes(buffer, length)),
      proc_exit: (status: number) => {
        throw new Exit(status);
      },
    };
  }

  #descriptorCalls(): Record<string, Call> {
    return {
      fd_prestat_get: (fd: number, prestat: number) => (fd === ROOT ? this.#setLong(prestat, 1n << 32n) : ERRNO.EBADF),
      fd_prestat_dir_name: (_fd: number, name: number) => this.#bytes(name, 1).fill("/"),
      fd_fdstat_get: (fd: number, fdstat: number) => {
        const allRights = 0xff;
        this.#bytes(fdstat, 24).fill(allRights).fill(0, 0, 8)[0] = fd === ROOT ? FileType.directory : FileType.unknown;
      },
      fd_filestat_get: (fd: number, filestat: number) =>
        fd <= ROOT
          ? this.#bytes(filestat, 64).fill(0)
          : this.#setStats(filestat, fs.fstatSync(this.#file(fd).descriptor, { bigint: true })),
      fd_filestat_set_size: (fd: number, size: bigint) => fs.ftruncateSync(this.#file(fd).descriptor, Number(size)),
      fd_close: (fd: number) => {
        if (fd > ROOT) fs.closeSync(this.#file(fd).descriptor);
        this.#files.delete(fd);
      },
      fd_seek: (fd: number, offset: bigint, whence: number, result: number) => {
        const file = this.#files.get(fd);
        if (!file || file.position === null) return ERRNO.ESPIPE;
        file.position = Number(offset) + [0, file.position, fs.fstatSync(file.descriptor).size][whence];
        return this.#setLong(result, BigInt(file.position));
      },
      fd_read: (fd: number, vectors: number, count: number, result: number) =>
        this.#setWord(result, this.#read(fd, this.#buffers(vectors, count))),
      fd_pread: (fd: number, vectors: number, count: number, offset: bigint, result: number) =>
        this.#setWord(result, fs.readvSync(this.#file(fd).descriptor, this.#buffers(vectors, count), Number(offset))),
      fd_write: (fd: number, vectors: number, count: number, result: number) =>
        this.#setWord(result, this.#write(fd, Buffer.concat(this.#buffers(vectors, count)))),
    };
  }

  /** The root is the only folder that paths are relative to. */
  #pathCalls(): Record<string, Call> {
    const path = (text: number, length: number) => `/${this.#bytes(text, length)}`;
    return {
      path_open: (...[, , text, length, how, rights, , , result]: OpenArguments) => {
        const { O_RDWR, O_RDONLY, O_CREAT, O_EXCL, O_TRUNC } = fs.constants;
        const flags =
          (rights & RIGHT_TO_WRITE ? O_RDWR : O_RDONLY) |
          (how & Open.create ? O_CREAT : 0) |
          (how & Open.exclusive ? O_EXCL : 0) |
          (how & Open.truncate ? O_TRUNC : 0);
        // The tools list folders only to look for other toolchains.
        if (how & Open.directory) return ERRNO.EACCES;
        const descriptor = fs.openSync(path(text, length), flags);
        this.#files.set(this.#nextFd, { descriptor, position: fs.fstatSync(descriptor).isFile() ? 0 : null });
        return this.#setWord(result, this.#nextFd++);
      },
      path_filestat_get: (_root: number, follow: number, text: number, length: number, filestat: number) => {
        const stats = (follow ? fs.statSync : fs.lstatSync)(path(text, length), {
          bigint: true,
          throwIfNoEntry: false,
        });
        return stats ? this.#setStats(filestat, stats) : ERRNO.ENOENT;
      },
      path_readlink: (_root: number, text: number, length: number, buffer: number, size: number, result: number) =>
        this.#setWord(result, this.#bytes(buffer, size).write(fs.readlinkSync(path(text, length)))),
      path_rename: (_root: number, from: number, fromLength: number, _same: number, to: number, toLength: number) =>
        fs.renameSync(path(from, fromLength), path(to, toLength)),
      path_unlink_file: (_root: number, text: number, length: number) => fs.unlinkSync(path(text, length)),
    };
  }

  #read(fd: number, buffers: Buffer[]): number {
    if (fd === 0) {
      const chunk = this.#stdin.subarray(0, buffers[0].length);
      buffers[0].set(chunk);
      this.#stdin = this.#stdin.subarray(chunk.length);
      return chunk.length;
    }
    const file = this.#file(fd);
    const count = fs.readvSync(file.descriptor, buffers, file.position ?? undefined);
    if (file.position !== null) file.position += count;
    return count;
  }

  #write(fd: number, bytes: Buffer): number {
    if (fd < ROOT) {
      (fd === 1 ? this.#stdout : this.#stderr).push(bytes);
      return bytes.length;
    }
    const file = this.#file(fd);
    const count = fs.writeSync(file.descriptor, bytes, 0, bytes.length, file.position);
    if (file.position !== null) file.position += count;
    return count;
  }

  #file(fd: number): OpenFile {
    const file = this.#files.get(fd);
    if (!file) throw Object.assign(new Error("bad descriptor"), { code: "EBADF", syscall: "lookup" });
    return file;
  }

  #bytes(address: number, length: number): Buffer {
    return Buffer.from(this.#memory.buffer, address >>> 0, length >>> 0);
  }

  #buffers(vectors: number, count: number): Buffer[] {
    const table = this.#bytes(vectors, 8 * count);
    return Array.from({ length: count }, (_, index) =>
      this.#bytes(table.readUInt32LE(8 * index), table.readUInt32LE(8 * index + 4)),
    );
  }

  #setWord(address: number, value: number): void {
    this.#bytes(address, 4).writeUInt32LE(value >>> 0);
  }

  #setLong(address: number, value: bigint): void {
    this.#bytes(address, 8).writeBigUInt64LE(BigInt.asUintN(64, value));
  }

  #setStats(address: number, stats: fs.BigIntStats): void {
    const { dev, ino, nlink, size, atimeNs, mtimeNs, ctimeNs } = stats;
    [dev, ino, BigInt(fileType(stats)), nlink, size, atimeNs, mtimeNs, ctimeNs].forEach((field, index) => {
      this.#setLong(address + 8 * index, field);
    });
  }
}

type OpenArguments = [
  root: number,
  follow: number,
  path: number,
  pathLength: number,
  how: number,
  rights: bigint,
  inheritedRights: bigint,
  flags: number,
  result: number,
];
