/**
 * `npm run bench [-- PART...]`, where a part is node, native, memory, start-up, http, wasix or chromium. A whole run
 * also draws build/speed.svg.
 */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { chart } from "./chart.js";
import { measureChromium } from "./chromium.js";
import { measureEngine } from "./engine.js";
import type { Figures } from "./figures.js";
import { measureHttp } from "./http.js";
import { measureKernelMemory } from "./kernel-memory.js";
import { buildModules } from "./modules.js";
import { measureNative } from "./native.js";
import { report } from "./report.js";
import { measureStartUp } from "./start-up.js";
import { measureWasix } from "./wasix.js";

const wanted = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "wakefd-bench-"));

async function part(name: string, measure: () => Figures | Promise<Figures>): Promise<Figures> {
  if (wanted.length && !wanted.includes(name)) return {};
  console.error(`measuring ${name}`);
  const figures = await measure();
  if (Object.keys(figures).length === 0) console.error(`skipped ${name}: what it needs is not installed`);
  return figures;
}

try {
  const modules = await buildModules();
  const { createKernel }: typeof import("../host/index.js") = await import(
    new URL("../dist/index.node.js", import.meta.url).href
  );
  const peers = { ...(await part("native", () => measureNative(folder))), ...(await part("wasix", measureWasix)) };
  const node = {
    ...(await part("node", async () => measureEngine(await createKernel(), modules))),
    ...(await part("memory", measureKernelMemory)),
    ...(await part("start-up", () => measureStartUp(folder))),
    ...(await part("http", () => measureHttp(folder))),
  };
  console.log(`${cpus().length} x ${cpus()[0].model}\n\nNode ${process.version}\n\n${report({ ...peers, ...node })}`);
  if (!wanted.length && peers.wasix && peers["native:fork"])
    writeFileSync("build/speed.svg", chart({ ...peers, ...node }));
  const page = await part("chromium", () => measureChromium(modules));
  if (page.version) console.log(`\nChromium ${page.version}\n\n${report({ ...peers, ...page })}`);
} finally {
  rmSync(folder, { recursive: true });
}
