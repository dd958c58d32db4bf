import { posix } from "node:path";
import { WakefdError } from "../errors.js";
import { createFileSystem } from "../files/gateway.js";
import type { FileSystem, MountSource } from "../files/options.js";
import { hostDirectory } from "../node/host-directory.js";

/** The file system that `--dir HOST[::GUEST][:ro]` options describe, if there are any. */
export async function grantDirectories(
  grants: readonly string[] = [],
  maxBytes?: number,
): Promise<FileSystem | undefined> {
  const mounts: Record<string, MountSource> = {};
  for (const grant of grants) {
    const [host, guest = host, ...extra] = grant.replace(/(?<!:):ro$/, "").split("::");
    if (!host || !guest || extra.length > 0) throw new WakefdError("EINVAL", `--dir needs HOST::GUEST, not ${grant}`);
    const path = posix.resolve("/", guest);
    if (path in mounts) throw new WakefdError("EINVAL", `--dir names ${path} twice`);
    mounts[path] = hostDirectory(host, { readOnly: /(?<!:):ro$/.test(grant) });
  }
  return grants.length > 0 ? createFileSystem({ mounts, maxBytes }) : undefined;
}
