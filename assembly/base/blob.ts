import { create, trailing } from "./heap";
import { Shared } from "./shared";

/** Bytes that never change once filled, so that fork can share them. */
export class Blob extends Shared {
  bytes: u32;
  /** How many items the bytes hold. */
  count: u32;

  static create(bytes: u32, count: u32): Blob | null {
    const blob = create<Blob>(bytes);
    if (!blob) return null;
    blob.bytes = bytes;
    blob.count = count;
    return blob;
  }

  get data(): usize {
    return trailing<Blob>(this);
  }
}
