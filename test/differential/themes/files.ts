import type { Theme } from "../draft.js";
import type { Random } from "../random.js";
import { O_CLOEXEC } from "./linux.js";

const O = { CREAT: 0o100, EXCL: 0o200, TRUNC: 0o1000, APPEND: 0o2000, DIRECTORY: 0o200000, NOFOLLOW: 0o400000 };
const [AT_SYMLINK_NOFOLLOW, RENAME_NOREPLACE, KEEP_SIZE, PUNCH_HOLE] = [0x100, 1, 1, 2];

/** An index into `paths` of interpreter/files.h, where the plainest come first. */
const path = (r: Random) => r.below(r.pick(3, 3, 7, 13));
const size = (r: Random) => r.pick(0, 1, 10, 100, 4096, 5000);
const offset = (r: Random) => r.mostly(size(r), -1);
const openFlags = (r: Random) =>
  r.below(3) | r.flags(2, O.CREAT) | r.flags(8, O.EXCL, O.TRUNC, O.APPEND, O.DIRECTORY, O.NOFOLLOW, O_CLOEXEC);

export const names: Theme = [
  [4, (d, r) => d.call("open", d.open("file"), path(r), openFlags(r))],
  [3, (d, r) => d.call("mkdir", path(r))],
  [1, (d, r) => d.call("mkfifo", path(r))],
  [4, (d, r) => d.call(r.pick("unlink", "unlink", "rmdir"), path(r))],
  [3, (d, r) => d.call(r.pick("link", "symlink"), path(r), path(r))],
  [3, (d, r) => d.call("rename", path(r), path(r), r.flags(4, RENAME_NOREPLACE))],
  [3, (d, r) => d.call("stat", path(r), r.flags(2, AT_SYMLINK_NOFOLLOW))],
  [1, (d, r) => d.call("readlink", path(r), r.pick(0, 2, 100))],
  [1, (d, r) => d.call("list", path(r))],
];

export const contents: Theme = [
  [
    3,
    (d, r) => d.call("open", d.open("file"), r.below(3), r.mostly(2, 0, 1) | O.CREAT | r.flags(5, O.TRUNC, O.APPEND)),
  ],
  [3, (d, r) => d.call("write", d.fd("file"), size(r), r.below(50))],
  [3, (d, r) => d.call("read", d.fd("file"), size(r))],
  [4, (d, r) => d.call(r.pick("pread", "pwrite"), d.fd("file"), size(r), offset(r))],
  [2, (d, r) => d.call("lseek", d.fd("file"), r.pick(size(r), -size(r)), r.below(3))],
  [1, (d, r) => d.call("ftruncate", d.fd("file"), offset(r))],
  [1, (d, r) => d.call("truncate", path(r), offset(r))],
  [1, (d, r) => d.call("fallocate", d.fd("file"), r.pick(0, KEEP_SIZE, KEEP_SIZE | PUNCH_HOLE), offset(r), offset(r))],
  [2, (d, r) => d.call("sendfile", d.fd("file"), d.fd("file"), offset(r), size(r), r.below(2))],
  [1, (d) => d.call("fstat", d.fd("file"))],
];
