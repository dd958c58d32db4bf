import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { describeWithChromium } from "./chromium.js";
import { CHROMIUM_FLAGS } from "./find-chromium.js";
import { site } from "./site.js";
import { serve } from "./static-host.js";

// A page that Playwright drives is never hidden, so this one is left to itself and posts its outcome.
describeWithChromium("in a hidden tab", (executablePath) => {
  test("a timerfd counts the periods that throttling made it miss", async () => {
    let report: (outcome: unknown) => void;
    const outcome = new Promise((resolve) => {
      report = resolve;
    });
    const host = await serve({ "/outcome": async (_, request) => String(report(await json(request))), ...site });
    const profile = await mkdtemp(join(tmpdir(), "wakefd-chromium-"));
    // With no debugging port, a headless Chromium may quit once the page has loaded.
    const flags = ["--headless", "--remote-debugging-port=0", "--disable-popup-blocking", `--user-data-dir=${profile}`];
    if (process.getuid?.() === 0) flags.push("--no-sandbox");
    const browser = spawn(executablePath, [...CHROMIUM_FLAGS, ...flags, `${host.origin}/hidden.html`], {
      stdio: "ignore",
    });
    const exited = once(browser, "exit");
    onTestFinished(async () => {
      browser.kill();
      await exited;
      host.close();
      await rm(profile, { recursive: true, force: true, maxRetries: 10 });
    });

    const quit = exited.then(([code]) => `Chromium quit with ${code}`);
    const counted = { stdout: "every period was counted\n", stderr: "", code: 0, signal: null };
    expect(await Promise.race([outcome, quit])).toEqual(counted);
  });
});
