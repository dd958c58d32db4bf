import { WakefdError } from "../errors.js";
import { fail } from "./backend.js";

/** The `wasi_snapshot_preview1` functions of a runtime. */
export type Preview1Imports = Record<string, (...args: (number | bigint)[]) => number>;

/*
 * 0        16       64              4 KiB        32 KiB        64 KiB
 * | iovec  | result | ...           | first path | second path | data ... |
 */
const IOVEC = 0;
export const RESULT = 16;
const PATHS = [4096, 32768] as const;
const PATH_CAPACITY = 28672;
export const DATA = 65536;
export const DATA_CAPACITY = 4 * 65536;
const PAGES = 5;

const spell = (text: string) => [text.length, ...new TextEncoder().encode(text)];

/** Wasmer binds only to a real module that imports WASI and exports a memory. */
export const scratchModule = new WebAssembly.Module(
  Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...[1, 5, 1, 0x60, 0, 1, 0x7f], // (type (func (result i32)))
    ...[2, 38, 1, ...spell("wasi_snapshot_preview1"), ...spell("sched_yield"), 0, 0],
    ...[5, 3, 1, 0, PAGES],
    ...[7, 10, 1, ...spell("memory"), 2, 0],
  ]),
);

/** Calls never overlap, so every runtime shares this one: a page may have only so many memories. It never grows. */
export const scratchInstance = new WebAssembly.Instance(scratchModule, {
  wasi_snapshot_preview1: { sched_yield: () => 0 },
});
const { buffer } = scratchInstance.exports.memory as WebAssembly.Memory;

/** WASI's errno names, in order from 1. */
const ERRNO_NAMES = `2BIG ACCES ADDRINUSE ADDRNOTAVAIL AFNOSUPPORT AGAIN ALREADY BADF BADMSG BUSY CANCELED CHILD
  CONNABORTED CONNREFUSED CONNRESET DEADLK DESTADDRREQ DOM DQUOT EXIST FAULT FBIG HOSTUNREACH IDRM ILSEQ INPROGRESS INTR
  INVAL IO ISCONN ISDIR LOOP MFILE MLINK MSGSIZE MULTIHOP NAMETOOLONG NETDOWN NETRESET NETUNREACH NFILE NOBUFS NODEV
  NOENT NOEXEC NOLCK NOLINK NOMEM NOMSG NOPROTOOPT NOSPC NOSYS NOTCONN NOTDIR NOTEMPTY NOTRECOVERABLE NOTSOCK OPNOTSUPP
  NOTTY NXIO OVERFLOW OWNERDEAD PERM PIPE PROTO PROTONOSUPPORT PROTOTYPE RANGE ROFS SPIPE SRCH STALE TIMEDOUT TXTBSY
  XDEV ACCES`.split(/\s+/);

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** A WASI runtime bound to `scratchInstance`. It never sees a guest's memory or descriptors, so it can serve any process. */
export class Scratch {
  readonly view = new DataView(buffer);
  readonly #bytes = new Uint8Array(buffer);
  readonly #imports: Preview1Imports;

  constructor(imports: Preview1Imports) {
    this.#imports = imports;
  }

  /** Returns the name of the errno, or undefined on success. A trap or an exception is EIO. */
  attempt(name: string, ...args: (number | bigint)[]): `E${string}` | undefined {
    try {
      const errno = this.#imports[name](...args);
      return errno === 0 ? undefined : `E${ERRNO_NAMES[errno - 1] ?? "IO"}`;
    } catch (cause) {
      throw new WakefdError("EIO", `the WASI runtime failed in ${name}`, { cause });
    }
  }

  call(name: string, ...args: (number | bigint)[]): void {
    const errno = this.attempt(name, ...args);
    if (errno) fail(errno);
  }

  /** Makes a call whose last argument receives a count or a descriptor. */
  result(name: string, ...args: (number | bigint)[]): number {
    this.call(name, ...args, RESULT);
    return this.view.getUint32(RESULT, true);
  }

  /** Stores a string and gives its address and length. A call can take two. */
  string(text: string, slot: 0 | 1 = 0): [number, number] {
    const start = PATHS[slot];
    const { read, written } = encoder.encodeInto(text, this.#bytes.subarray(start, start + PATH_CAPACITY));
    if (read < text.length) fail("ENAMETOOLONG");
    return [start, written];
  }

  text(start: number, length: number): string {
    return decoder.decode(this.#bytes.subarray(start, start + length));
  }

  read(fd: number, into: Uint8Array, offset: number): number {
    let done = 0;
    while (done < into.length) {
      const wanted = Math.min(into.length - done, DATA_CAPACITY);
      const count = this.#transfer("fd_pread", fd, wanted, offset + done);
      into.set(this.#bytes.subarray(DATA, DATA + count), done);
      done += count;
      if (count < wanted) break;
    }
    return done;
  }

  write(fd: number, bytes: Uint8Array, offset: number): number {
    let done = 0;
    while (done < bytes.length) {
      const part = bytes.subarray(done, done + DATA_CAPACITY);
      this.#bytes.set(part, DATA);
      try {
        const count = this.#transfer("fd_pwrite", fd, part.length, offset + done);
        done += count;
        if (count < part.length) break;
      } catch (error) {
        // What was written is reported now, and the error by the next write.
        if (done === 0) throw error;
        break;
      }
    }
    return done;
  }

  #transfer(name: string, fd: number, length: number, offset: number): number {
    this.view.setUint32(IOVEC, DATA, true);
    this.view.setUint32(IOVEC + 4, length, true);
    return this.result(name, fd, IOVEC, 1, BigInt(offset));
  }
}
