/** `npm run bench [-- PART...]`, where a part is node, native, memory, start-up, http, wasix or chromium. */
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { measureEngine } from "./engine.js";
import type { Figures } from "./figures.js";
import { measureHttp } from "./http.js";
import { measureKernelMemory } from "./kernel-memory.js";
import { buildModules } from "./modules.js";
import { measureNative } from "./native.js";
import { report } from "./report.js";
import { measureStartUp } from "./start-up.js";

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
  const native = await part("native", () => measureNative(folder));
  const node = {
    ...(await part("node", async () => measureEngine(await createKernel(), modules))),
    ...(await part("memory", measureKernelMemory)),
    ...(await part("start-up", () => measureStartUp(folder))),
    ...(await part("http", () => measureHttp(folder))),
  };
  console.log(`${cpus().length} x ${cpus()[0].model}\n\nNode ${process.version}\n\n${report({ ...native, ...node })}`);
} finally {
  rmSync(folder, { recursive: true });
}
