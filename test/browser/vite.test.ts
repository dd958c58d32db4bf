import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectConformance, listPrograms } from "../support/programs.js";
import { describeInChromium } from "./chromium.js";
import { site } from "./site.js";
import { viteBuild } from "./vite-build.js";

const app = viteBuild("test/browser/vite-app");

describeInChromium("in a Vite production build with no configuration", { "/app/": app.folder, ...site }, (session) => {
  app.buildFirst();

  test("programs run, with files and without", async () => {
    const page = await session.open("/app/");
    expect(await page.evaluate("run('/guests/hello')")).toMatchObject({ stdout: "the child sent 42\n", code: 0 });
    const [withFiles] = listPrograms().filter(({ name }) => name === "files/sendfile");
    expectConformance(withFiles, await page.evaluate(`run("/conformance/${withFiles.name}")`));
  });

  test("the compiler and its SDK are left out", () => {
    expect(readdirSync(join(app.folder, "assets")).filter((name) => /llvm|\.tar$/.test(name))).toEqual([]);
  });
});
