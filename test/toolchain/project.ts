import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { cc } from "../../host/toolchain/cc.js";
import { Machine } from "../prepare/machine.js";

export function write(files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
  }
}

/** Works in a new folder with these files until the test ends. Its name is one that quoting gets wrong. */
export function enterProject(files) {
  const before = process.cwd();
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "my pröject (#1) $x,")));
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true });
  });
  write(files);
  return folder;
}

/** Splits the command at spaces. */
export async function runCc(command, ...more) {
  const printed = { stdout: "", stderr: "" };
  await cc([...command.split(" "), ...more], {
    stdout: (data) => (printed.stdout += Buffer.from(data)),
    stderr: (text) => (printed.stderr += text),
  });
  return printed;
}

/** Defines the export that `answerOf` calls. */
export const answer = (expression) =>
  `__attribute__((export_name("answer"))) int answer(void) { return ${expression}; }\n`;

export function start(bytes, options) {
  const machine = new Machine(bytes, options);
  if (machine.exports["wakefd.start"]) machine.run("wakefd.start");
  return machine;
}

export const answerOf = (bytes) => start(bytes).run("answer");
