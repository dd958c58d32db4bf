/** A folder of results named by the digest of what made them. Any number of processes may share it. */
import { createHash } from "node:crypto";
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { toolchainDigestsUrl } from "../assets.js";
import { WakefdError } from "../errors.js";
import { fileError, readIfPresent, writeAtomically } from "./files.js";

/** dist/toolchain.json */
export interface ToolchainDigests {
  /** Of the SDK's archive. */
  sdk: string;
  /** Of the code that compiles and prepares. */
  code: string;
}

const DAY = 24 * 60 * 60 * 1000;
const LIFETIME = 30 * DAY;
/** WAKEFD_CACHE may name a folder that holds other things too. */
const OUR_NAMES = /^((entry|sdk)-[0-9a-f]{32}(-\w{6})?|sysroot-\d.*-git.*|scratch-\w{6})$/;

let digests: ToolchainDigests | undefined;
let lastResort: string | undefined;

export function toolchainDigests(): ToolchainDigests {
  if (digests) return digests;
  const path = fileURLToPath(toolchainDigestsUrl());
  const text = readIfPresent(path);
  if (!text) throw new WakefdError("ENOENT", `${path} is missing: run \`npm run build\``);
  digests = JSON.parse(text.toString()) as ToolchainDigests;
  return digests;
}

export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 32);
}

/** Where the usual place cannot be written, a temporary folder serves until this process ends. */
function cacheFolder(): string {
  const { WAKEFD_CACHE, XDG_CACHE_HOME } = process.env;
  try {
    const folder = resolve(WAKEFD_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "wakefd"));
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    if (lastResort) return lastResort;
    const folder = mkdtempSync(join(tmpdir(), "wakefd-cache-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    lastResort = folder;
    return folder;
  }
}

export interface Entry<Notes> {
  contents: Uint8Array;
  notes: Notes;
}

/** An entry is a line with the digest of the rest, a line of JSON, and the contents. A damaged one is a miss. */
export function readEntry<Notes>(key: string): Entry<Notes> | undefined {
  const file = readIfPresent(join(cacheFolder(), `entry-${key}`));
  if (!file) return undefined;
  const rest = file.subarray(file.indexOf("\n") + 1);
  if (file.toString("latin1", 0, file.indexOf("\n")) !== digest(rest)) return undefined;
  const lineEnd = rest.indexOf("\n");
  return { notes: JSON.parse(rest.toString("utf8", 0, lineEnd)), contents: rest.subarray(lineEnd + 1) };
}

export function writeEntry<Notes>(key: string, { notes, contents }: Entry<Notes>): void {
  const rest = Buffer.concat([Buffer.from(`${JSON.stringify(notes)}\n`), contents]);
  writeAtomically(join(cacheFolder(), `entry-${key}`), Buffer.concat([Buffer.from(`${digest(rest)}\n`), rest]));
  sweepDaily(cacheFolder());
}

/** Removes the entries written, and the folders last used, more than a lifetime ago. */
function sweepDaily(folder: string): void {
  const age = (path: string) => Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  const stamp = join(folder, "last-sweep");
  if (age(stamp) < DAY) return;
  writeAtomically(stamp, "");
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    if (!OUR_NAMES.test(name) || age(path) < LIFETIME) continue;
    // Half a folder must never be left under its name.
    const doomed = mkdtempSync(join(folder, "scratch-"));
    try {
      renameSync(path, join(doomed, name));
    } catch {
      // Another process is sweeping too.
    }
    rmSync(doomed, { recursive: true, force: true });
  }
}

/** The path of a folder in the cache, which is filled with `files()` if it is not there. */
export function cachedFolder(name: string, files: () => Iterable<[string, Uint8Array]>): string {
  const folder = join(cacheFolder(), name);
  if (existsSync(folder)) {
    utimesSync(folder, new Date(), new Date());
    return folder;
  }
  const draft = mkdtempSync(`${folder}-`);
  try {
    for (const [path, contents] of files()) {
      mkdirSync(dirname(join(draft, path)), { recursive: true });
      writeFileSync(join(draft, path), contents);
    }
    renameSync(draft, folder);
  } catch (error) {
    const anotherProcessWon = existsSync(folder);
    if (!anotherProcessWon) throw fileError("write", folder, error);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** Lends `work` an empty folder. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(cacheFolder(), "scratch-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
