import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Plugin } from "rolldown";

const BUFFER =
  "const Buffer = { from: (base64) => { const text = atob(base64), bytes = new Uint8Array(text.length); for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i); return bytes; } };";

/** It is never reached, and names a file that does not exist, of which bundlers warn. */
const FALLBACK_URL = 'new URL("wasmer_wasi_js_bg.wasm",import.meta.url)';

/** `@wasmer/wasi` decodes its own module with Node's `Buffer`, which a page lacks. Its licence goes with its code. */
export const wasmerPlugin: Plugin = {
  name: "wasmer",
  load: {
    filter: { id: /@wasmer[\\/]wasi[\\/]dist[\\/]Library\.esm/ },
    async handler(path) {
      const licence = await readFile(join(dirname(path), "../LICENSE"), "utf8");
      const code = (await readFile(path, "utf8")).replace(FALLBACK_URL, "undefined");
      return `/*! @wasmer/wasi\n${licence}*/\n${BUFFER}\n${code}`;
    },
  },
};
