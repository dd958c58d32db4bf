import type { Browser, Page } from "playwright-core";

const SAMPLE_MS = 500;

interface ChromeTraceEvent {
  pid: number;
  tid: number;
  name: string;
  /** Microseconds of the thread's own processor time. */
  tdur?: number;
}

/** The longest task of a busy page's main thread, in milliseconds of its own processor time, which load does not add to. */
export async function longestTask(browser: Browser, page: Page): Promise<number> {
  let longest = 0;
  for (let total = 0; total < SAMPLE_MS; ) {
    await browser.startTracing(page, { categories: ["toplevel", "blink.user_timing"] });
    await page.evaluate("performance.mark('main thread'); new Promise((resolve) => setTimeout(resolve, 800))");
    const events: ChromeTraceEvent[] = JSON.parse(String(await browser.stopTracing())).traceEvents;
    const main = events.find(({ name }) => name === "main thread");
    if (!main) throw new Error("the trace does not show the main thread");
    for (const { pid, tid, name, tdur = 0 } of events) {
      if (pid !== main.pid || tid !== main.tid || !name.endsWith("RunTask")) continue;
      total += tdur / 1000;
      longest = Math.max(longest, tdur / 1000);
    }
  }
  return longest;
}
