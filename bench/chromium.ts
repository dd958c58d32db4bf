/** Runs engine.ts on the main thread of a plain page. */
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { CHROMIUM_FLAGS, findChromium } from "../test/browser/find-chromium.js";
import { serve } from "../test/browser/static-host.js";
import type { Modules } from "./engine.js";
import type { Figures } from "./figures.js";
import { pathOf } from "./modules.js";

const script = (names: string[]): string => `(async () => {
  const { createKernel } = await import("/wakefd/index.js");
  const { measureEngine } = await import("/engine.js");
  const modules = {};
  for (const name of ${JSON.stringify(names)}) modules[name] = await (await fetch("/modules/" + name)).bytes();
  return measureEngine(await createKernel(), modules);
})()`;

export async function measureChromium(modules: Modules): Promise<Figures> {
  const executablePath = findChromium();
  if (!executablePath) return {};
  const engine = await build({ entryPoints: [pathOf("engine.ts")], bundle: true, format: "esm", write: false });
  const host = await serve({
    "/wakefd/": pathOf("../dist"),
    "/modules/": async (name) => modules[name as keyof Modules],
    "/engine.js": async () => engine.outputFiles[0].contents,
    "/index.html": async () => "<!doctype html><title>wakefd benchmark</title>",
  });
  const browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
  try {
    const page = await browser.newPage();
    await page.goto(`${host.origin}/`);
    const figures: Figures = await page.evaluate(script(Object.keys(modules)));
    return { ...figures, version: Number.parseInt(browser.version(), 10) };
  } finally {
    await browser.close();
    host.close();
  }
}
