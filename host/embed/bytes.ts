import { WakefdError } from "../errors.js";

/** A view of `data`, or its UTF-8. */
export function toBytes(data: BufferSource | ArrayBufferView | string): Uint8Array {
  if (typeof data === "string") return new TextEncoder().encode(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  throw new WakefdError("EINVAL", "data must be a string, an ArrayBuffer or a view of one");
}
