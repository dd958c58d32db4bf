import { gzipSync } from "node:zlib";
import type { Response } from "playwright-core";
import { expect, test } from "vitest";
import { describeInChromium } from "./chromium.js";
import { site } from "./site.js";

const MAX_CORE_BYTES = 60 * 1024;
const isRelease = (process.env.WAKEFD_KERNEL || "release") === "release";

describeInChromium("the core", site, (session) => {
  test.runIf(isRelease)("is at most 60 KB gzipped", async ({ annotate }) => {
    const page = await session.open("/");
    const responses: Response[] = [];
    page.on("response", (response) => response.url().includes("/wakefd/") && responses.push(response));
    await page.reload();
    expect(await page.evaluate("run('/guests/hello')")).toMatchObject({ stdout: "the child sent 42\n", code: 0 });

    // Each file by itself, as a server compresses them.
    const sizes = new Map<string, number>();
    for (const response of responses) {
      sizes.set(response.url().replace(/.*\//, ""), gzipSync(await response.body(), { level: 9 }).length);
    }
    const total = [...sizes.values()].reduce((sum, size) => sum + size);
    const account = `${total} bytes: ${[...sizes].map(([name, size]) => `${name} ${size}`).join(", ")}`;
    await annotate(account);
    expect([...sizes.keys()]).toEqual(expect.arrayContaining(["index.js", "kernel.wasm", "accessor.wasm"]));
    expect(total, account).toBeLessThanOrEqual(MAX_CORE_BYTES);
  });
});
