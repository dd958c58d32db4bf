import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** Every import and re-export, those of types and the dynamic ones included. */
const SPECIFIER = /(?:\bfrom |^import |\bimport\()"([^"]+)"/gm;

function importsUnder(folder: string): Map<string, string[]> {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => posix.join(folder, name.replaceAll("\\", "/")));
  const resolve = (file: string, specifier: string) =>
    specifier.startsWith(".") ? `${posix.join(posix.dirname(file), specifier.replace(/\.js$/, ""))}.ts` : specifier;
  return new Map(
    files.map((file) => [file, [...readFileSync(file, "utf8").matchAll(SPECIFIER)].map(([, to]) => resolve(file, to))]),
  );
}

function circlesOf(imports: Map<string, string[]>): string[] {
  const circles: string[] = [];
  const finished = new Set<string>();
  function visit(file: string, path: string[]) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    else if (!finished.has(file)) {
      for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
      finished.add(file);
    }
  }
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

test.for(["assembly", "host", "playground"])("imports in %s run one way", (folder) => {
  const imports = importsUnder(folder);
  expect([...imports.values()].flat().filter(existsSync).length).toBeGreaterThan(10);
  expect(circlesOf(imports)).toEqual([]);
});

test("only the Node platform, the toolchain and the command line import Node's modules", () => {
  const users = [...importsUnder("host")].filter(([, imported]) => imported.some((name) => name.startsWith("node:")));
  expect(new Set(users.map(([file]) => file.split("/")[1]))).toEqual(new Set(["cli", "node", "toolchain"]));
});
