import { O_ACCMODE, O_CREAT, O_DIRECTORY, O_EXCL, O_NOFOLLOW, O_PATH, O_TRUNC } from "../abi/open-flags.js";
import { fail } from "../wasi/backend.js";
import type { Caller } from "./caller.js";
import { truncate } from "./data.js";
import { CharacterDevice, Description, Directory, GeneratedFile, RegularFile } from "./description.js";
import type { Entry } from "./entry.js";
import { S_IFCHR, S_IFDIR, S_IFIFO, S_IFLNK, S_IFREG } from "./inode.js";
import { create, requireWritable } from "./names.js";
import { DescriptorEntry, ProcessEntry } from "./tree.js";
import { existing, locate, type Start } from "./walk.js";

const O_TMPFILE = 0o20000000;

function openRegular(entry: Entry, flags: number, caller: Caller): Description {
  const writes = (flags & (O_ACCMODE | O_TRUNC)) !== 0;
  if (writes) requireWritable(entry);
  if (entry instanceof DescriptorEntry) {
    // Only the caller's descriptors can be described, so a process that inherits the file cannot start it afresh.
    const { pid } = caller;
    return new GeneratedFile(
      entry,
      (reader) => (reader.pid === pid && reader.descriptor(entry.fd)?.info()) || fail("ENOENT"),
    );
  }
  if (entry instanceof ProcessEntry)
    return new GeneratedFile(entry, (reader) => reader.processStat(entry.pid) ?? fail("ESRCH"));
  entry.inode.open(writes ? "write" : "read");
  const file = new RegularFile(entry);
  try {
    if (flags & O_TRUNC) truncate(entry.inode, 0, caller);
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

/** The kernel opens a FIFO and its own objects itself: for those, the description only holds the entry. */
export function open(start: Start, path: string, flags: number, mode: number, caller: Caller): Description {
  const follow = !(flags & O_NOFOLLOW) || path.endsWith("/");
  if (flags & O_PATH) {
    const entry = existing(locate(start, path, follow));
    return flags & O_DIRECTORY && !entry.inode.isDirectory ? fail("ENOTDIR") : new Description(entry);
  }
  if (flags & O_TMPFILE) fail("EOPNOTSUPP");
  const creates = (flags & O_CREAT) !== 0;
  const exclusive = creates && (flags & O_EXCL) !== 0;
  if (creates && flags & O_DIRECTORY) fail("EINVAL");
  const place = locate(start, path, follow && !exclusive, creates);
  if (creates && place.wantsDirectory) fail("EISDIR");
  if (exclusive || (creates && !place.entry)) {
    return new RegularFile(create(place, S_IFREG | (mode & 0o7777 & ~caller.umask), caller.now()));
  }
  const entry = existing(place);
  if (flags & O_DIRECTORY && !entry.inode.isDirectory) fail("ENOTDIR");
  switch (entry.inode.type) {
    case S_IFREG:
      return openRegular(entry, flags, caller);
    case S_IFDIR:
      return flags & (O_ACCMODE | O_CREAT | O_TRUNC) ? fail("EISDIR") : new Directory(entry);
    case S_IFCHR:
      return new CharacterDevice(entry);
    case S_IFLNK:
      return fail("ELOOP");
    case S_IFIFO:
      return new Description(entry);
    default:
      return entry instanceof DescriptorEntry ? new Description(entry) : fail("ENXIO");
  }
}
