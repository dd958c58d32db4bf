import binaryen from "binaryen";

/** Assembles the text format, with names. */
export function wat(text) {
  const module = binaryen.parseText(`(module ${text})`);
  const { Features } = binaryen;
  module.setFeatures(
    Features.Atomics |
      Features.BulkMemory |
      Features.MutableGlobals |
      Features.ReferenceTypes |
      Features.Multivalue |
      Features.ExceptionHandling |
      Features.TailCall |
      Features.SIMD128,
  );
  binaryen.setDebugInfo(true);
  const bytes = module.emitBinary();
  module.dispose();
  return bytes;
}
