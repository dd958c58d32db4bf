/** Making, linking, renaming and removing names. The backend changes first, so a failure leaves the tree as it was. */
import { fail } from "../wasi/backend.js";
import { Entry } from "./entry.js";
import { Inode, type Name, S_IFDIR, S_IFLNK, S_IFMT, S_IFREG, S_ISGID } from "./inode.js";
import { existing, type Place } from "./walk.js";

/** Taken from the quota for each name, so that empty files cannot fill the host's memory. */
const NAME_COST = 1024;
/** Keeps every walk up the tree, which recurses, well within the stack. */
const MAX_DEPTH = 512;

const RENAME_NOREPLACE = 1;

export function requireWritable(entry: Entry): void {
  if (entry.mount.readOnly) fail("EROFS");
}

/** `.`, `..` and the root name a directory, and no entry in one. */
function isAlias({ name }: Place): boolean {
  return name === "" || name === "." || name === "..";
}

function pathOf({ directory, name }: Place): string {
  return `${directory.path}/${name}`;
}

function requireFree(place: Place, type: number, cost: number): void {
  if (place.entry) fail("EEXIST");
  if (place.directory.removed || (place.wantsDirectory && type !== S_IFDIR)) fail("ENOENT");
  requireWritable(place.directory);
  place.directory.mount.quota.require(cost);
}

/** A directory with S_ISGID gives its group to what is made in it, and the bit itself to directories. */
function newInode({ directory }: Place, mode: number, now: bigint): Inode {
  const inode = new Inode(directory.mount, mode, now);
  if (directory.inode.permissions & S_ISGID) {
    inode.group = directory.inode.group;
    if (inode.isDirectory) inode.permissions |= S_ISGID;
  }
  return inode;
}

function add(place: Place, inode: Inode, stored: boolean, cost: number, now: bigint): Entry {
  const entry = new Entry(inode, stored);
  entry.moveTo(place.directory, place.name);
  entry.charged = cost;
  inode.mount.quota.spend(cost);
  place.directory.inode.touch(now);
  const status = inode.mount.exclusive ? undefined : entry.backend?.stat(entry.path);
  if (status) entry.identify(status);
  return entry;
}

/** Gives a new file no more permissions than were asked for, nor than the host's own umask leaves. */
function restrictPermissions(entry: Entry): void {
  const { backend, inode, path } = entry;
  const given = backend?.permissions?.(path);
  if (given === undefined) return;
  // The host makes files without the bits to execute: allow each class those where it may read.
  const allowed = given | ((given & 0o444) >> 2) | 0o7000;
  // The host has already handed down S_ISGID, which may not have been seen on the parent.
  const wanted = (inode.permissions & allowed) | (given & S_ISGID);
  if (wanted !== given) backend?.setPermissions?.(path, wanted);
}

/** Makes a directory, FIFO, socket or file. A regular file comes back open, and the caller closes its inode. */
export function create(place: Place, mode: number, now: bigint): Entry {
  const type = mode & S_IFMT;
  requireFree(place, type, NAME_COST);
  const { backend } = place.directory;
  const inode = newInode(place, mode, now);
  const path = pathOf(place);
  const stored = type === S_IFDIR || type === S_IFREG;
  if (stored && !backend) fail("EACCES");
  if (type === S_IFDIR && path.split("/").length > MAX_DEPTH) fail("ENAMETOOLONG");
  if (type === S_IFDIR) backend?.makeDirectory(path);
  if (type === S_IFREG) inode.open("create", path);
  const entry = add(place, inode, stored, NAME_COST, now);
  try {
    restrictPermissions(entry);
  } catch {
    // Some file systems of the host's have no permissions to set. The file is there all the same.
  }
  return entry;
}

export function symlink(place: Place, target: string, now: bigint): void {
  const size = new TextEncoder().encode(target).length;
  requireFree(place, S_IFLNK, NAME_COST + size);
  const { backend } = place.directory;
  const inode = newInode(place, S_IFLNK | 0o777, now);
  inode.size = size;
  if (backend?.symlink) backend.symlink(target, pathOf(place));
  else inode.target = target;
  add(place, inode, inode.target === undefined, NAME_COST + size, now);
}

export function link(source: Entry, place: Place, now: bigint): void {
  const { inode, backend } = source;
  requireFree(place, S_IFREG, NAME_COST);
  if (source.mount !== place.directory.mount) fail("EXDEV");
  if (inode.isDirectory) fail("EPERM");
  if (source.removed) fail("ENOENT");
  backend?.link?.(source.path, pathOf(place));
  inode.times.changed = now;
  add(place, inode, backend?.link !== undefined, NAME_COST, now);
}

/** The name that must take over the stored file when `entry` goes: a hard link that is kept in memory. */
function heirOf(entry: Entry): Name | undefined {
  if (!entry.stored) return undefined;
  const candidates = [...entry.inode.names].filter((name) => !name.stored);
  for (const name of candidates) name.revalidate();
  return candidates.find((name) => entry.inode.names.has(name));
}

function removeStored(entry: Entry): void {
  const { backend, path } = entry;
  const heir = heirOf(entry);
  if (heir) {
    backend?.rename(path, heir.path);
    heir.stored = true;
  } else if (entry.inode.isDirectory) backend?.removeDirectory(path);
  else backend?.removeFile(path);
}

function requireRemovable(entry: Entry): void {
  if (entry.isMountRoot) fail("EBUSY");
  if (entry.inode.isDirectory && entry.list().length > 0) fail("ENOTEMPTY");
}

export function remove(place: Place, directory: boolean, now: bigint): void {
  if (isAlias(place)) fail(!directory ? "EISDIR" : place.name === "." ? "EINVAL" : place.name ? "ENOTEMPTY" : "EBUSY");
  requireWritable(place.directory);
  const entry = existing(place);
  if (entry.inode.isDirectory !== directory) fail(directory ? "ENOTDIR" : "EISDIR");
  requireRemovable(entry);
  removeStored(entry);
  entry.remove();
  entry.inode.times.changed = now;
  place.directory.inode.touch(now);
}

export function rename(from: Place, to: Place, flags: number, now: bigint): void {
  if (flags & ~RENAME_NOREPLACE) fail("EINVAL");
  if (from.directory.mount !== to.directory.mount) fail("EXDEV");
  if (isAlias(from)) fail("EBUSY");
  if (isAlias(to)) fail(flags ? "EEXIST" : "EBUSY");
  requireWritable(from.directory);
  const entry = from.entry ?? fail("ENOENT");
  const replaced = to.entry;
  const { isDirectory } = entry.inode;
  if (to.directory.removed) fail("ENOENT");
  if (replaced && flags) fail("EEXIST");
  if ((from.wantsDirectory || to.wantsDirectory) && !isDirectory) fail("ENOTDIR");
  if (to.directory.isWithin(entry)) fail("EINVAL");
  if (replaced?.inode === entry.inode) return;
  if (replaced && from.directory.isWithin(replaced)) fail("ENOTEMPTY");
  if (replaced && replaced.inode.isDirectory !== isDirectory) fail(isDirectory ? "ENOTDIR" : "EISDIR");
  if (entry.isMountRoot) fail("EBUSY");
  if (replaced) requireRemovable(replaced);
  if (isDirectory && !(entry.stored && to.directory.stored)) fail("EBUSY");
  if (entry.stored && !to.directory.stored) fail("EACCES");

  // Otherwise the backend's rename replaces it, in one step.
  if (replaced && (!entry.stored || heirOf(replaced))) removeStored(replaced);
  entry.backend?.rename(entry.path, pathOf(to));
  entry.moveTo(to.directory, to.name);
  entry.inode.times.changed = now;
  from.directory.inode.touch(now);
  to.directory.inode.touch(now);
}
