import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codeBlocks } from "../docs/blocks.js";
import { compile } from "../support/compile.js";
import { describeInChromium } from "./chromium.js";
import { longestTask } from "./long-tasks.js";
import { ENGINE_GUESTS, inProject, site } from "./site.js";
import type { Route } from "./static-host.js";

/** Globals of pages/index.html. */
declare const wakefd: typeof import("../../host/index.js");
declare const child: import("../../host/index.js").Child;

const SUCCESS = { stderr: "", code: 0, signal: null };

const manual = codeBlocks(readFileSync(inProject("docs/browsers.md"), "utf8"));
const routes: Record<string, Route> = {
  "/manual/wakefd/": site["/wakefd/"],
  "/manual/program.wasm": () => compile(inProject("test/browser/guests/hello.c")),
  "/manual/": async (name) => manual.find(({ title }) => title === name)?.code ?? "",
  ...site,
};

describeInChromium("on a bare page", routes, (session) => {
  test("a program forks with no isolation, and only the core is loaded", async () => {
    const page = await session.open("/");
    expect(await page.evaluate("[crossOriginIsolated, typeof SharedArrayBuffer]")).toEqual([false, "undefined"]);
    const requests: string[] = [];
    page.on("request", (request) => requests.push(new URL(request.url()).pathname));
    expect(await page.evaluate("run('/guests/hello')")).toEqual({ ...SUCCESS, stdout: "the child sent 42\n" });
    expect(requests.sort()).toEqual(["/guests/hello", "/wakefd/accessor.wasm", "/wakefd/kernel.wasm"]);
  });

  test("no task takes 50 ms while a guest spins", async () => {
    const page = await session.open("/");
    await page.evaluate("start('/guests/spin')");
    expect(await longestTask(session.browser, page)).toBeLessThan(50);
    expect(await page.evaluate("child.kill('SIGINT'); child.exited")).toEqual({ code: null, signal: "SIGINT" });
  });

  test("a 1 ms timerfd is not held to the 4 ms clamp", async () => {
    const page = await session.open("/");
    const stdout = ENGINE_GUESTS["/guests/fast-timer"];
    expect(await page.evaluate("run('/guests/fast-timer')")).toEqual({ ...SUCCESS, stdout });
  });

  test("1,000 forks succeed, and running out of memories is not for good", async () => {
    const page = await session.open("/");
    const stdout = ENGINE_GUESTS["/guests/forks"];
    expect(await page.evaluate("run('/guests/forks')")).toEqual({ ...SUCCESS, stdout });
  });

  test("a Request to a guest's server gets a Response that streams", async () => {
    const page = await session.open("/");
    await page.evaluate("start('/guests/streaming-server')");
    const exchange = await page.evaluate(async () => {
      const response = await child.fetch(new Request("http://localhost/notes?id=7", { method: "POST", body: "Hi." }));
      const parts: string[] = [];
      for await (const part of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
        // The server holds back the rest until the page has seen the first part.
        if (parts.push(part) === 1) await child.stdin.getWriter().write(new Uint8Array(1));
      }
      return [response instanceof Response, response.status, response.headers.get("server"), parts];
    });
    expect(exchange).toEqual([true, 201, "guest", ["POST /notes?id=7 HTTP/1.1", "Hi."]]);
  });

  test("a module that is too large to instantiate synchronously starts", async () => {
    const page = await session.open("/");
    const status = await page.evaluate(async () => {
      // A custom section with no name, of 5 << 21 bytes.
      const padding = [Uint8Array.of(0, 0x80, 0x80, 0x80, 5), new Uint8Array(5 << 21)];
      const module = await new Blob([await (await fetch("/guests/spin")).blob(), ...padding]).arrayBuffer();
      const large = await (await wakefd.createKernel()).spawn(module);
      const { value } = await large.stdout.getReader().read();
      large.kill();
      return [new TextDecoder().decode(value), (await large.exited).signal];
    });
    expect(status).toEqual(["spinning\n", "SIGTERM"]);
  });

  test("the compiler says why its package did not load", async () => {
    const page = await session.open("/");
    const attempt = page.evaluate("import('/wakefd/compiler.js').then(({ compile }) => compile({ 'a.c': '' }))");
    await expect(attempt).rejects.toThrow(
      "needs the optional package @yowasp/clang: Failed to resolve module specifier",
    );
  });

  test("the page in the manual works", async () => {
    const page = await session.open("/manual/");
    await page.getByText("the child sent 42").waitFor();
    expect(await page.textContent("pre")).toBe("the child sent 42\n");
  });

  test("300 programs run one after another", async () => {
    const page = await session.open("/");
    const codes = await page.evaluate(async () => {
      const module = await WebAssembly.compile(await (await fetch("/guests/hello")).arrayBuffer());
      const kernel = await wakefd.createKernel();
      const seen = new Set();
      for (let count = 0; count < 300; count++) seen.add((await (await kernel.spawn(module)).exited).code);
      return [...seen];
    });
    expect(codes).toEqual([0]);
  });
});
