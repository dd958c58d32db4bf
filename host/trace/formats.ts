/** How each type of the call table is shown, and the few arguments whose type does not tell. */
import type { ArgumentType, Pointee, ScalarType } from "../abi/call.js";
import { hex, type Namer, names, socketOptions } from "./constants.js";
import { array, type GuestMemory, pointer } from "./guest-memory.js";
import { mmsghdr, msghdr, sockaddr, socketOption } from "./socket-structs.js";
import * as structs from "./structs.js";

/** One argument of a call in progress. */
export interface Argument {
  readonly memory: GuestMemory;
  readonly value: number | bigint;
  /** `value` as a pointer. */
  readonly address: number;
  /** All the call's arguments, of which this is number `index`. */
  readonly values: readonly number[];
  readonly index: number;
  /** Undefined until the call is over. */
  readonly result: number | undefined;
}

export interface Format {
  /** Whether it is shown once the call has succeeded, and not as it begins. */
  readonly isOutput?: boolean;
  readonly isPointer?: boolean;
  /** It is shown as it begins, and with its new value if the call changes it. */
  readonly isLength?: boolean;
  /** An empty string leaves the argument out. */
  show(argument: Argument): string;
}

type Show = Format["show"];

const O_CREAT = 0o100;
const F_GETFD = 1;
const F_SETFD = 2;
const F_GETFL = 3;
const F_SETFL = 4;
const F_GETPIPE_SZ = 1032;
const FIONREAD = 0x541b;
const FIONBIO = 0x5421;
const AF_UNIX = 1;
const EPOLL_CTL_DEL = 2;
const FUTEX_WAIT = 0;
const FUTEX_WAKE = 1;
const FUTEX_WAIT_BITSET = 9;

export const named = (namer: Namer): Format => ({ show: ({ value }) => namer(Number(value)) });
export const input = (show: Show): Format => ({ show, isPointer: true });
export const output = (show: Show): Format => ({ show, isPointer: true, isOutput: true });
export const following = ({ values, index }: Argument): number => values[index + 1];

function struct(show: (memory: GuestMemory, address: number) => string): Show {
  return ({ memory, address }) => show(memory, address);
}

const signed: Format = { show: ({ value }) => String(value) };
const unsigned: Format = { show: ({ address }) => String(address) };
const hidden: Format = { show: () => "" };
const opaque: Show = ({ address }) => pointer(address);
const integer: Show = ({ memory, address }) => `[${memory.i32(address)}]`;

const SCALARS: Record<ScalarType, Format> = {
  int: signed,
  uint: unsigned,
  size: unsigned,
  offset: signed,
  fd: signed,
  signal: named(structs.signal),
  socketOption: { show: ({ values, index }) => (socketOptions[values[index - 1]] ?? String)(values[index]) },
  // Only `openat` has an access mode among them.
  openFlags: named(names.statusFlags),
  dirfd: named(names.dirfd),
  mode: named(names.mode),
  clock: named(names.clock),
  resource: named(names.resource),
  whence: named(names.whence),
  fcntlCommand: named(names.fcntlCommand),
  ioctlRequest: named(names.ioctlRequest),
  epollOp: named(names.epollOp),
  futexOp: named(names.futexOp),
  maskOp: named(names.maskOp),
  itimer: named(names.itimer),
  family: named(names.family),
  socketType: named(names.socketType),
  socketLevel: named(names.socketLevel),
  shutdownHow: named(names.shutdownHow),
  eventfdFlags: named(names.eventfdFlags),
  timerFlags: named(names.timerFlags),
  waitFlags: named(names.waitFlags),
  messageFlags: named(names.messageFlags),
  atFlags: named(names.atFlags),
  fallocateMode: named(names.fallocateMode),
};

/** An array's length is the argument after it. */
const POINTEES: Record<Pointee, Show> = {
  void: opaque,
  int: integer,
  offset: ({ memory, address }) => `[${memory.i64(address)}]`,
  fdPair: ({ memory, address }) => `[${memory.i32(address)}, ${memory.i32(address + 4)}]`,
  bytes: (it) => it.memory.buffer(it.address, Math.min(following(it) >>> 0, it.result ?? Infinity)),
  string: ({ memory, address }) => memory.string(address),
  strings: ({ memory, address }) =>
    array(structs.vectorLength(memory, address), (index) => memory.string(memory.u32(address + index * 4))),
  iovecs: (it) => structs.iovecs(it.memory, it.address, following(it), it.result ?? Infinity),
  epollEvents: ({ memory, address, result = 0 }) =>
    array(result, (index) => structs.epollEvent(memory, address + index * 16)),
  pollfds: (it) =>
    array(following(it), (index) => {
      const entry = it.address + index * 8;
      const fd = it.memory.i32(entry);
      return fd < 0 ? `{fd=${fd}}` : `{fd=${fd}, events=${names.pollEvents(it.memory.u16(entry + 4))}}`;
    }),
  fdSet: ({ memory, address, values }) => structs.fdSet(memory, address, values[0]),
  sockaddr: (it) =>
    sockaddr(it.memory, it.address, it.result === undefined ? following(it) : it.memory.u32(following(it) >>> 0)),
  msghdr: ({ memory, address, result = Infinity }) => msghdr(memory, address, result),
  status: (it) => (it.result ? structs.status(it.memory, it.address) : opaque(it)),
  stat: struct(structs.stat),
  timespec: struct(structs.timespec),
  timeval: struct(structs.timeval),
  itimerspec: struct(structs.itimerspec),
  itimerval: struct(structs.itimerval),
  epollEvent: struct(structs.epollEvent),
  sigset: struct(structs.sigset),
  sigaction: struct(structs.sigaction),
  siginfo: struct(structs.siginfo),
  sigevent: struct(structs.sigevent),
  rlimit: struct(structs.rlimit),
};

function fcntlArgument({ values: [, command, value] }: Argument): string {
  if (command === F_GETFD || command === F_GETFL || command === F_GETPIPE_SZ) return "";
  if (command === F_SETFD) return names.descriptorFlags(value);
  return command === F_SETFL ? names.openFlags(value) : String(value);
}

/** Shows an argument of `futex` unless the command is one of those that ignore it. */
function futexArgument(ignoredBy: readonly number[], show: Show): Format {
  return { show: (it) => (ignoredBy.includes(it.values[1] & 127) ? "" : show(it)) };
}

function futexTimeout(it: Argument): string {
  const command = it.values[1] & 127;
  if (command !== FUTEX_WAIT && command !== FUTEX_WAIT_BITSET) return String(it.value);
  return it.address ? POINTEES.timespec(it) : "NULL";
}

function optionValue({ memory, address, values: [, level, option] }: Argument, length: number): string {
  return socketOption(memory, address, length, socketOptions[level]?.(option));
}

const messages = output(({ memory, address, result = 0 }) =>
  array(result, (index) => mmsghdr(memory, address + index * 32)),
);

function environment(it: Argument): string {
  const count = structs.vectorLength(it.memory, it.address);
  return `${opaque(it)} /* ${count} var${count === 1 ? "" : "s"} */`;
}

const protocol: Format = {
  show: ({ values: [family, , value] }) => (family === AF_UNIX ? String(value) : names.protocol(value)),
};

/** By call and argument. */
export const EXCEPTIONS: Readonly<Record<string, Format | undefined>> = {
  "openat.flags": named(names.openFlags),
  "openat.mode": { show: ({ values: [, , flags, mode] }) => (flags & O_CREAT ? names.mode(mode) : "") },
  "faccessat2.access": named(names.access),
  "renameat2.flags": named(names.renameFlags),
  "readlinkat.buffer": output(({ memory, address, result = 0 }) => memory.path(address, result)),
  "utimensat.times": input(({ memory, address }) =>
    array(2, (index) => structs.fileTime(memory, address + index * 16)),
  ),
  "close_range.flags": named(names.closeRangeFlags),
  "epoll_ctl.event": input((it) => (it.values[1] === EPOLL_CTL_DEL ? opaque(it) : POINTEES.epollEvent(it))),
  "sigaltstack.stack": input(struct(structs.signalStack)),
  "sigaltstack.old": output(struct(structs.signalStack)),
  "getrusage.usage": output(struct(structs.rusage)),
  "wait4.usage": output(struct(structs.rusage)),
  "sendmmsg.messages": messages,
  "recvmmsg.messages": messages,
  "fcntl.argument": { show: fcntlArgument },
  "ioctl.argument": output((it) => ([FIONREAD, FIONBIO].includes(it.values[1]) ? integer(it) : opaque(it))),
  "getrandom.flags": named(names.randomFlags),
  "epoll_create1.flags": named(names.epollFlags),
  "signalfd4.flags": named(names.signalfdFlags),
  "timerfd_create.flags": named(names.timerfdFlags),
  "timerfd_settime.flags": named(names.timerfdSetFlags),
  // What is left is stored only when the call fails.
  "nanosleep.left": input(opaque),
  "clock_nanosleep.left": input(opaque),
  "fork.unused_start": hidden,
  "fork.unused_end": hidden,
  "vfork.unused_start": hidden,
  "vfork.unused_end": hidden,
  "sigaltstack.stack_pointer": hidden,
  "execve.envp": input(environment),
  "waitid.type": named(names.idType),
  "getrusage.who": named(names.usage),
  "thread_create.argument": named(hex),
  "sched_setscheduler.policy": named(names.policy),
  "futex.word": input(opaque),
  "futex.timeout": futexArgument([FUTEX_WAKE], futexTimeout),
  "futex.word2": futexArgument([FUTEX_WAIT, FUTEX_WAKE], opaque),
  "futex.value3": futexArgument([FUTEX_WAIT, FUTEX_WAKE], ({ value }) =>
    value === -1 ? "FUTEX_BITSET_MATCH_ANY" : hex(Number(value)),
  ),
  "socket.protocol": protocol,
  "socketpair.protocol": protocol,
  "accept4.flags": named(names.socketFlags),
  "setsockopt.value": input((it) => optionValue(it, following(it))),
  "getsockopt.value": output((it) => optionValue(it, it.memory.u32(following(it) >>> 0))),
};

export function formatOf(type: ArgumentType): Format {
  const [direction, pointee] = type.split(" ") as [string, Pointee | undefined];
  if (!pointee) return SCALARS[type as ScalarType];
  if (type === "inout int") return { ...input(integer), isLength: true };
  // Of the others that go both ways, the result's remark shows what came back.
  const isOutput = direction === "out" || (direction === "inout" && pointee === "msghdr");
  return isOutput && pointee !== "void" ? output(POINTEES[pointee]) : input(POINTEES[pointee]);
}

function pollResult(memory: GuestMemory, [address, count]: readonly number[], result: number): string {
  const ready: string[] = [];
  for (let index = 0; index < count && ready.length < result; index++) {
    const entry = (address >>> 0) + index * 8;
    const events = memory.u16(entry + 6);
    if (events) ready.push(`{fd=${memory.i32(entry)}, revents=${names.pollEvents(events)}}`);
  }
  return array(ready.length, (index) => ready[index]);
}

function selectResult(memory: GuestMemory, [count, ...sets]: readonly number[]): string {
  return ["in", "out", "except"]
    .map((name, index) => `${name} ${sets[index] ? structs.fdSet(memory, sets[index] >>> 0, count) : "[]"}`)
    .filter((text) => !text.endsWith("[]"))
    .join(", ");
}

/** What follows the equals sign when a call succeeds. */
export function showResult(name: string, memory: GuestMemory, values: readonly number[], result: number): string {
  switch (name) {
    case "poll":
    case "ppoll":
      return `${result} (${result ? pollResult(memory, values, result) : "Timeout"})`;
    case "select":
    case "pselect6":
      return `${result} (${result ? selectResult(memory, values) : "Timeout"})`;
    case "rt_sigtimedwait":
      return `${result} (${structs.signal(result)})`;
    case "umask":
      return names.mode(result);
    case "fcntl":
      if (values[1] === F_GETFL) return `${hex(result)} (flags ${names.openFlags(result)})`;
      return values[1] === F_GETFD && result
        ? `${hex(result)} (flags ${names.descriptorFlags(result)})`
        : String(result);
    default:
      return String(result);
  }
}
