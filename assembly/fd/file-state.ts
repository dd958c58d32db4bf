/** The host knows these by number; see host/abi/file-kinds.ts. */
export const enum FileKind {
  Other,
  File,
  Socket,
  Pipe,
  EventFd,
  SignalFd,
  TimerFd,
  Epoll,
}

/** What an open file tells of itself, for `inspect` and /proc/self/fdinfo. The host reads six 64-bit words. */
@unmanaged
export class FileState {
  kind: u64;
  /** What these hold depends on the kind. */
  first: u64;
  second: u64;
  third: u64;
  fourth: u64;
  fifth: u64;

  set(kind: FileKind, first: u64 = 0, second: u64 = 0, third: u64 = 0): void {
    this.kind = kind;
    this.first = first;
    this.second = second;
    this.third = third;
  }
}
