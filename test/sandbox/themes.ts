/** A run draws most of its calls from one theme, so that they meet on the same objects and build on each other. */
import type { Random } from "../differential/random.js";
import { SIGNATURES } from "./arguments.js";
import type { Argument } from "./puppet.js";

export type Call = readonly [name: string, ...args: Argument[]];

export interface Theme {
  readonly names: readonly string[];
  /** What a run starts with, since chance would seldom get this far. The first new descriptor is 3. */
  opening(random: Random): Call[];
}

// Addresses in the puppet's memory.
export const SIGNAL_FLAG = 64;
export const SIGNAL_FRAME = 128;
const [HANDLER, PERIOD, PAIR, FILE, ROOT, UNIX, INET, EVENT] = [600, 616, 648, 656, 660, 664, 672, 688];
const SIGALRM = 14;

/** What the openings point at, from HANDLER on. */
// biome-ignore format: one structure a line
const CONSTANTS = [
  5, 0, 0, 0,
  0, 0, 1000, 0, 0, 0, 1000, 0,
  0, 0,
  0x61,
  0x2f,
  1 | (0x73 << 16), 0,
  2 | (80 << 24), 0x0100007f, 0, 0,
  5, 0, 0, 0,
];

/** Returns the calls that set a handler and a timer, so that most calls that block come back. */
export function furnish(memory: Int32Array): Call[] {
  memory.set(CONSTANTS, HANDLER / 4);
  return [
    ["sys_runtime_attach", SIGNAL_FLAG, 0, 1],
    ["sys_rt_sigaction", SIGALRM, HANDLER, 0],
    ["sys_setitimer", 0, PERIOD, 0],
  ];
}

function theme(pattern: RegExp, opening: Theme["opening"]): Theme {
  return { names: [...SIGNATURES.keys()].filter((name) => pattern.test(name)), opening };
}

export const THEMES: readonly Theme[] = [
  theme(/sys_(socket|bind|listen|connect|accept|send|recv|shutdown|.etsock|getpeer|close$|dup$)|sock_/, (random) => {
    const [family, address, length] = random.pick([1, UNIX, 4], [2, INET, 16]);
    const socket: Call = ["sys_socket", family, random.pick(1, 1, 2), 0];
    const connect = (fd: number): Call => ["sys_connect", fd, address, length];
    const listener: Call[] = [socket, ["sys_bind", 3, address, length], ["sys_listen", 3, 4]];
    return [...listener, socket, connect(4), socket, connect(5), ["sys_accept4", 3, 0, 0, 0]];
  }),
  theme(/sys_(socketpair|sendm|recvm|close$|read$|write$|fork|epoll_c)/, (random) => [
    ["sys_socketpair", 1, random.pick(1, 2, 5), 0, PAIR],
  ]),
  theme(/poll|select|eventfd|pipe|timerfd|signalfd|sys_(read|write|close|dup.?|fcntl|thread_create)$/, () => [
    ["sys_pipe2", PAIR, 0],
    ["sys_epoll_create1", 0],
    ["sys_epoll_ctl", 5, 1, 3, EVENT],
  ]),
  theme(/sig|kill|timer|alarm|pause|sleep|clock|adjtime|thread_create|fork/, () => [
    ["sys_timer_create", 1, 0, PAIR],
    ["sys_rt_sigaction", 10, HANDLER, 0],
    ["sys_rt_sigaction", 34, HANDLER, 0],
  ]),
  theme(/fork|wait|exec|kill|pgid|sid|thread|futex|sched|sem_|prlimit|context|sys_exit$/, () => [
    ["sys_sem_open", FILE, 0o100, 0o777, 0],
  ]),
  theme(/at2?$|path_|fd_|dents|chdir|sendfile|sys_(p?read|p?write|lseek|f[adst]|close$|pipe2)/, (random) => [
    ["sys_openat", -100, ROOT, 0, 0],
    ...random.pick<Call[]>([], [], [["sys_mknodat", -100, FILE, 0o010666, 0]]),
    ["sys_openat", -100, FILE, random.pick(0o102, 0o102, 0o100), 0o777],
  ]),
];
