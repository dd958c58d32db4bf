/** `stat` and the calls that change what it reports. Each takes an entry that has just been found or revalidated. */
import { fail, type Times } from "../wasi/backend.js";
import type { Entry } from "./entry.js";
import { S_IFLNK, S_ISGID, S_ISUID, S_IXGRP } from "./inode.js";
import { requireWritable } from "./names.js";

export interface Attributes extends Times {
  device: number;
  inode: number;
  links: number;
  mode: number;
  /** Undefined for the caller's own. */
  owner: number | undefined;
  group: number | undefined;
  specialDevice: number;
  size: number;
  /** Bytes that the file takes up. */
  extent: number;
}

function refreshPermissions(entry: Entry): void {
  const { inode } = entry;
  if (!inode.permissionsStale) return;
  entry.revalidate();
  inode.permissions = entry.backend?.permissions?.(entry.path) ?? inode.permissions;
  inode.permissionsStale = false;
}

function linksOf(entry: Entry): number {
  const { inode } = entry;
  if (inode.status?.links !== undefined && inode.names.size > 0) return inode.status.links;
  if (!inode.isDirectory || entry.removed) return inode.names.size;
  // A count of 1 tells `find` that it says nothing of subdirectories.
  return entry.mount.exclusive ? 2 + entry.subdirectoryCount : 1;
}

export function attributesOf(entry: Entry): Attributes {
  const { inode } = entry;
  // A walk looks at every entry on its way but these.
  const status = entry.isMountRoot && !entry.mount.exclusive ? entry.backend?.stat("") : undefined;
  if (status) inode.update(status);
  refreshPermissions(entry);
  return {
    device: entry.mount.device,
    inode: inode.number,
    links: linksOf(entry),
    mode: inode.type | inode.permissions,
    owner: inode.owner,
    group: inode.group,
    specialDevice: inode.device,
    size: inode.size,
    extent: inode.extent,
    ...inode.times,
  };
}

/** A time that is left undefined stays as it is. */
export function setTimes(entry: Entry, accessed: bigint | undefined, modified: bigint | undefined, now: bigint): void {
  requireWritable(entry);
  const { backend, inode } = entry;
  const times = {
    accessed: accessed ?? inode.times.accessed,
    modified: modified ?? inode.times.modified,
    changed: now,
  };
  if (backend?.setTimes) {
    backend.setTimes(entry.path, times.accessed, times.modified);
    const status = backend.stat(entry.path);
    if (status) inode.update(status);
  }
  inode.times = times;
}

export function setPermissions(entry: Entry, permissions: number, now: bigint): void {
  requireWritable(entry);
  const { inode } = entry;
  // The host would follow the link, to wherever it leads.
  if (inode.type === S_IFLNK || inode.status?.kind === "other") fail("EOPNOTSUPP");
  entry.backend?.setPermissions?.(entry.path, permissions);
  inode.permissions = permissions;
  inode.times.changed = now;
}

/** Owners are never stored in a backend. -1 leaves one as it is. */
export function setOwner(entry: Entry, owner: number, group: number, now: bigint): void {
  requireWritable(entry);
  const { inode } = entry;
  refreshPermissions(entry);
  // A program loses its set-id bits. Without the group's right to execute, S_ISGID is not one.
  const lost = inode.permissions & (inode.permissions & S_IXGRP ? S_ISUID | S_ISGID : S_ISUID);
  if (lost && !inode.isDirectory && inode.status?.kind !== "other")
    setPermissions(entry, inode.permissions & ~lost, now);
  if (owner !== -1) inode.owner = owner;
  if (group !== -1) inode.group = group;
  inode.times.changed = now;
}
