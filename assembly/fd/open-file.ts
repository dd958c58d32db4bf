import { EBADF, EINVAL, ENOTTY, ESPIPE, Errno, OK } from "../abi/errno";
import { F_GETPIPE_SZ, F_SETPIPE_SZ, O_NONBLOCK, O_PATH, O_RDWR, O_WRONLY, Stat } from "../abi/file";
import { READABLE, WRITABLE } from "../abi/poll";
import { NEVER, Nanoseconds } from "../abi/time";
import { create } from "../base/heap";
import { Link, List } from "../base/list";
import { Shared } from "../base/shared";
import { Pointer } from "../guest/memory";
import { Transfer } from "../guest/transfer";
import { Waiter, WaitQueue } from "../task/wait-queue";
import { FileKind, FileState } from "./file-state";

/** A waiter that lasts as long as the open file it watches, and holds no reference to it: an epoll entry. */
export abstract class Watch extends Waiter {
  private fileLinkStorage: u64;

  @inline static ofFileLink(link: Link): Watch {
    return changetype<Watch>(changetype<usize>(link) - offsetof<Watch>("fileLinkStorage"));
  }

  @inline get fileLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<Watch>("fileLinkStorage"));
  }

  /** Unlinks and frees the watch. */
  abstract remove(): void;
}

/**
 * An open file description. Descriptors, blocked calls and messages in flight hold references to it.
 *
 * A kind of descriptor is a subclass that overrides what it supports. No operation blocks: it returns EAGAIN, and the
 * caller waits on `waitQueue` and tries again. So whatever makes an operation possible must wake that queue.
 */
export abstract class OpenFile extends Shared {
  /** The access mode and the status flags, as F_GETFL shows them. */
  flags: i32;
  private waitersStorage: u64;
  private watchesStorage: u64;

  @inline get waiters(): WaitQueue {
    return changetype<WaitQueue>(changetype<usize>(this) + offsetof<OpenFile>("waitersStorage"));
  }

  /** The `fileLink` of every Watch on this file. */
  @inline get watches(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<OpenFile>("watchesStorage"));
  }

  @inline get isReadable(): bool {
    return (this.flags & O_WRONLY) == 0;
  }

  /** True for O_WRONLY and O_RDWR. The access mode with both bits allows neither reading nor writing. */
  @inline get isWritable(): bool {
    return ((this.flags + 1) & O_RDWR) != 0;
  }

  @inline get isPathOnly(): bool {
    return (this.flags & O_PATH) != 0;
  }

  @inline get isNonBlocking(): bool {
    return (this.flags & O_NONBLOCK) != 0;
  }

  /** Returns the bytes read. Data that could not be copied stays for the next read. */
  read(_to: Transfer): i32 {
    return EINVAL;
  }

  /** Returns the bytes written. */
  write(_from: Transfer): i32 {
    return EINVAL;
  }

  /** False if the kind has no such operation at all, which Linux reports before it looks at the buffer. */
  hasTransfer(_isWrite: bool): bool {
    return true;
  }

  /** Whether a caller that has more to write calls again. */
  continuesShortWrites(): bool {
    return !this.isNonBlocking;
  }

  /** The poll bits that hold now. */
  poll(): u32 {
    return READABLE | WRITABLE;
  }

  /** False for a file that is always ready, which epoll refuses. */
  isPollable(): bool {
    return true;
  }

  /** Where the calling process waits for this file. */
  waitQueue(): WaitQueue {
    return this.waiters;
  }

  /** A thread that was blocked on it has died or stopped, perhaps with a wake-up that no other thread was given. */
  passOnWakeUp(): void {}

  /** How long a blocking call waits for these events. */
  timeout(_events: u32): Nanoseconds {
    return NEVER;
  }

  /** True if `read` and `write` honour a transfer's `position`. */
  hasPositions(): bool {
    return false;
  }

  /** Returns the new offset. */
  seek(_offset: i64, _whence: i32): i64 {
    return ESPIPE;
  }

  /** Fills a zeroed struct. The default is Linux's anonymous inode. */
  stat(status: Stat): Errno {
    status.inode = 1;
    status.links = 1;
    status.mode = 0o600;
    status.blockSize = 4096;
    return OK;
  }

  /** Changes nothing. The clocks are up to date. Linux: `show_fdinfo`. */
  describe(state: FileState): void {
    state.set(FileKind.Other);
  }

  /** Requests that are not common to all files. */
  ioctl(_request: i32, _argument: Pointer): i32 {
    return ENOTTY;
  }

  /** Commands that are not common to all files. */
  fcntl(command: i32, _argument: i32): i32 {
    return command == F_SETPIPE_SZ || command == F_GETPIPE_SZ ? EBADF : EINVAL;
  }

  /** Status flags that F_SETFL may change besides the common ones. */
  settableFlags(): i32 {
    return 0;
  }

  /** The last reference is gone. */
  close(): void {}

  override dispose(): void {
    for (let link = this.watches.first; link; link = this.watches.first) Watch.ofFileLink(link).remove();
    this.close();
  }
}

/** An open file of the kind that Linux backs with an anonymous inode: seeking succeeds and does nothing. */
export abstract class AnonymousFile extends OpenFile {
  override seek(_offset: i64, _whence: i32): i64 {
    return 0;
  }
}

/** Makes a zeroed open file of kind T with one reference, or returns null. */
export function createFile<T extends OpenFile>(flags: i32, trailingBytes: usize = 0): T | null {
  const file = create<T>(trailingBytes);
  if (file) initFile(file, flags);
  return file;
}

function initFile(file: OpenFile, flags: i32): void {
  file.flags = flags;
  file.waiters.init();
  file.watches.init();
}
