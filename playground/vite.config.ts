import { basename } from "node:path";
import { defineConfig, type Plugin } from "vite";
import { loadProgram } from "../host/toolchain/load-program.js";

const PREBUILT = "?prebuilt";

/** Importing `program.c?prebuilt` gives the URL of its module, so that examples start with no compiler. */
const prebuilt: Plugin = {
  name: "prebuilt",
  enforce: "pre",
  async load(id) {
    if (!id.endsWith(PREBUILT)) return;
    const path = id.slice(0, -PREBUILT.length);
    this.addWatchFile(path);
    const source = await loadProgram(path);
    if (this.environment.mode === "dev") {
      return `export default "data:application/wasm;base64,${Buffer.from(source).toString("base64")}";`;
    }
    const file = this.emitFile({ type: "asset", name: `${basename(path, ".c")}.wasm`, source });
    return `export default import.meta.ROLLUP_FILE_URL_${file};`;
  },
};

export default defineConfig({
  base: "./",
  cacheDir: "../build/vite",
  plugins: [prebuilt],
  worker: { format: "es" },
  // It finds its modules beside its own file.
  optimizeDeps: { exclude: ["@yowasp/clang"] },
  build: { outDir: "../build/playground", emptyOutDir: true, reportCompressedSize: false, chunkSizeWarningLimit: 1200 },
});
