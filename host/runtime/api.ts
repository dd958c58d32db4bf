/** The public types. */
import type { SignalName } from "../abi/signals.js";
import type {
  AsyncExports,
  Channel,
  Descriptor,
  DescriptorOptions,
  Epoll,
  EventFd,
  EventFdOptions,
  GuestMemory,
  HostImports,
  SocketPairOptions,
  TimerFd,
  TimerSetting,
  UntypedExports,
} from "../embed/api.js";
import type { FileOptions } from "../files/options.js";
import type { Snapshot } from "../inspect/snapshot.js";
import type { TraceEvent } from "../trace/events.js";
import type { Network, Service } from "../net/types.js";
import type { Limits } from "./limits.js";
import type { ProgramSource } from "./program.js";
import type { Crash } from "./trap.js";

/** What a kernel takes as defaults for each `spawn`. */
interface SharedOptions extends FileOptions {
  limits?: Partial<Limits>;
  /** The only calls that may be made, by their Linux or WASI names. Others fail with `EPERM`. */
  syscalls?: readonly string[];
  /**
   * Adds checks to the code, so that the limits hold whatever it does. The program must then be given as bytes. By
   * default true if a limit is set or `syscalls` is given.
   */
  untrusted?: boolean;
  /** What guests can `execve`, by path, besides the modules in their file system. */
  programs?: Readonly<Record<string, ProgramSource>>;
  /** Called when any process dies of a trap. */
  onCrash?(crash: Crash): void;
}

export interface KernelOptions extends SharedOptions {
  /**
   * Under `"virtual"` and `"manual"`, time is counted in work done, and a run repeats exactly. When every task waits,
   * a virtual clock jumps to the next deadline, and a manual one stands until `advanceClock`.
   */
  clock?: "real" | "virtual" | "manual";
  /** Picks the schedule, the random bytes and the date, from 0 (the usual schedule) to 2^32 - 1. Implies virtual time. */
  seed?: number;
  /** Hears of every call, signal and switch, in order, between the guests' turns. */
  trace?(event: TraceEvent): void;
}

export interface SpawnOptions extends SharedOptions {
  /** `argv`, the program's name included. The program can `execve` itself by that name. */
  args?: readonly string[];
  env?: Readonly<Record<string, string | undefined>>;
  /** `"stdout"` joins descriptor 2 to descriptor 1, which keeps their order; `child.stderr` is then empty. */
  stderr?: "pipe" | "stdout";
  /** Makes standard streams look like a terminal, so that `isatty` holds and output is line-buffered. */
  terminal?: Terminal;
  /** Open files for the program, by the number that it gets each at. The host keeps its own reference. */
  descriptors?: Readonly<Record<number, Descriptor>>;
  /** Functions of the host's that the program may import. */
  imports?: HostImports;
  /** Kills the program and its descendants. */
  signal?: AbortSignal;
  /** What the program can connect to from its first instruction. */
  listen?: readonly Service[];
}

export interface Terminal {
  rows: number;
  columns: number;
  /** Which of 0, 1 and 2; by default all. */
  descriptors?: readonly number[];
}

export interface ExitStatus {
  /** Null if a signal ended the process. */
  code: number | null;
  signal: SignalName | null;
  /** Why, if a trap or a limit ended it. */
  reason?: string;
}

export interface Child extends Network {
  readonly pid: number;
  readonly stdin: WritableStream<Uint8Array>;
  /** The guest blocks once 64 KiB wait to be read. */
  readonly stdout: ReadableStream<Uint8Array>;
  readonly stderr: ReadableStream<Uint8Array>;
  readonly exited: Promise<ExitStatus>;
  /** Sends a signal, by default SIGTERM; with `group`, to its process group as a terminal does. False if it has ended. */
  kill(signal?: SignalName | number, options?: { group?: boolean }): boolean;
}

/** A module that waits for calls. They run one at a time, in order, on its main thread, and may block. */
export interface Reactor<Exports = UntypedExports> extends Child, Disposable {
  readonly exports: AsyncExports<Exports>;
  readonly memory: GuestMemory;
  /** Kills it and its descendants. Calls that have not returned reject with `ERR_EXITED`. */
  dispose(): void;
}

export interface Kernel extends Disposable {
  spawn(program: ProgramSource, options?: SpawnOptions): Promise<Child>;
  /** Starts a module that has exports in place of a `main`, and waits for its start-up code. */
  load<Exports = UntypedExports>(program: ProgramSource, options?: SpawnOptions): Promise<Reactor<Exports>>;
  eventfd(options?: EventFdOptions): EventFd;
  timerfd(options?: TimerSetting & DescriptorOptions): TimerFd;
  pipe(options?: DescriptorOptions): [reader: Channel, writer: Channel];
  socketPair(options?: SocketPairOptions): [Channel, Channel];
  epoll(): Epoll;
  /** Every process with its threads, descriptors and timers. Looking changes nothing. */
  inspect(): Promise<Snapshot>;
  /** Lets the tasks run until they wait, then moves a manual or virtual clock on, deadline by deadline. */
  advanceClock(milliseconds: number): Promise<void>;
  /** Kills every process, and lets go of every timer and memory. */
  dispose(): void;
}
