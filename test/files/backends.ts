import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PreopenDirectory, WASI } from "@bjorn3/browser_wasi_shim";
import { init, WASI as WasmerWasi } from "@wasmer/wasi";
import { onTestFinished } from "vitest";

/** An empty host directory that is removed after the current test. */
export function temporaryDirectory() {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "wakefd-files-")));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A browser shim with an empty directory at descriptor 3. */
export function emptyShim() {
  return new WASI([], [], [undefined, undefined, undefined, new PreopenDirectory("/", new Map())], { debug: false });
}

export async function emptyWasmer() {
  await init();
  return new WasmerWasi({});
}
