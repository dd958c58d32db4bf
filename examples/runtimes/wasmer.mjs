// Runs a module in @wasmer/wasi, with wakefd added. Usage: node wasmer.mjs PROGRAM.wasm [ARGS...]
import { readFileSync } from "node:fs";
import { init, WASI } from "@wasmer/wasi";
import { instantiate } from "wakefd/wasi";

await init();
const args = process.argv.slice(2);
const wasi = new WASI({ args });
const module = await WebAssembly.compile(readFileSync(args[0]));

// Was: wasi.instantiate(module, {})
const { instance } = await instantiate(module, { wasi });

process.exitCode = wasi.start(instance);
process.stdout.write(wasi.getStdoutString());
