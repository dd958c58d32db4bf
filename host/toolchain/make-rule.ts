/** The rules that `-M` and its kin write. */
import { type MakeRuleOptions, quoteForMake } from "./options.js";

/** The files that a rule from clang lists. Its target must be one word. */
export function parseMakeRule(rule: string): string[] {
  const words = rule.replace(/\\\r?\n/g, " ").match(/(\\[ #]|\S)+/g) ?? [];
  return words.slice(1).map((word) => word.replace(/\\([ #])/g, "$1").replaceAll("$$", "$"));
}

/** `files` has the source first. */
export function formatMakeRule(options: MakeRuleOptions, defaultTarget: string, files: readonly string[]): string {
  const targets = options.targets.length > 0 ? options.targets : [quoteForMake(defaultTarget)];
  const quoted = files.map(quoteForMake);
  const phony = options.phonyTargets ? quoted.slice(1).map((header) => `${header}:\n`) : [];
  return `${targets.join(" ")}: ${quoted.join(" \\\n  ")}\n${phony.join("")}`;
}
