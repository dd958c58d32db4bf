/** In the order of `FileKind` in assembly/fd/file-state.ts. */
export const FILE_KINDS = ["other", "file", "socket", "pipe", "eventfd", "signalfd", "timerfd", "epoll"] as const;
