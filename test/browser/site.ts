import { fileURLToPath } from "node:url";
import { compile } from "../support/compile.js";
import { listPrograms } from "../support/programs.js";
import type { Route } from "./static-host.js";

export const inProject = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const conformanceSources = new Map(listPrograms().map(({ name, path }) => [name, path]));

/** Guests that try an engine's limits, with what they print. */
export const ENGINE_GUESTS = {
  "/guests/fast-timer": "kept up\n",
  "/guests/forks": "1000 in turn\nand again after a crowd\n",
};

/** The built package, the test pages, and guests that are compiled when a page asks for them. */
export const site: Record<string, Route> = {
  "/wakefd/": inProject("dist"),
  "/conformance/": (name) => compile(conformanceSources.get(name) ?? name),
  "/guests/": (name) => compile(inProject(`test/browser/guests/${name}.c`)),
  "/": inProject("test/browser/pages"),
};
