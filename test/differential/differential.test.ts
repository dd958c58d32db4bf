import { readFileSync } from "node:fs";
import { release } from "node:os";
import { beforeAll, describe, expect, test } from "vitest";
import { testKernel } from "../support/kernel.js";
import { buildNatively, canBuildNatively, type NativeBuild } from "../support/native.js";
import { runCampaign } from "./campaign.js";
import { Comparison, describeDifference, type Interpreter } from "./compare.js";
import { generateScript } from "./generate.js";
import { interpreterSource, onLinux, onWakefd } from "./sides.js";

/** Random scripts reach corners that Linux has mended lately, so an older one is no oracle. */
function isOracle(version) {
  const [major, minor, patch] = version.split(/\D/, 3).map(Number);
  return major > 7 || (major === 7 && minor >= 3) || (major === 6 && minor === 18 && patch >= 44);
}

const canCompare = canBuildNatively(interpreterSource) && isOracle(release());
if (!canCompare) console.warn("skipped the differential tests: they need gcc, and Linux 6.18.44, 7.3 or later");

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

describe.runIf(canCompare)("Linux and wakefd give the same answers", () => {
  let build: NativeBuild;
  beforeAll(async () => {
    build = await buildNatively(interpreterSource);
    return build.remove;
  });
  const compare = async () => new Comparison(onLinux(build), await onWakefd(await testKernel()));

  test("to random scripts", async () => {
    const { differences } = await runCampaign(await compare(), { seed: 1, calls: 100_000, maxDifferences: 1 });
    expect(differences.map(describeDifference).join("\n")).toBe("");
  });

  test("to the scripts of corners.txt", async () => {
    const comparison = await compare();
    const paragraphs = readFileSync(new URL("corners.txt", import.meta.url), "utf8")
      .trim()
      .split("\n\n");
    const scripts = paragraphs.map((paragraph) => paragraph.replace(/^#.*\n/gm, "").split(/; |\n/));
    for (const [index, difference] of (await comparison.run(scripts)).entries()) {
      if (difference && !(await comparison.isOracleUnsteady(scripts[index])))
        expect.fail(describeDifference(difference));
    }
  });
});
