/** Runs every code block of the manual, page by page, in a folder where the package is installed. */
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { type Block, codeBlocks } from "./blocks.js";

const pages = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : []))];
const read = (path: string) => readFileSync(path, "utf8");

/** How the README's commands for a fresh clone begin. That much has been done, or no test would be running. */
const INSTALL = "npm install && ";

function newProject(): string {
  const folder = mkdtempSync(join(tmpdir(), "wakefd-docs-"));
  cpSync("examples", join(folder, "examples"), { recursive: true });
  const link = (target: string, name: string) => symlinkSync(resolve(target), join(folder, "node_modules", name));
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  link(".", "wakefd");
  link("dist/cli.js", ".bin/wakefd");
  for (const name of ["@wasmer", "@bjorn3"]) link(`node_modules/${name}`, name);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

async function execute(command: string, args: string[], cwd: string): Promise<string> {
  const PATH = [join(cwd, "node_modules/.bin"), process.env.PATH].join(delimiter);
  const running = promisify(execFile)(command, args, { cwd, env: { ...process.env, PATH }, timeout: 150_000 });
  running.child.stdin?.end();
  return (await running).stdout;
}

async function runBlock({ language, code, line }: Block, folder: string): Promise<string> {
  if (language === "sh") return execute("sh", ["-ec", code.replace(INSTALL, "")], folder);
  if (language !== "js" && language !== "ts") throw new Error(`line ${line}: a ${language} block needs a title`);
  const script = join(folder, `line-${line}.js`);
  writeFileSync(script, language === "js" ? code : transformSync(code, { loader: "ts", target: "node20" }).code);
  return execute(process.execPath, [script], folder);
}

describe.skipIf(process.platform === "win32")("the code in", () => {
  const withCode = pages.filter((page) => codeBlocks(read(page)).length);
  test.for(withCode)("%s runs", { timeout: 240_000 }, async (page, { onTestFinished }) => {
    const folder = newProject();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const block of codeBlocks(read(page))) {
      if (block.title) {
        mkdirSync(dirname(join(folder, block.title)), { recursive: true });
        writeFileSync(join(folder, block.title), block.code);
      } else if (block.code === `${INSTALL}npm test\n`) {
        expect(read(".ci/run").split("\n")).toContain(block.code.trim());
      } else {
        const printed = await runBlock(block, folder);
        if (block.output !== undefined) expect(printed, `${page}:${block.line}`).toBe(block.output);
      }
    }
  });
});

test.for(pages)("every link in %s leads somewhere", (page) => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, "")
      .replaceAll(" ", "-");
  const broken = [...read(page).matchAll(/\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target)) return true;
    return anchor && ![...read(target).matchAll(/^#+ (.*)/gm)].some(([, heading]) => anchorOf(heading) === anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
