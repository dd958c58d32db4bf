/** The arguments of `wasi_snapshot_preview1`. Its calls return an errno, and store any other result at a pointer. */
import type { ArgumentType } from "../abi/call.js";
import { names } from "./constants.js";
import { type Argument, type Format, following, input, named, output } from "./formats.js";
import { array } from "./guest-memory.js";
import { iovecs } from "./structs.js";

const SUBSCRIPTION_BYTES = 48;
const EVENT_BYTES = 32;

/** The count that the call has stored at its argument number `index`. */
function stored({ memory, values }: Argument, index: number): number {
  return memory.u32(values[index] >>> 0);
}

const path = input((it) => it.memory.path(it.address, following(it)));
const filled = (doneAt: number): Format =>
  output((it) => iovecs(it.memory, it.address, following(it), stored(it, doneAt)));
const rights: Format = { show: ({ value }) => `0x${BigInt.asUintN(64, BigInt(value)).toString(16)}` };
const lookup = named(names.wasiLookup);
const status = named(names.wasiStatus);

const fdstat = output(({ memory, address }) => {
  return `{filetype=${names.wasiFileType(memory.u8(address))}, flags=${names.wasiStatus(memory.u16(address + 2))}, ...}`;
});

const filestat = output(({ memory, address }) => {
  return `{filetype=${names.wasiFileType(memory.u8(address + 16))}, size=${memory.u64(address + 32)}, ...}`;
});

const subscriptions = input(({ memory, address, values }) =>
  array(values[2], (index) => {
    const at = address + index * SUBSCRIPTION_BYTES;
    const type = memory.u8(at + 8);
    const target = memory.u32(at + 16);
    const clock = `id=${names.clock(target)}, timeout=${memory.u64(at + 24)}, flags=${names.timerFlags(memory.u16(at + 40))}`;
    return `{userdata=${memory.u64(at)}, type=${names.wasiEvent(type)}, ${type ? `fd=${target}` : clock}}`;
  }),
);

const events = output((it) =>
  array(stored(it, 3), (index) => {
    const { memory } = it;
    const at = it.address + index * EVENT_BYTES;
    return `{userdata=${memory.u64(at)}, error=${memory.u16(at + 8)}, type=${names.wasiEvent(memory.u8(at + 10))}}`;
  }),
);

const fd = { fd: "fd" } as const;
const at = { path, length: "size" } as const;
const target = { new_fd: "fd", new_path: path, new_length: "size" } as const;
const sizes = { count: "out int", bytes: "out int" } as const;
const vector = { pointers: "out void", text: "out void" } as const;
const times = { accessed: "offset", modified: "offset", which: "int" } as const;
const range = { offset: "offset", length: "offset" } as const;

export const wasiCalls: Readonly<Record<string, Readonly<Record<string, ArgumentType | Format>>>> = {
  args_get: vector,
  args_sizes_get: sizes,
  environ_get: vector,
  environ_sizes_get: sizes,
  clock_res_get: { clock: "clock", resolution: "out offset" },
  clock_time_get: { clock: "clock", precision: "offset", time: "out offset" },
  fd_advise: { ...fd, ...range, advice: "int" },
  fd_allocate: { ...fd, ...range },
  fd_close: fd,
  fd_datasync: fd,
  fd_fdstat_get: { ...fd, status: fdstat },
  fd_fdstat_set_flags: { ...fd, flags: status },
  fd_fdstat_set_rights: { ...fd, base: rights, inheriting: rights },
  fd_filestat_get: { ...fd, status: filestat },
  fd_filestat_set_size: { ...fd, size: "offset" },
  fd_filestat_set_times: { ...fd, ...times },
  fd_pread: { ...fd, iov: filled(4), count: "int", offset: "offset", done: "out int" },
  fd_prestat_dir_name: { ...fd, name: output(path.show), length: "size" },
  fd_prestat_get: { ...fd, status: output(({ memory, address }) => `{name_len=${memory.u32(address + 4)}}`) },
  fd_pwrite: { ...fd, iov: "in iovecs", count: "int", offset: "offset", done: "out int" },
  fd_read: { ...fd, iov: filled(3), count: "int", done: "out int" },
  fd_readdir: { ...fd, buffer: "out void", capacity: "size", cookie: "offset", used: "out int" },
  fd_renumber: { ...fd, target: "fd" },
  fd_seek: { ...fd, offset: "offset", whence: "whence", position: "out offset" },
  fd_sync: fd,
  fd_tell: { ...fd, position: "out offset" },
  fd_write: { ...fd, iov: "in iovecs", count: "int", done: "out int" },
  path_create_directory: { ...fd, ...at },
  path_filestat_get: { ...fd, lookup, ...at, status: filestat },
  path_filestat_set_times: { ...fd, lookup, ...at, ...times },
  path_link: { ...fd, lookup, ...at, ...target },
  path_open: {
    ...fd,
    lookup,
    ...at,
    how: named(names.wasiOpen),
    base: rights,
    inheriting: rights,
    flags: status,
    opened: "out int",
  },
  path_readlink: {
    ...fd,
    ...at,
    buffer: output((it) => it.memory.path(it.address, stored(it, 5))),
    capacity: "size",
    used: "out int",
  },
  path_remove_directory: { ...fd, ...at },
  path_rename: { ...fd, ...at, ...target },
  path_symlink: { contents: path, contents_length: "size", ...fd, ...at },
  path_unlink_file: { ...fd, ...at },
  poll_oneoff: { subscriptions, events, count: "size", stored: "out int" },
  proc_exit: { code: "int" },
  proc_raise: { signal: "int" },
  random_get: { buffer: output((it) => it.memory.buffer(it.address, following(it))), count: "size" },
  sched_yield: {},
  sock_accept: { ...fd, flags: status, accepted: "out int" },
  sock_recv: { ...fd, iov: filled(4), count: "int", flags: "int", done: "out int", out_flags: "out void" },
  sock_send: { ...fd, iov: "in iovecs", count: "int", flags: "int", done: "out int" },
  sock_shutdown: { ...fd, directions: "int" },
};
