/** Other people's sources, unpacked from Debian's packages into the ignored `build` folder and kept there. */
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const STORE = fileURLToPath(new URL("../../build/debian", import.meta.url));

/** Gives the folder that `unpack`, a shell command, has filled from the package's file, which is `$1` to it. */
export async function unpackPackage(name: string, unpack: string): Promise<string> {
  const folder = join(STORE, name);
  if (existsSync(folder)) return folder;
  await mkdir(STORE, { recursive: true });
  const scratch = await mkdtemp(`${folder}-`);
  const script = `apt-get download ${name} && set -- "$PWD"/*.deb && mkdir contents && cd contents && ${unpack}`;
  try {
    await promisify(execFile)("sh", ["-c", script], { cwd: scratch });
    await rename(join(scratch, "contents"), folder);
  } catch (cause) {
    throw new Error(`cannot unpack ${name}: this needs Debian 12, xz and a recent "apt-get update"`, { cause });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
  return folder;
}
