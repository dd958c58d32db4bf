import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import type { Plugin } from "rolldown";
import type { Step } from "./step.js";
import { wasmerPlugin } from "./wasmer-plugin.js";

/** The name of each entry point in dist/. */
const ENTRY_POINTS = {
  index: "host/index.ts",
  "index.node": "host/index.node.ts",
  compiler: "host/compiler.ts",
  "compiler.node": "host/toolchain/compile.node.ts",
  pollable: "host/embed/pollable.ts",
  wasi: "host/wasi.ts",
  "wasi.node": "host/wasi.node.ts",
  cli: "host/cli/main.ts",
};

/** The bundle finds its assets beside itself, so that a site can serve dist/ under any name. */
const siblingAssets: Plugin = {
  name: "sibling assets",
  load: {
    filter: { id: /assets\.ts$/ },
    handler: (path) => readFileSync(path, "utf8").replace(/"(\.\.\/)+dist\//g, '"./'),
  },
};

/**
 * All that a kernel needs goes in one file, which loads sooner and compresses better than its parts. What is behind
 * an `import()` stays apart.
 */
const CORE = { name: "core", test: /host[\\/](public|runtime[\\/]kernel)\.ts$/ };

export const bundle: Step = {
  name: "bundle",
  inputs: ["host", "scripts/build/bundle.ts", "scripts/build/wasmer-plugin.ts"],
  outputs: Object.keys(ENTRY_POINTS).map((name) => `dist/${name}.js`),
  async run() {
    const { build } = await import("rolldown");
    for (const file of existsSync("dist") ? readdirSync("dist") : []) {
      if (file.endsWith(".js")) rmSync(`dist/${file}`);
    }
    await build({
      input: ENTRY_POINTS,
      platform: "neutral",
      resolve: { mainFields: ["module", "main"] },
      transform: { target: "es2022" },
      external: [/^node:/, "@yowasp/clang", /^assemblyscript/],
      plugins: [wasmerPlugin, siblingAssets],
      output: { dir: "dist", minify: true, codeSplitting: { groups: [CORE] } },
    });
    chmodSync("dist/cli.js", 0o755);
  },
};
