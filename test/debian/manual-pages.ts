/** The example programs of Debian's manpages-dev. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { unpackPackage } from "./packages.js";

const MARKED_SOURCE = /^\.\\" SRC BEGIN \((.+)\)\n([\s\S]*?)^\.\\" SRC END/gm;
const ESCAPES: Record<string, string> = { "-": "-", e: "\\", "[aq]": "'", "[ha]": "^", "[ti]": "~" };

/** The text that a reader of the page sees. */
function render(roff: string): string {
  return roff.replace(/^\..*\n/gm, "").replace(/\\(\[\w+\]|.)/g, (sequence, name) => {
    if (!(name in ESCAPES)) throw new Error(`unknown roff escape ${sequence}`);
    return ESCAPES[name];
  });
}

/** The path of each example, by a name such as `eventfd.2`, or `execve.2/myecho` where a page has several. */
export async function extractExamples(): Promise<Map<string, string>> {
  const root = await unpackPackage("manpages-dev", 'dpkg-deb -x "$1" .');
  const examples = new Map<string, string>();
  for (const section of ["man2", "man3"]) {
    const pages = join(root, "usr/share/man", section);
    for (const entry of readdirSync(pages, { withFileTypes: true }).filter((entry) => entry.isFile())) {
      const page = entry.name.replace(/\.gz$/, "");
      const sources = [...String(gunzipSync(readFileSync(join(pages, entry.name)))).matchAll(MARKED_SOURCE)];
      const folder = join(root, "examples", page);
      for (const [, file, roff] of sources) {
        mkdirSync(folder, { recursive: true });
        writeFileSync(join(folder, file), render(roff));
        if (file.endsWith(".c"))
          examples.set(sources.length > 1 ? `${page}/${file.slice(0, -2)}` : page, join(folder, file));
      }
    }
  }
  return examples;
}
