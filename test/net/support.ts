import { fileURLToPath } from "node:url";
import { compile } from "../support/compile.js";

export const peerSource = fileURLToPath(new URL("peer.c", import.meta.url));
export const serverSource = fileURLToPath(new URL("../../examples/http-server.c", import.meta.url));
export const peer = await compile(peerSource);

/** Bytes that count modulo 251, as the guest's flood does. */
export function pattern(length: number): Buffer {
  return Buffer.alloc(length, Buffer.from(Array.from({ length: 251 }, (_, index) => index)));
}

/** Returns a function that gives a stream's next line. */
export function lineReader(stream: AsyncIterable<Uint8Array>): () => Promise<string> {
  const chunks = stream[Symbol.asyncIterator]();
  let text = "";
  return async () => {
    while (!text.includes("\n")) {
      const { done, value } = await chunks.next();
      if (done) throw new Error(`the output ended with ${JSON.stringify(text)}`);
      text += Buffer.from(value);
    }
    const line = text.slice(0, text.indexOf("\n"));
    text = text.slice(line.length + 1);
    return line;
  };
}
