/** The public types for talking to a guest. See docs/embedding.md. */

export interface WaitOptions {
  /** Ends the wait, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface Readiness {
  readable: boolean;
  writable: boolean;
  error: boolean;
  /** The other end has closed, or will send no more. */
  hangup: boolean;
}

/** What to wait for. Errors and a closed other end are always reported. */
export interface Interest {
  readable?: boolean;
  writable?: boolean;
}

/** One of the host's references to an open file. A guest that is given it gets a reference of its own. */
export interface Descriptor extends Disposable {
  /** Waits until it is ready; by default, to be read. */
  ready(options?: Interest & WaitOptions): Promise<Readiness>;
  /** Waits in progress reject with `EBADF`, and iterations end. */
  close(): void;
}

export interface DescriptorOptions {
  /** Sets `O_NONBLOCK`, which only guests notice. */
  nonblocking?: boolean;
}

export interface EventFdOptions extends DescriptorOptions {
  initial?: number;
  semaphore?: boolean;
}

export interface EventFd extends Descriptor, AsyncIterable<bigint> {
  /** Waits until the count is not zero, and takes it; or takes 1 of a semaphore. */
  read(options?: WaitOptions): Promise<bigint>;
  /** Adds to the count, at once unless it is full. The default is 1. */
  write(value?: number | bigint, options?: WaitOptions): Promise<void>;
}

/** In milliseconds on the monotonic clock. With neither, the timer is off. */
export interface TimerSetting {
  /** Until the first expiry. By default, `interval`. */
  delay?: number;
  interval?: number;
}

export interface TimerFd extends Descriptor, AsyncIterable<number> {
  set(setting: TimerSetting): void;
  /** Waits for an expiry. Returns how many there have been since the last read. */
  read(options?: WaitOptions): Promise<number>;
}

/** An end of a pipe or of a socket pair. */
export interface Channel extends Descriptor, AsyncIterable<Uint8Array> {
  /** The next bytes, or the next message; null at the end. */
  read(options?: WaitOptions): Promise<Uint8Array | null>;
  /** Resolves when all is written. Writes go out in order. A string is sent as UTF-8. */
  write(data: BufferSource | string, options?: WaitOptions): Promise<void>;
  /** Of a socket: sends no more, so that the other end reads to its end. */
  shutdown(): void;
}

export interface SocketPairOptions extends DescriptorOptions {
  /** Keeps the bounds of each write: `SOCK_SEQPACKET` in place of `SOCK_STREAM`. */
  messages?: boolean;
}

export interface EpollInterest extends Interest {
  /** `EPOLLET` */
  edge?: boolean;
  /** `EPOLLONESHOT` */
  once?: boolean;
  /** The entry's 64 bits of data, for a guest that waits on this set. Each entry needs its own. */
  data?: number | bigint;
}

export interface EpollEvent extends Readiness {
  /** Undefined for an entry that a guest added. */
  descriptor: Descriptor | undefined;
  data: bigint;
}

export interface Epoll extends Descriptor, AsyncIterable<EpollEvent> {
  /** Adds an entry or changes it. By default it waits for `readable`. Closing the descriptor deletes it. */
  set(descriptor: Descriptor, interest?: EpollInterest): void;
  delete(descriptor: Descriptor): void;
  /** Waits for at least one event. */
  wait(options?: WaitOptions): Promise<EpollEvent[]>;
}

/** The memory of one process. A range that is not the guest's throws `EFAULT`. */
export interface GuestMemory {
  /** Returns a copy. */
  read(address: number, length: number): Uint8Array;
  /** Decodes UTF-8: `length` bytes, or else up to a NUL. */
  readString(address: number, length?: number): string;
  write(address: number, data: BufferSource | string): void;
}

/** The `this` of a host import. */
export interface Caller {
  readonly pid: number;
  readonly memory: GuestMemory;
}

/** If it returns a promise, the calling thread waits for the value while all else runs on. */
// biome-ignore lint/suspicious/noExplicitAny: only the module knows the types of its imports
export type HostFunction = (this: Caller, ...args: any[]) => unknown;

/** By module and name, as for `WebAssembly.instantiate`. */
export type HostImports = Record<string, Record<string, HostFunction | WebAssembly.Global | number | bigint>>;

export type AsyncExports<Exports> = {
  readonly [Name in keyof Exports]: Exports[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Result>
    : never;
};

export type UntypedExports = Record<string, (...args: (number | bigint)[]) => unknown>;
