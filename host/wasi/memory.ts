import { init, WASI } from "@wasmer/wasi";
import type { Backend } from "./backend.js";
import { WasmerBackend } from "./wasmer.js";

/** An empty in-memory tree. This is the only module that loads `@wasmer/wasi`. */
export async function createMemoryBackend(): Promise<Backend> {
  await init();
  const owner = new WASI({});
  try {
    return new WasmerBackend(owner);
  } finally {
    owner.free();
  }
}
