import type { Page } from "playwright-core";
import { beforeAll, test } from "vitest";
import { expectConformance, listPrograms } from "../support/programs.js";
import { describeInChromium } from "./chromium.js";
import { site } from "./site.js";

describeInChromium("conformance in Chromium", site, (session) => {
  let page: Page;
  let workerPage: Page;
  beforeAll(async () => {
    [page, workerPage] = await Promise.all([session.openForSuite("/"), session.openForSuite("/")]);
  });

  // Backwards, so that this file and test/conformance do not compile the same program at the same time.
  for (const program of listPrograms().reverse()) {
    // Both at once, since most programs spend their time asleep.
    test(`${program.name}, on the main thread and in a Worker`, async () => {
      const url = `/conformance/${program.name}`;
      const [onMain, inWorker] = await Promise.all([
        page.evaluate(`run("${url}")`),
        workerPage.evaluate(`runInWorker("${url}")`),
      ]);
      expectConformance(program, { ...onMain, stderr: `on the main thread\n${onMain.stderr}` });
      expectConformance(program, { ...inWorker, stderr: `in a Worker\n${inWorker.stderr}` });
    });
  }
});
