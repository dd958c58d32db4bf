/**
 * `npm run engine -- COMMAND...`: runs the conformance programs on an engine that the tests do not drive. The command
 * is a Firefox, or one that runs a script, such as `bun`. WAKEFD_ONLY picks programs by a regular expression.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { json } from "node:stream/consumers";
import { listPrograms, type Outcome } from "../support/programs.js";
import { ENGINE_GUESTS, inProject, site } from "./site.js";
import { serve } from "./static-host.js";

/** They keep it from reaching any host but the test's own. */
const FIREFOX_PREFERENCES = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
};

const [command, ...args] = process.argv.slice(2);
if (!command) throw new Error("usage: npm run engine -- COMMAND...");
const isFirefox = basename(command).includes("firefox");

const expected = new Map([
  ...listPrograms().map(({ name, expectedOutput }) => [`/conformance/${name}`, expectedOutput] as const),
  ...Object.entries(ENGINE_GUESTS),
]);
const jobs = [...expected.keys()]
  .filter((path) => new RegExp(process.env.WAKEFD_ONLY ?? "").test(path))
  .flatMap((path) => (isFirefox ? [false, true] : [false]).map((inWorker) => ({ path, inWorker })));
let judged = 0;
let passed = 0;

function judge({ stdout = "", stderr, code, signal }: Outcome): void {
  const { path, inWorker } = jobs[judged++];
  const isRight = stdout === expected.get(path) && code === 0;
  console.log(`${isRight ? "ok" : "FAILED"} ${path}${inWorker ? " in a Worker" : ""}`);
  if (isRight) passed++;
  else console.log(`${stdout.replace(/^ok .*\n/gm, "")}${stderr}\nit ended with ${signal ?? code}`);
}

const host = await serve({
  // The engine posts the outcome of its last job, and gets the next.
  "/next": async (_, request) => {
    const outcome = (await json(request)) as Outcome | null;
    if (outcome) judge(outcome);
    if (judged === jobs.length) engine.kill();
    return JSON.stringify(jobs[judged] ?? null);
  },
  ...site,
});

const profile = await mkdtemp(join(tmpdir(), "wakefd-engine-"));
if (isFirefox) {
  const lines = Object.entries(FIREFOX_PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  await writeFile(join(profile, "user.js"), lines.join(""));
  args.push("--headless", "--no-remote", "--profile", profile, `${host.origin}/?jobs`);
} else {
  args.push(inProject("test/browser/pages/script.js"), host.origin);
}
const engine = spawn(command, args, { stdio: ["ignore", "ignore", "inherit"] });
try {
  await once(engine, "exit");
} finally {
  host.close();
  await rm(profile, { recursive: true, force: true, maxRetries: 10 });
}
console.log(`${passed} of ${jobs.length} passed`);
process.exitCode = passed === jobs.length && passed > 0 ? 0 : 1;
