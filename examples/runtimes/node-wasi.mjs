// Runs a module in node:wasi, with wakefd added. Usage: node node-wasi.mjs PROGRAM.wasm [ARGS...]
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";
import { instantiate } from "wakefd/wasi";

const args = process.argv.slice(2);
const wasi = new WASI({ version: "preview1", args });

// Was: await WebAssembly.instantiate(bytes, wasi.getImportObject())
const { instance } = await instantiate(readFileSync(args[0]), { wasi });

process.exitCode = wasi.start(instance);
