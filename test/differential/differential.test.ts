import { release } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { testKernel } from "../support/kernel.js";
import { buildNatively, canBuildNatively } from "../support/native.js";
import { runCampaign } from "./campaign.js";
import { Comparison, describeDifference, type Interpreter } from "./compare.js";
import { generateScript } from "./generate.js";
import { interpreterSource, onLinux, onWakefd } from "./sides.js";

/** Random scripts reach corners that change from one Linux to the next, so only the one that we follow is an oracle. */
const isOracle = canBuildNatively(interpreterSource) && release().startsWith("6.18.");

test("a seed always gives the same scripts", () => {
  expect(generateScript(7, 3)).toEqual(generateScript(7, 3));
  expect(generateScript(7, 3)).not.toEqual(generateScript(8, 3));
});

test("a difference shrinks to the calls that cause it", async () => {
  const sound: Interpreter = async (scripts) => scripts.map((script) => script.map(() => "0"));
  const faulty: Interpreter = async (scripts) =>
    scripts.map((script) => {
      const pipe = script.findIndex((call) => call.startsWith("pipe2 "));
      return script.map((call, index) => (pipe >= 0 && index > pipe && call.startsWith("dup ") ? "1" : "0"));
    });
  const { differences } = await runCampaign(new Comparison(sound, faulty), { seed: 1, calls: 1, maxDifferences: 1 });
  expect(differences[0].script.map((call) => call.split(" ")[0])).toEqual(["pipe2", "dup"]);
});

test.runIf(isOracle)("random scripts get the same answers from Linux and wakefd", async () => {
  const build = await buildNatively(interpreterSource);
  onTestFinished(build.remove);
  const comparison = new Comparison(onLinux(build), await onWakefd(await testKernel()));
  const { differences } = await runCampaign(comparison, { seed: 1, calls: 100_000, maxDifferences: 1 });
  expect(differences.map(describeDifference).join("\n")).toBe("");
});
