import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { compile } from "../support/compile.js";
import { describeInChromium } from "./chromium.js";
import { longestTask } from "./long-tasks.js";
import { inProject } from "./site.js";
import { viteBuild } from "./vite-build.js";

const MARKUP = "<img src=x id=injected>";

const EDITED = `#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
int main(void) {
  char line[80];
  prctl(PR_SET_NAME, "<hr id=injected");
  puts("name?");
  printf("hello, %s", fgets(line, sizeof line, stdin));
  if (line[0] == '!') __builtin_trap();
  for (volatile unsigned turns = 0;; turns++) {}
}
`;

/** Waits until an element has some text. */
async function shows(page: Page, selector: string, text: string | RegExp): Promise<void> {
  try {
    await page.locator(selector, { hasText: text }).first().waitFor();
  } catch {
    const seen = await page.locator(`${selector}, #status, #terminal .xterm-rows`).allInnerTexts();
    expect.fail(`${selector} never showed ${text}. The page has:\n${seen.join("\n")}`);
  }
}

const prints = (page: Page, text: string | RegExp) => shows(page, "#terminal .xterm-rows", text);
const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

async function replaceSource(page: Page, source: string): Promise<void> {
  await page.getByRole("textbox", { name: "Source" }).focus();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(source);
}

async function drop(page: Page, name: string, bytes: Uint8Array): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.bytes as BlobPart], file.name));
      return transfer;
    },
    { name, bytes },
  );
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
}

const playground = viteBuild("playground");

describeInChromium("the playground", { "/playground/": playground.folder }, (session) => {
  playground.buildFirst();

  test("a program is edited, compiled, run, fed and interrupted", async () => {
    const page = await session.open("/playground/");
    await replaceSource(page, EDITED.replace("stdin", "stdim"));
    const progress = await page.locator("#progress").evaluateHandle((bar: HTMLProgressElement) => {
      const positions: number[] = [];
      new MutationObserver(() => bar.hidden || positions.push(bar.position)).observe(bar, { attributes: true });
      return positions;
    });
    await page.keyboard.press("Control+Enter");
    await shows(page, "#status", "Did not compile");
    expect(new Set(await progress.jsonValue()).size).toBeGreaterThan(1);
    await prints(page, /eventfd-fork\.c:8:\d+: error:/);
    await shows(page, ".cm-lintRange-error", "stdim");

    await replaceSource(page, EDITED);
    await page.click("#run");
    await prints(page, "name?");
    await shows(page, "#tasks", /<hr id=injected.*waits for fd 0/);
    await page.keyboard.type(`${MARKUP}z`);
    await page.keyboard.press("Backspace");
    await page.keyboard.press("Enter");
    await prints(page, `hello, ${MARKUP}`);
    await shows(page, "#tasks", "runnable");
    await shows(page, "#calls", MARKUP);
    expect(await page.locator("main img, main hr").count()).toBe(0);
    await page.keyboard.press("Control+C");
    await shows(page, "#status", "Killed by SIGINT");

    await page.click("#run");
    await prints(page, /name\?\s*$/);
    await page.keyboard.type("!\n");
    await prints(page, "pid 2 crashed with SIGILL");
    await press(page, "Revert");
    await page.click("#run");
    await prints(page, "of 18 jobs done");
  });

  test("the examples start with no compiler, and the views follow them", async () => {
    const page = await session.open("/playground/#level-vs-edge.c");
    const requests: string[] = [];
    page.on("request", (request) => requests.push(request.url()));
    // The edge-triggered pipe is readable, yet off the ready list.
    await shows(page, "#epolls", /5piperead end, 8 bytesINET.*ready listempty/);
    await shows(page, "#descriptors", "3 watched, 0 ready");
    await page.click("#terminal");
    await page.keyboard.press("Control+D");
    await shows(page, "#status", "Exited with 0");

    await press(page, "signalfd");
    await prints(page, "SIGUSR1 starts a child");
    await press(page, "STOP");
    await press(page, "HUP");
    await shows(page, "#tasks", /stopped.*SIGHUP/);
    await press(page, "CONT");
    await prints(page, "signal 1: Hangup");

    await press(page, "HTTP server");
    await prints(page, "listening on");
    await page.fill("#url", "http://localhost:8080/hello.txt");
    await press(page, "Send");
    await prints(page, /200 OK.*Hello from sendfile/);

    await press(page, "Threads");
    await shows(page, "#tasks", /(thread.*){3}/);

    await press(page, "Timers");
    await shows(page, "#timers", "every 250 ms");
    await page.getByLabel("Virtual time").check();
    await prints(page, /an hour has passed, in 14(399|400) ticks/);
    expect(requests.filter((url) => /llvm|worker/.test(url))).toEqual([]);
  });

  test("a flood of events is drawn, and holds up no task for 50 ms", async () => {
    const page = await session.open("/playground/#ping-pong.c");
    await shows(page, "#call-count", /\d\d,\d{3}/);
    const picture = () => page.locator("#timeline").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
    const before = await picture();
    expect(await longestTask(session.browser, page)).toBeLessThan(50);
    expect(await picture()).not.toBe(before);
  });

  test("a wrong file gets a message, and the next one runs", async () => {
    const page = await session.open("/playground/");
    await drop(page, "notes.wasm", new TextEncoder().encode("not a module"));
    await prints(page, /notes\.wasm: the program is not a\s*WebAssembly\s*module/);
    await drop(page, "hello.wasm", new Uint8Array(await compile(inProject("test/browser/guests/hello.c"))));
    await prints(page, "the child sent 42");
  });

  test("on a narrow screen it fits, Tab passes every control, and edits outlast a reload", async () => {
    const page = await session.open("/playground/", { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
    await shows(page, "#status", "Running");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);

    const visited: string[] = [];
    while (visited.at(-1) !== "zoom" && visited.length < 40) {
      await page.keyboard.press("Tab");
      visited.push(await page.evaluate("document.activeElement.id || document.activeElement.ariaLabel"));
    }
    expect(visited).toEqual(
      expect.arrayContaining(["open", "run", "virtual-time", "Source", "Terminal input", "zoom"]),
    );

    const background = () => page.evaluate("getComputedStyle(document.documentElement).backgroundColor");
    const dark = await background();
    await page.locator("#theme").press("Enter");
    expect(await background()).not.toBe(dark);

    // An edited example is compiled as soon as it is shown.
    await page.route(/worker/, (route) => route.abort());
    await replaceSource(page, "int kept;");
    await page.reload();
    await shows(page, ".cm-content", "int kept;");
    await page.keyboard.press("Control+Enter");
    await prints(page, "the compiler could");
  });
});
