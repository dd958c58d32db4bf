import { setFlagsFromString } from "node:v8";

/** V8 complains of a flag that it does not know, so only versions that were tried get these. */
const KNOWS_FLAGS =
  !("bun" in process.versions || "deno" in process.versions) && Number.parseInt(process.versions.node, 10) <= 26;

/**
 * Compiles or runs a module with V8's baseline compiler alone. Optimising clang costs more than it saves: even
 * over two dozen programs it takes longer, and half as much processor time again. `work` must not be asynchronous, so
 * that no guest is compiled meanwhile.
 */
export function withBaselineCompiler<T>(work: () => T): T {
  if (!KNOWS_FLAGS) return work();
  setFlagsFromString("--no-wasm-dynamic-tiering --no-wasm-tier-up");
  try {
    return work();
  } finally {
    setFlagsFromString("--wasm-dynamic-tiering --wasm-tier-up");
  }
}
