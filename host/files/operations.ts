/** What the kernel can ask of the file system. Each operation returns a count or nothing, or throws an errno. */
import { fail } from "../wasi/backend.js";
import { attributesOf, setOwner, setPermissions, setTimes } from "./attributes.js";
import { Directory } from "./description.js";
import type { Entry } from "./entry.js";
import { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFLNK, S_IFMT, S_IFREG, S_IFSOCK } from "./inode.js";
import { create, link, remove, rename, requireWritable, symlink } from "./names.js";
import { open } from "./open.js";
import { encodeEntry, readTime, writeStat } from "./records.js";
import { BUFFER_BYTES, PATH_MAX } from "./request.js";
import type { Session } from "./session.js";
import { DescriptorEntry } from "./tree.js";
import { find, locate, targetOf } from "./walk.js";

const AT_SYMLINK_NOFOLLOW = 0x100;
const AT_REMOVEDIR = 0x200;
const AT_EACCESS = 0x200;
const AT_SYMLINK_FOLLOW = 0x400;
const AT_NO_AUTOMOUNT = 0x800;
const AT_EMPTY_PATH = 0x1000;
const X_OK = 1;
const W_OK = 2;

type Operation = (session: Session, handle: number, first: number, second: number, third: number) => unknown;

function place(session: Session, index: 0 | 1) {
  return locate(session.start(index), session.request.path(index), false);
}

/** The file that the first path and the `AT_` flags name. `others` are the further flags that the call allows. */
function subject(session: Session, flags: number, others = 0): Entry {
  if (flags & ~(AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH | others)) fail("EINVAL");
  const start = session.start(0);
  const path = session.request.path(0);
  if (path !== "" || !(flags & AT_EMPTY_PATH)) return find(start, path, !(flags & AT_SYMLINK_NOFOLLOW));
  start.directory.revalidate();
  return start.directory;
}

function isKernelObject(entry: Entry): entry is DescriptorEntry {
  return entry instanceof DescriptorEntry && entry.isKernelObject;
}

/** Tells the kernel what kind of thing a path has led to. */
function report(session: Session, entry: Entry): void {
  session.request.set("type", entry.inode.type);
  const { type } = entry.inode;
  if (isKernelObject(entry)) session.request.set("key", entry.fd);
  else if (type === S_IFIFO || type === S_IFSOCK) session.request.set("key", session.keyOf(entry.inode));
}

/** Pipes, sockets and event descriptors accept a change of attributes, and keep none. */
function change(session: Session, flags: number, action: (entry: Entry) => void): void {
  const entry = subject(session, flags);
  if (!isKernelObject(entry)) action(entry);
}

function readDirectory(session: Session, handle: number, start: number, capacity: number, forWasi: number): number {
  const description = session.description(handle);
  if (!(description instanceof Directory)) return fail("ENOTDIR");
  const { entry } = description;
  const walk = session.tree.start(session, entry);
  entry.revalidate();
  if (entry.removed) fail("ENOENT");
  const names = description.names(start, session, () => session.tree.list(session, entry));
  const buffer = session.request.buffer(BUFFER_BYTES);
  let used = 0;
  for (let position = start; position < names.length; position++) {
    const name = names[position];
    const child = position < 2 ? [entry, entry.parent][position] : (entry.child(name) ?? walk.generate?.(entry, name));
    if (!child) continue;
    const record = encodeEntry(name, child.inode, position + 1, forWasi !== 0);
    if (used + record.length > buffer.length) break;
    if (used + record.length > capacity) {
      if (!forWasi) return used || fail("EINVAL");
      // WASI says that there is more by filling the buffer.
      buffer.set(record.subarray(0, capacity - used), used);
      return capacity;
    }
    buffer.set(record, used);
    used += record.length;
    session.request.set("position", position + 1);
  }
  return used;
}

function make(session: Session, _: number, mode: number): void {
  const type = mode & S_IFMT || S_IFREG;
  if (type === S_IFCHR || type === S_IFBLK) fail("EPERM");
  if (![S_IFREG, S_IFDIR, S_IFIFO, S_IFSOCK].includes(type)) fail("EINVAL");
  const entry = create(place(session, 0), type | (mode & 0o7777 & ~session.umask), session.now());
  if (type === S_IFREG) entry.inode.close();
  report(session, entry);
}

/** In the order of `Operation` in assembly/fs/request.ts. Flags are Linux's. */
export const OPERATIONS: readonly Operation[] = Object.values({
  read: (session, handle, offset, count) =>
    session.description(handle).read(session.request.buffer(count), offset, session),
  /** `before` counts what the same call has already written. It is not punished for stopping at RLIMIT_FSIZE. */
  write(session, handle, offset, count, before) {
    if (before > 0 && offset >= session.maxFileSize) return 0;
    return session.description(handle).write(session.request.buffer(count), offset, session);
  },
  size: (session, handle) => session.description(handle).size(),
  truncate: (session, handle, size) => session.description(handle).truncate(size, session),
  allocate: (session, handle, offset, length, mode) =>
    session.description(handle).allocate(mode, offset, length, session),
  sync: (session, handle) => session.description(handle).sync(),
  readDirectory,
  pathOf(session, handle) {
    const { entry } = session.description(handle);
    entry.revalidate();
    return entry.removed ? fail("ENOENT") : session.request.answer(`${entry.absolutePath}\0`);
  },
  open(session, _, flags, mode) {
    const description = open(session.start(0), session.request.path(0), flags, mode, session);
    report(session, description.entry);
    return session.keep(description);
  },
  stat(session, _, flags, address) {
    const { request } = session;
    const held = flags === AT_EMPTY_PATH && request.path(0) === "" ? session.start(0).directory : undefined;
    // An open file answers for itself, wherever its name has gone.
    const entry = held?.inode.refresh() ? held : subject(session, flags, AT_NO_AUTOMOUNT);
    report(session, entry);
    if (!isKernelObject(entry))
      writeStat(request.view, address, attributesOf(entry), request.get("uid"), request.get("gid"));
  },
  /** As for root: the permissions decide only whether a file can be executed. */
  access(session, _, flags, wanted) {
    if (wanted & ~7) fail("EINVAL");
    const entry = subject(session, flags, AT_EACCESS);
    const { isDirectory, type } = entry.inode;
    if (wanted & W_OK && (isDirectory || type === S_IFREG)) requireWritable(entry);
    if (wanted & X_OK && !isDirectory && !(attributesOf(entry).mode & 0o111)) fail("EACCES");
  },
  make,
  remove(session, _, flags) {
    if (flags & ~AT_REMOVEDIR) fail("EINVAL");
    remove(place(session, 0), flags !== 0, session.now());
  },
  rename: (session, _, flags) => rename(place(session, 0), place(session, 1), flags, session.now()),
  link(session, _, flags) {
    if (flags & AT_SYMLINK_NOFOLLOW) fail("EINVAL");
    const source = subject(session, flags & AT_SYMLINK_FOLLOW ? flags : flags | AT_SYMLINK_NOFOLLOW, AT_SYMLINK_FOLLOW);
    link(source, place(session, 1), session.now());
  },
  /** The second path is the link's text. */
  symlink(session) {
    const target = session.request.path(1);
    if (target === "") fail("ENOENT");
    if (session.request.get("isConfined") && target.startsWith("/")) fail("EPERM");
    symlink(place(session, 0), target, session.now());
  },
  readLink(session) {
    const entry = subject(session, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH);
    if (entry.inode.type !== S_IFLNK) fail(session.request.path(0) === "" ? "ENOENT" : "EINVAL");
    return session.request.answer(targetOf(entry));
  },
  /** Two timespecs follow the paths, unless both times are to be now. */
  setTimes(session, _, flags, hasTimes) {
    const { view, bufferAddress } = session.request;
    const now = session.now();
    const [accessed, modified] = [0, 16].map((at) =>
      hasTimes ? readTime(view, bufferAddress + 2 * PATH_MAX + at, now) : now,
    );
    if (accessed === undefined && modified === undefined) return;
    change(session, flags, (entry) => setTimes(entry, accessed, modified, now));
  },
  setPermissions: (session, _, flags, mode) =>
    change(session, flags, (entry) => setPermissions(entry, mode & 0o7777, session.now())),
  setOwner: (session, _, flags, owner, group) =>
    change(session, flags, (entry) => setOwner(entry, owner, group, session.now())),
  findSocket(session) {
    const { inode } = subject(session, 0);
    return inode.type === S_IFSOCK ? session.keyOf(inode) : fail("ECONNREFUSED");
  },
} satisfies Record<string, Operation>);
