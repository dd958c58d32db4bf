import { expect, test } from "vitest";
import { describeInChromium } from "../browser/chromium.js";
import { inProject, site } from "../browser/site.js";
import { wat } from "../prepare/wat.js";
import { compile } from "../support/compile.js";

/** Each function is run on the page, or in a Worker. */
const SCRIPT = `
  import { ConsoleStdout, File, OpenFile, WASI } from "/shim/index.js";
  import { instantiate } from "/wakefd/wasi.js";

  export async function ticks(async) {
    const lines = [];
    const wasi = new WASI(["ticks", "2"], [], [new OpenFile(new File([])), ConsoleStdout.lineBuffered((line) => lines.push(line))], { debug: false });
    const guest = await instantiate(await (await fetch("/ticks")).arrayBuffer(), { wasi, async });
    wasi.start(guest.instance);
    return [(await guest.exited).code, ...lines];
  }

  // A short wait could be over before it begins.
  export async function blockForAnHour() {
    const { instance } = await instantiate(await (await fetch("/nap")).arrayBuffer());
    try {
      return instance.exports.nap(3_600_000);
    } catch (error) {
      return error.code;
    }
  }

  export async function nap() {
    if (!WebAssembly.promising) return undefined;
    const { instance } = await instantiate(await WebAssembly.compile(await (await fetch("/nap")).arrayBuffer()), { async: true });
    const order = [];
    setTimeout(() => order.push("timer"));
    order.push(await instance.exports.nap(50));
    return order;
  }

  if (!globalThis.document) ticks(false).then(postMessage);`;

const routes = {
  "/shim/": inProject("node_modules/@bjorn3/browser_wasi_shim/dist"),
  "/app.js": async () => SCRIPT,
  "/ticks": () => compile(inProject("examples/runtimes/ticks.c")),
  "/nap": async () =>
    wat(`(import "wakefd_v1" "poll" (func $poll (param i32 i32 i32) (result i32))) (memory (export "memory") 1)
      (func (export "nap") (param i32) (result i32) (call $poll (i32.const 0) (i32.const 0) (local.get 0)))`),
  ...site,
};

describeInChromium("wakefd/wasi on a page that is not isolated", routes, (session) => {
  const call = async (expression) =>
    (await session.open("/")).evaluate(`import("/app.js").then((app) => ${expression})`);

  test("the main thread may only await, and a Worker may block", async () => {
    const inWorker = `new Promise((done) => { new Worker("/app.js", { type: "module" }).onmessage = ({ data }) => done(data); })`;
    const ticked = [0, "tick 1", "tick 2"];
    const outcomes = await call(`Promise.all([app.blockForAnHour(), app.ticks(true), ${inWorker}])`);
    expect(outcomes).toEqual(["ERR_CANNOT_BLOCK", ticked, ticked]);
  });

  test("a compiled module that was not prepared waits through JSPI", async ({ skip }) => {
    const order = await call("app.nap()");
    skip(!order, "this Chromium has no JavaScript Promise Integration");
    expect(order).toEqual(["timer", 0]);
  });
});
