import { fail } from "../wasi/backend.js";

/** What the file system needs of the kernel's instance. */
export interface FileExports {
  readonly memory: WebAssembly.Memory;
  begin_file_request(): number;
  /** Throws unless the stack has room for a call into a backend. */
  reserve_host_stack(): void;
  preopen_root(thread: number): number;
  file_time(): bigint;
  file_random(address: number, count: number): void;
  descriptor_capacity(): number;
  describe_descriptor(fd: number): number;
  describe_watch(entry: number): number;
  describe_process(pid: number): number;
}

/** Offsets in `FileRequest` of assembly/fs/request.ts. */
const FIELDS = { realm: 24, pid: 28, umask: 32, uid: 36, gid: 40, isConfined: 44, type: 48, key: 52, position: 56 };
const PATH_BYTES = 8;
const MAX_FILE_SIZE = 16;
const BUFFER = 64;
export const BUFFER_BYTES = 64 * 1024;
export const PATH_MAX = 4096;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The request that the kernel is making. */
export class Request {
  readonly #memory: WebAssembly.Memory;
  #bytes = new Uint8Array();
  #address = 0;
  /** All of the kernel's memory. */
  view = new DataView(this.#bytes.buffer);

  constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
  }

  /** The kernel's memory does not grow during a request. */
  begin(address: number): void {
    this.#address = address;
    if (this.#bytes.length > 0) return;
    this.#bytes = new Uint8Array(this.#memory.buffer);
    this.view = new DataView(this.#memory.buffer);
  }

  get(field: keyof typeof FIELDS): number {
    return this.view.getInt32(this.#address + FIELDS[field], true);
  }

  set(field: "type" | "key" | "position", value: number): void {
    this.view.setInt32(this.#address + FIELDS[field], value, true);
  }

  get maxFileSize(): number {
    return this.view.getFloat64(this.#address + MAX_FILE_SIZE, true);
  }

  get bufferAddress(): number {
    return this.#address + BUFFER;
  }

  buffer(length: number): Uint8Array {
    return this.#bytes.subarray(this.bufferAddress, this.bufferAddress + length);
  }

  /** The handle of the directory where a path starts. */
  directory(index: 0 | 1): number {
    return this.view.getInt32(this.#address + index * PATH_BYTES, true);
  }

  /** Every backend spells names in UTF-8. */
  path(index: 0 | 1): string {
    const start = this.bufferAddress + index * PATH_MAX;
    const bytes = this.#bytes.subarray(
      start,
      start + this.view.getUint32(this.#address + index * PATH_BYTES + 4, true),
    );
    if (bytes.includes(0)) fail("EINVAL");
    try {
      return decoder.decode(bytes);
    } catch {
      return fail("EILSEQ");
    }
  }

  /** Puts a path in the buffer and returns its length. */
  answer(text: string): number {
    const { read, written } = encoder.encodeInto(text, this.buffer(PATH_MAX));
    return read < text.length ? fail("ENAMETOOLONG") : written;
  }
}
