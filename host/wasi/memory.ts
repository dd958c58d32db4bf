import { init, WASI } from "@wasmer/wasi";
import type { Backend } from "./backend.js";
import { WasmerBackend } from "./wasmer.js";

/** A second `init` while the first is under way would replace the instance that earlier trees live in. */
let loaded: Promise<void> | undefined;

/** An empty in-memory tree. This is the only module that loads `@wasmer/wasi`. */
export async function createMemoryBackend(): Promise<Backend> {
  loaded ??= init();
  await loaded;
  const owner = new WASI({});
  try {
    return new WasmerBackend(owner, { splits: true });
  } finally {
    owner.free();
  }
}
