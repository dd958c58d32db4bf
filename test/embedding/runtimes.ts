/** The three runtimes behind one face. Each has the input "typed\n", COLOUR=red, and a /data with an in.txt. */
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WASI as NodeWasi } from "node:wasi";
import * as shim from "@bjorn3/browser_wasi_shim";
import * as wasmer from "@wasmer/wasi";
import { onTestFinished } from "vitest";
import { decode } from "./guest.js";

const env = { COLOUR: "red" };

async function node(args) {
  const folder = mkdtempSync(join(tmpdir(), "wakefd-node-wasi-"));
  const text = (name) => readFileSync(join(folder, name), "utf8");
  writeFileSync(join(folder, "in.txt"), "stored");
  writeFileSync(join(folder, "0"), "typed\n");
  const fds = ["r", "w", "w"].map((flags, fd) => openSync(join(folder, String(fd)), flags));
  onTestFinished(() => {
    for (const fd of fds) closeSync(fd);
    rmSync(folder, { recursive: true });
  });
  const [stdin, stdout, stderr] = fds;
  const wasi = new NodeWasi({ version: "preview1", args, env, preopens: { "/data": folder }, stdin, stdout, stderr });
  return {
    wasi,
    initialize: (instance) => wasi.initialize(instance),
    output: () => [text("1"), text("2")],
    written: () => text("made/out.txt"),
  };
}

async function browserShim(args) {
  const fileOf = (text) => new shim.File(new TextEncoder().encode(text));
  const streams = ["typed\n", "", ""].map(fileOf);
  const data = new shim.PreopenDirectory("/data", new Map([["in.txt", fileOf("stored")]]));
  const fds = [...streams.map((file) => new shim.OpenFile(file)), data];
  const wasi = new shim.WASI(args, ["COLOUR=red"], fds, { debug: false });
  return {
    wasi,
    initialize: (instance) => wasi.initialize(instance),
    output: () => streams.slice(1).map(({ data }) => decode(data)),
    written: () => decode(data.dir.contents.get("made").contents.get("out.txt").data),
  };
}

async function wasmerWasi(args) {
  await wasmer.init();
  const wasi = new wasmer.WASI({ args, env });
  wasi.setStdinString("typed\n");
  wasi.fs.createDir("/data");
  wasi.fs.open("/data/in.txt", { write: true, create: true }).writeString("stored");
  return {
    wasi,
    initialize: (instance) => wasi.instantiate(instance, {}),
    output: () => [wasi.getStdoutString(), wasi.getStderrString()],
    written: () => wasi.fs.open("/data/made/out.txt", { read: true }).readString(),
  };
}

export const runtimes = { "node:wasi": node, browser_wasi_shim: browserShim, "@wasmer/wasi": wasmerWasi };
