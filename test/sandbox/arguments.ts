/** Arguments for any call: mostly ones that get deep into the kernel, and now and then any bits at all. */
import type { CallTable } from "../../host/abi/call.js";
import { calls } from "../../host/abi/calls.js";
import type { Random } from "../differential/random.js";
import { type Argument, PUPPET_BYTES } from "./puppet.js";

const AT_FDCWD = -100;
const PATH = ["path:in string", "pathLength"];
const TIMES = ["offset", "offset", "int"];

/** As `type` or `name:type`. */
// biome-ignore format: a table
const WASI_CALLS: Readonly<Record<string, readonly string[]>> = {
  args_get: ["out void", "out void"], args_sizes_get: ["out int", "out int"],
  environ_get: ["out void", "out void"], environ_sizes_get: ["out int", "out int"],
  clock_res_get: ["clock", "out void"], clock_time_get: ["clock", "offset", "out void"],
  fd_advise: ["fd", "offset", "offset", "int"], fd_allocate: ["fd", "offset", "offset"], fd_close: ["fd"],
  fd_datasync: ["fd"], fd_sync: ["fd"], fd_fdstat_get: ["fd", "out void"], fd_fdstat_set_flags: ["fd", "int"],
  fd_fdstat_set_rights: ["fd", "offset", "offset"], fd_filestat_get: ["fd", "out void"],
  fd_filestat_set_size: ["fd", "offset"], fd_filestat_set_times: ["fd", ...TIMES],
  fd_read: ["fd", "out iovecs", "int", "out int"], fd_pread: ["fd", "out iovecs", "int", "offset", "out int"],
  fd_write: ["fd", "in iovecs", "int", "out int"], fd_pwrite: ["fd", "in iovecs", "int", "offset", "out int"],
  fd_prestat_get: ["fd", "out void"], fd_prestat_dir_name: ["fd", "out void", "size"],
  fd_readdir: ["fd", "out void", "size", "offset", "out int"], fd_renumber: ["fd", "fd"],
  fd_seek: ["fd", "offset", "whence", "out void"], fd_tell: ["fd", "out void"],
  path_create_directory: ["fd", ...PATH], path_remove_directory: ["fd", ...PATH], path_unlink_file: ["fd", ...PATH],
  path_filestat_get: ["fd", "int", ...PATH, "out void"], path_filestat_set_times: ["fd", "int", ...PATH, ...TIMES],
  path_link: ["fd", "int", ...PATH, "fd", ...PATH], path_rename: ["fd", ...PATH, "fd", ...PATH],
  path_open: ["fd", "int", ...PATH, "int", "offset", "offset", "int", "out int"],
  path_readlink: ["fd", ...PATH, "out void", "size", "out int"], path_symlink: [...PATH, "fd", ...PATH],
  poll_oneoff: ["in subscriptions", "out void", "int", "out int"], proc_exit: ["int"], proc_raise: ["signal"],
  random_get: ["out void", "size"], sched_yield: [], sock_accept: ["fd", "int", "out int"], sock_shutdown: ["fd", "int"],
  sock_recv: ["fd", "out iovecs", "int", "int", "out int", "out int"],
  sock_send: ["fd", "in iovecs", "int", "int", "out int"],
};

/** Every import, by the kernel's name for it. */
export const SIGNATURES: ReadonlyMap<string, readonly string[]> = new Map([
  ...Object.entries(calls as CallTable).map(([name, { args }]): [string, string[]] => [
    `sys_${name}`,
    Object.entries(args).map((argument) => argument.join(":")),
  ]),
  ...Object.entries(WASI_CALLS).map(([name, types]): [string, readonly string[]] => [`wasi_${name}`, types]),
]);

const EDGES = [-1, -2, 2 ** 31 - 1, -(2 ** 31), 2 ** 30, 65535, 65536, 1024, 1025, 4096, 255, 64, 65];
const BAD_ADDRESSES = [0, 1, -1, -4, -16, 2 ** 31, ...[1, 3, 4, 8, 16, 100, 0, -16].map((gap) => PUPPET_BYTES - gap)];
// biome-ignore format: a table
const PATHS = [
  "a", "a", "b", "d", "d", "d/a", "d/d", "/", ".", "..", "", "../a", "a/", "/tmp/a", "/dev/null", "/dev/zero", "/dev/stdin",
  "/dev/fd/4", "/proc/self/exe", "/proc/self/fd/5", "/proc/self/fdinfo/4", "/proc/self", "x".repeat(300), "d/".repeat(2100),
];

/** Structures go round and round this part of memory. */
const FIRST_STRUCTURE = 1024;
const LAST_STRUCTURE = 49152;

export class Arguments {
  /** Descriptors that the last calls have used or made, so that calls meet on the same objects. */
  readonly recentDescriptors: number[] = [3];
  readonly #random: Random;
  /** Process and thread ids worth trying, those of other programs among them. */
  readonly #ids: readonly number[];
  #memory: Uint8Array = new Uint8Array();
  #cursor = FIRST_STRUCTURE;
  #lastLength = 0;

  // biome-ignore format: a table
  readonly #scalars: Record<string, (random: Random) => number> = {
      fd: () => this.#descriptor(),
      dirfd: (random) => (random.oneIn(4) ? this.#descriptor() : AT_FDCWD),
      size: (random) => random.pick(0, 1, 2, 4, 8, 8, 8, 16, 128, 4096, 5000, 70000, 140000),
      mode: (random) => random.pick(0o777, 0o777, 0o644, 0, 0o010666, 0o140666),
      signal: (random) => random.mostly(random.pick(0, 10, 10, 14, 17, 18, 34, 34, 35), 9, 19, 20, random.below(66)),
      clock: (random) => random.mostly(random.pick(0, 1, 1, 2, 3, 7), random.below(13), (~random.pick(...this.#ids) << 3) | random.pick(2, 6)),
      resource: (random) => random.below(17),
      fcntlCommand: (random) => random.pick(random.below(10), 3, 4, 1030, 1031, 1032),
      ioctlRequest: (random) => random.pick(0x541b, 0x5421, 0x5401, 0x5413, 0x5411, 0x5450, 0x5451, 0x8905, 0x40085400),
      epollOp: (random) => random.pick(1, 1, 1, 2, 3),
      futexOp: (random) => random.pick(0, 1, 3, 4, 9, 10) | random.flags(4, 128, 256),
      family: (random) => random.pick(1, 1, 1, 2, 2, 10),
      socketType: (random) => random.pick(1, 1, 2, 5) | random.flags(3, 0o4000, 0o2000000),
      socketLevel: (random) => random.pick(1, 1, 1, 0, 6, 41),
      socketOption: (random) => random.pick(random.below(22), random.below(70)),
      openFlags: (random) => random.pick(0, 0o4000, 0o102, random.flags(6, 1, 2, 0o100, 0o200, 0o1000, 0o2000, 0o4000, 0o40000, 0o200000, 0o400000, 0o2000000, 0o10000000, 0o20000000)),
      eventfdFlags: (random) => random.flags(2, 1, 0o4000),
      waitFlags: (random) => random.flags(2, 1, 2, 4) | random.flags(5, 8, 0x1000000),
      messageFlags: (random) => random.flags(6, 1, 2, 0x20, 0x40, 0x80, 0x100, 0x4000, 0x8000, 0x10000),
      atFlags: (random) => random.flags(3, 0x100, 0x200, 0x400, 0x1000),
    };

  constructor(random: Random, ids: readonly number[]) {
    this.#random = random;
    this.#ids = ids;
  }

  /** Writes what the arguments point at to `memory`. */
  for(call: string, memory: Uint8Array): Argument[] {
    this.#memory = memory;
    return (SIGNATURES.get(call) as string[]).map((parameter) => {
      const [type, name = ""] = parameter.split(":").reverse();
      if (type === "offset") return this.#wide();
      const [, pointee] = type.split(" ");
      if (pointee) return this.#pointer(pointee, name);
      return this.#random.oneIn(30) ? this.#anyWord() : this.#scalar(type, name);
    });
  }

  #anyWord(): number {
    return this.#random.oneIn(3) ? this.#random.below(2 ** 32) | 0 : this.#random.pick(...EDGES);
  }

  #wide(): bigint {
    const random = this.#random;
    if (!random.oneIn(6)) return BigInt(random.pick(0, 0, 1, 2, 66, 100, 5000, 70000));
    return random.pick(-1n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n, 2n ** 32n, BigInt(this.#anyWord()));
  }

  #descriptor(): number {
    return this.#random.oneIn(3) ? this.#random.below(16) : this.#random.pick(...this.recentDescriptors);
  }

  #scalar(type: string, name: string): number {
    const random = this.#random;
    if (/^(pid|tid|group)$/.test(name))
      return random.pick(0, random.mostly(0, -1), ...this.#ids, -random.pick(...this.#ids));
    if (type === "pathLength" || (name === "length" && !random.oneIn(4))) return this.#lastLength;
    if (name === "protocol" || name === "lowest_address" || (name === "flags" && random.oneIn(2))) return 0;
    return this.#scalars[type]?.(random) ?? random.pick(0, 0, 1, 1, 2, 3, random.below(12));
  }

  #pointer(pointee: string, name: string): number {
    const random = this.#random;
    if (random.oneIn(30)) return random.oneIn(4) ? this.#anyWord() : random.pick(...BAD_ADDRESSES);
    if (/^(old|timeout|mask|address|left|usage|offset|deadline)$/.test(name) && random.oneIn(5)) return 0;
    if (/^word/.test(name)) return random.pick(512, 516);
    if (pointee === "string") return this.#text(random.pick(...PATHS));
    if (name === "length") return this.#place([random.pick(4, 16, 128)]);
    const words = this.#structure(name === "messages" ? name : pointee);
    if (random.oneIn(12)) words[random.below(words.length)] = this.#anyWord();
    const address = this.#place(words);
    this.#lastLength = words.length * 4;
    return address;
  }

  #structure(pointee: string): number[] {
    const random = this.#random;
    const some = (make: () => number[], count = 4): number[] => Array.from({ length: count }, make).flat();
    const time = (): number[] => [random.mostly(0, 1, 2 ** 31 - 1), 0, random.pick(0, 1, 900_000), 0];
    const signals = (): number[] => [random.flags(2, 1 << 9, 1 << 13, 1 << 16), random.below(8)];
    const events = (): number => random.flags(2, 1, 4, 1 << 31) | random.flags(6, 2, 0x2000, 1 << 28, 1 << 30);
    const iovec = (): number[] => [this.#pointer("bytes", ""), this.#scalar("size", "")];
    const makers: Record<string, () => number[]> = {
      strings: () => [this.#pointer("string", ""), this.#pointer("string", ""), 0],
      iovecs: () => some(iovec),
      timespec: time,
      timeval: time,
      itimerspec: () => some(time, 2),
      itimerval: () => some(time, 2),
      epollEvent: () => [events(), 0, 7, 0],
      pollfds: () => some(() => [this.#descriptor(), events() & 0xffff]),
      fdSet: () => [1 << this.#descriptor(), 0],
      sigset: signals,
      sigaction: () => [
        random.pick(0, 1, 5, 5, 5),
        random.flags(4, 1, 2, 4, 1 << 27, 1 << 28, 1 << 30, 1 << 31),
        ...signals(),
      ],
      siginfo: () => [0, 0, random.pick(-1, -1, -2, -6, 0, 128), ...some(() => [this.#anyWord()])],
      sigevent: () => [0, this.#scalar("signal", ""), random.pick(0, 0, 1, 2, 4), random.pick(...this.#ids)],
      rlimit: () => random.pick([random.below(40), 0, 40, 0], [-1, -1, -1, -1]),
      sockaddr: () => this.#socketAddress(),
      msghdr: () => this.#message(),
      messages: () => some(() => [...this.#message(), 0], 3),
      subscriptions: () =>
        some(() => [
          0,
          0,
          random.below(3),
          0,
          random.pick(1, this.#descriptor()),
          0,
          1000,
          0,
          0,
          0,
          random.below(2),
          0,
        ]),
    };
    return makers[pointee]?.() ?? [random.pick(0, 1, 1, 2, 9000), 0, random.pick(0, 4096), 0];
  }

  #socketAddress(): number[] {
    const random = this.#random;
    const port = random.pick(0, 80, 80, 80, 81) << 24;
    const [named, abstract] = [1 | (random.pick(0x73, 0x73, 0x61) << 16), 1 | (0x73 << 24)];
    const [inet, inet6] = [
      [2 | port, random.pick(0, 0x0100007f), 0, 0],
      [10 | port, 0, 0, 0, 0, random.pick(0, 1 << 24), 0],
    ];
    return random.mostly(random.pick([named, 0], [abstract], inet, inet, inet6), [0, 0, 0, 0]);
  }

  #message(): number[] {
    const random = this.#random;
    const sized = (words: number[]): number[] => [this.#place(words), words.length * 4];
    const rights = [
      random.mostly(20, 12, 13, 16, -1),
      1,
      random.mostly(1, 2),
      this.#descriptor(),
      this.#descriptor(),
      0,
    ];
    const name = random.oneIn(3) ? sized(this.#socketAddress()) : [0, 0];
    return [...name, this.#pointer("iovecs", ""), random.below(3), ...(random.oneIn(3) ? [0, 0] : sized(rights)), 0];
  }

  #text(text: string): number {
    this.#lastLength = text.length;
    return this.#store(new TextEncoder().encode(`${text}\0`));
  }

  #place(words: readonly number[]): number {
    return this.#store(new Uint8Array(Int32Array.from(words).buffer));
  }

  #store(bytes: Uint8Array): number {
    if (this.#cursor > LAST_STRUCTURE) this.#cursor = FIRST_STRUCTURE;
    const address = this.#cursor;
    this.#memory.set(bytes, address);
    this.#cursor += (bytes.length + 7) & ~7;
    return address;
  }
}
