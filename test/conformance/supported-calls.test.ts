import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { calls } from "../../host/abi/calls.js";
import { families } from "../support/call-families.js";

const page = fileURLToPath(new URL("../../docs/compatibility.md", import.meta.url));

test("every call has a family", () => {
  expect(Object.assign({}, ...Object.values(families))).toEqual(calls);
});

test("docs/compatibility.md lists the calls (vitest --update rewrites its table)", async () => {
  const rows = Object.entries(families).map(
    ([family, table]) => `| ${family} | \`${Object.keys(table).join("`, `")}\` |\n`,
  );
  const heading = "| Family | Calls |\n| --- | --- |\n";
  const [before, after] = readFileSync(page, "utf8").split(heading);
  await expect(before + heading + rows.join("") + after.replace(/^(\|.*\n)*/, "")).toMatchFileSnapshot(page);
});
