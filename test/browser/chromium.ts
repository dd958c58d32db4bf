import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { CHROMIUM_FLAGS, findChromium } from "./find-chromium.js";
import { type Route, type StaticHost, serve } from "./static-host.js";

const NO_BROWSER = "no Chromium: put one on PATH, or name it in WAKEFD_CHROMIUM";
/** Only a failure waits this long. */
const PATIENCE_MS = 90_000;

export interface Session {
  readonly browser: Browser;
  /** A page that lasts until the suite ends. */
  openForSuite(path: string, options?: BrowserContextOptions): Promise<Page>;
  /** A page for the current test, which fails if the page throws. */
  open(path: string, options?: BrowserContextOptions): Promise<Page>;
}

/** A suite that needs Chromium. With no browser it is skipped, unless one is required. */
export function describeWithChromium(name: string, body: (executablePath: string) => void): void {
  const executablePath = findChromium();
  if (executablePath) {
    describe(name, { timeout: 3 * PATIENCE_MS }, () => body(executablePath));
  } else if (process.env.WAKEFD_REQUIRE_BROWSER) {
    test(name, () => expect.fail(NO_BROWSER));
  } else {
    process.stderr.write(`skipped "${name}": ${NO_BROWSER}\n`);
    test.skip(name);
  }
}

/** A suite with a running Chromium and a static host of its own. */
export function describeInChromium(
  name: string,
  routes: Record<string, Route>,
  body: (session: Session) => void,
): void {
  describeWithChromium(name, (executablePath) => {
    let browser: Browser;
    let host: StaticHost;
    beforeAll(async () => {
      host = await serve(routes);
      browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
    });
    afterAll(async () => {
      await browser?.close();
      host?.close();
    });

    async function visit(page: Page, path: string) {
      page.setDefaultTimeout(PATIENCE_MS);
      await page.goto(host.origin + path);
      return page;
    }

    body({
      get browser() {
        return browser;
      },
      openForSuite: async (path, options) => visit(await browser.newPage(options), path),
      async open(path, options) {
        const page = await browser.newPage(options);
        const errors: Error[] = [];
        page.on("pageerror", (error) => errors.push(error));
        onTestFinished(async () => {
          await page.close();
          expect(errors).toEqual([]);
        });
        return visit(page, path);
      },
    });
  });
}
