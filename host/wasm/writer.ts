/** Bytes of the binary format, nested as deeply as is convenient. A number is one byte. */
export type Bytes = number | Uint8Array | readonly Bytes[];

/** A buffer that grows. */
export class Writer {
  #buffer: Uint8Array<ArrayBuffer>;
  #length = 0;

  constructor(capacity = 64) {
    this.#buffer = new Uint8Array(capacity);
  }

  get length(): number {
    return this.#length;
  }

  write(bytes: Bytes): void {
    if (typeof bytes === "number") {
      this.#reserve(1);
      this.#buffer[this.#length++] = bytes;
    } else if (bytes instanceof Uint8Array) {
      this.#reserve(bytes.length);
      this.#buffer.set(bytes, this.#length);
      this.#length += bytes.length;
    } else {
      for (const part of bytes) this.write(part);
    }
  }

  /** Appends a range of `source`. Most ranges are one instruction, for which a view would cost more than the copy. */
  copy(source: Uint8Array, start: number, end: number): void {
    this.#reserve(end - start);
    for (let offset = start; offset < end; offset++) this.#buffer[this.#length++] = source[offset];
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.#buffer.slice(0, this.#length);
  }

  #reserve(count: number): void {
    if (this.#length + count <= this.#buffer.length) return;
    const larger = new Uint8Array(Math.max(this.#length + count, 2 * this.#buffer.length));
    larger.set(this.#buffer);
    this.#buffer = larger;
  }
}

export function flatten(bytes: Bytes): Uint8Array<ArrayBuffer> {
  const writer = new Writer();
  writer.write(bytes);
  return writer.finish();
}

export function u32(value: number): Bytes {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, u32(value >>> 7)];
}

export function s32(value: number): Bytes {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, s32(value >> 7)];
}

export function sized(bytes: Bytes): Bytes {
  const flat = bytes instanceof Uint8Array ? bytes : flatten(bytes);
  return [u32(flat.length), flat];
}

export function name(text: string): Bytes {
  return sized(new TextEncoder().encode(text));
}

export function vector(items: readonly Bytes[]): Bytes {
  return [u32(items.length), items];
}

/** Little-endian 32-bit words. */
export function words(values: readonly number[]): Uint8Array {
  return flatten(values.map((value) => [value, value >>> 8, value >>> 16, value >>> 24]));
}
