import type { CallTable } from "../call.js";

const at = { directory: "dirfd", path: "in string" } as const;
const target = { new_directory: "dirfd", new_path: "in string" } as const;

export const fileCalls = {
  openat: { args: { ...at, flags: "openFlags", mode: "mode" } },
  newfstatat: { args: { ...at, status: "out stat", flags: "atFlags" } },
  faccessat2: { args: { ...at, access: "int", flags: "atFlags" } },
  mkdirat: { args: { ...at, mode: "mode" } },
  mknodat: { args: { ...at, mode: "mode", device: "uint" } },
  unlinkat: { args: { ...at, flags: "atFlags" } },
  renameat2: { args: { ...at, ...target, flags: "uint" } },
  linkat: { args: { ...at, ...target, flags: "atFlags" } },
  symlinkat: { args: { contents: "in string", ...at } },
  readlinkat: { args: { ...at, buffer: "out bytes", count: "size" } },
  utimensat: { args: { ...at, times: "in void", flags: "atFlags" } },
  fchmodat2: { args: { ...at, mode: "mode", flags: "atFlags" } },
  fchownat: { args: { ...at, owner: "int", group: "int", flags: "atFlags" } },
  chdir: { args: { path: "in string" } },
  fchdir: { args: { fd: "fd" } },
  getcwd: { args: { buffer: "out string", count: "size" } },
  getdents64: { args: { fd: "fd", entries: "out void", count: "size" } },
  ftruncate: { args: { fd: "fd", length: "offset" } },
  fsync: { args: { fd: "fd" } },
  fdatasync: { args: { fd: "fd" } },
  fadvise64: { args: { fd: "fd", offset: "offset", length: "offset", advice: "int" } },
  fallocate: { args: { fd: "fd", mode: "fallocateMode", offset: "offset", length: "offset" } },
  sendfile: { args: { destination: "fd", source: "fd", offset: "inout offset", count: "size" } },
} as const satisfies CallTable;
