/** A module as a list of sections, for those who need not look inside them. */
import { HEADER, Section } from "./module.js";
import { Reader } from "./reader.js";
import { type Bytes, name, sized } from "./writer.js";

export function hasWasmMagic(bytes: Uint8Array): boolean {
  return HEADER.subarray(0, 4).every((byte, index) => bytes[index] === byte);
}

/** Throws RangeError on reaching a section that is cut short. */
export function* sections(bytes: Uint8Array): Generator<{ id: number; reader: Reader }> {
  const reader = new Reader(bytes);
  reader.take(HEADER.length);
  while (!reader.done) yield { id: reader.byte(), reader: new Reader(reader.sized()) };
}

/** The contents of the first custom section of this name. A malformed module has none. */
export function findCustomSection(bytes: Uint8Array, wanted: string): Uint8Array | undefined {
  try {
    for (const { id, reader } of sections(bytes)) {
      if (id === Section.custom && reader.name() === wanted) return reader.rest();
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return undefined;
}

export function customSection(title: string, contents: Bytes): Bytes {
  return [Section.custom, sized([name(title), contents])];
}
