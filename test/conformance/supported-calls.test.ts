import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { descriptorCalls } from "../../host/abi/calls/descriptors.js";
import { fileCalls } from "../../host/abi/calls/files.js";
import { processCalls } from "../../host/abi/calls/processes.js";
import { readinessCalls } from "../../host/abi/calls/readiness.js";
import { runtimeCalls } from "../../host/abi/calls/runtime.js";
import { signalCalls } from "../../host/abi/calls/signals.js";
import { socketCalls } from "../../host/abi/calls/sockets.js";
import { threadCalls } from "../../host/abi/calls/threads.js";
import { timeCalls } from "../../host/abi/calls/time.js";
import { calls } from "../../host/abi/calls.js";

const page = fileURLToPath(new URL("../../docs/compatibility.md", import.meta.url));

const families = {
  Descriptors: descriptorCalls,
  Readiness: readinessCalls,
  Time: timeCalls,
  Signals: signalCalls,
  Processes: processCalls,
  Threads: threadCalls,
  Sockets: socketCalls,
  Files: fileCalls,
  "Language runtimes": runtimeCalls,
};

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
