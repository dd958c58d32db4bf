/** `wakefd/compiler` in Node, whose `fetch` reads no files. */
import { readFile } from "node:fs/promises";
import { sdkArchiveUrl } from "../assets.js";
import { compile as compileInMemory } from "./compile.js";

export const compile: typeof compileInMemory = async (files, options) =>
  compileInMemory(files, { ...options, sdk: options?.sdk ?? (await readFile(sdkArchiveUrl())) });
