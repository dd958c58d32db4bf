// Runs a module in @bjorn3/browser_wasi_shim, with wakefd added. Usage: node browser-shim.mjs PROGRAM.wasm [ARGS...]
// On a page, only the way to the module's bytes differs.
import { readFileSync } from "node:fs";
import { ConsoleStdout, File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";
import { instantiate } from "wakefd/wasi";

const args = process.argv.slice(2);
const streams = [
  new OpenFile(new File([])),
  ConsoleStdout.lineBuffered(console.log),
  ConsoleStdout.lineBuffered(console.error),
];
const wasi = new WASI(args, [], streams, { debug: false });

// Was: await WebAssembly.instantiate(bytes, { wasi_snapshot_preview1: wasi.wasiImport })
// A page's main thread may not block, so with `async` the program runs on after `start` has returned.
const guest = await instantiate(readFileSync(args[0]), { wasi, async: true });

wasi.start(guest.instance);
process.exitCode = (await guest.exited).code ?? 1;
