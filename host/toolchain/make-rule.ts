/** The rules that `-M` and its kin write. */
import { type MakeRuleOptions, quoteForMake } from "./options.js";

/** The files that a rule from clang lists. Its target must be one word. */
export function parseMakeRule(rule: string): string[] {
  const words = rule.replace(/\\\r?\n/g, " ").match(/(\\[ #]|\S)+/g) ?? [];
  return words.slice(1).map((word) => word.replace(/\\([ #])/g, "$1").replaceAll("$$", "$"));
}

/** `files` has the source first. `isSystem` tells the toolchain's own headers. */
export function formatMakeRule(
  options: MakeRuleOptions,
  defaultTarget: string,
  files: readonly string[],
  isSystem: (path: string) => boolean,
): string {
  const targets = options.targets.length > 0 ? options.targets : [quoteForMake(defaultTarget)];
  const listed = files.filter((path) => options.systemHeaders || !isSystem(path));
  // The toolchain's headers are in the cache, and clearing that must not leave make without a rule for them.
  const phony = listed.slice(1).filter((header) => options.phonyTargets || isSystem(header));
  const rule = `${targets.join(" ")}: ${listed.map(quoteForMake).join(" \\\n  ")}\n`;
  return rule + phony.map((header) => `${quoteForMake(header)}:\n`).join("");
}
