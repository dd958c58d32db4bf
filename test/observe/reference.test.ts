import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import type { Call } from "../../host/abi/call.js";
import { families } from "../support/call-families.js";

const page = fileURLToPath(new URL("../../docs/calls.md", import.meta.url));
const MARK = "<!-- The rest is generated from host/abi/calls: npx vitest run test/observe/reference --update -->\n";
const [introduction] = readFileSync(page, "utf8").split(MARK);

function row([name, { args, wide, note = "" }]: [string, Call]): string {
  const parameters = Object.entries(args).map(([parameter, type]) => `${parameter}: ${type}`);
  return `| \`${name}(${parameters.join(", ")})${wide ? ": i64" : ""}\` | ${note.replaceAll("|", "\\|")} |\n`;
}

test("docs/calls.md is current", async () => {
  const sections = Object.entries(families).map(
    ([family, table]) =>
      `\n## ${family}\n\n| Call | Notes |\n| --- | --- |\n${Object.entries(table).map(row).join("")}`,
  );
  await expect(introduction + MARK + sections.join("")).toMatchFileSnapshot(page);
});

test("docs/calls.md explains every type that it uses", () => {
  const calls = Object.values(families).flatMap((table) => Object.values(table));
  const words = new Set(calls.flatMap(({ args }) => Object.values(args).flatMap((type) => type.split(" "))));
  expect([...words].filter((word) => !introduction.includes(`\`${word}\``))).toEqual([]);
});
