import { EBADF, EFAULT, EINVAL, ENOTTY, ENXIO, Errno } from "../abi/errno";
import {
  AT_EMPTY_PATH,
  FIONREAD,
  O_APPEND,
  O_DSYNC,
  S_IFCHR,
  S_IFREG,
  SEEK_CUR,
  SEEK_DATA,
  SEEK_END,
  SEEK_HOLE,
  Stat,
} from "../abi/file";
import { POLLNVAL } from "../abi/poll";
import { FileKind, FileState } from "../fd/file-state";
import { OpenFile } from "../fd/open-file";
import { Pointer, user } from "../guest/memory";
import { AT_FILE_OFFSET, Transfer } from "../guest/transfer";
import { ask, askOfPaths, BUFFER, BUFFER_BYTES, closeHandle, Handle, Operation, pathAt } from "./request";

/** A file, directory or device that the host has open. It is always ready. */
export class HostFile extends OpenFile {
  offset: i64;
  handle: Handle;
  /** The `S_IFMT` bits. */
  type: u32;
  isPreopen: bool;

  get size(): i64 {
    return ask(Operation.Size, this.handle);
  }

  /** Reads into the request's buffer. `count` fits there. */
  fillBuffer(position: i64, count: u32): i32 {
    return i32(ask(Operation.Read, this.handle, position, count));
  }

  override read(to: Transfer): i32 {
    const start = to.position == AT_FILE_OFFSET ? this.offset : to.position;
    let done = 0;
    let count: i32;
    do {
      count = this.fillBuffer(start + done, min(to.remaining, BUFFER_BYTES));
      if (count <= 0) break;
      count = to.copyOut(BUFFER, count);
      done += count;
      if (!count) count = EFAULT;
    } while (count == BUFFER_BYTES && to.remaining);
    return this.finish(to, start, done, count);
  }

  override write(from: Transfer): i32 {
    if (!from.remaining) return 0;
    let start = from.position == AT_FILE_OFFSET ? this.offset : from.position;
    // As on Linux, even `pwrite` appends.
    if (this.flags & O_APPEND) start = this.size;
    if (start < 0) return i32(start);
    let done = 0;
    let count: i32;
    do {
      count = from.copyIn(BUFFER, BUFFER_BYTES);
      count = count ? i32(ask(Operation.Write, this.handle, start + done, count, done)) : EFAULT;
      done += max(count, 0);
    } while (count == BUFFER_BYTES && from.remaining);
    if (this.flags & O_DSYNC && this.type == S_IFREG) {
      const error = i32(ask(Operation.Sync, this.handle));
      if (error) return error;
    }
    return this.finish(from, start, done, count);
  }

  override poll(): u32 {
    return this.isPathOnly ? POLLNVAL : super.poll();
  }

  override isPollable(): bool {
    return false;
  }

  override continuesShortWrites(): bool {
    return false;
  }

  override hasPositions(): bool {
    return true;
  }

  override seek(offset: i64, whence: i32): i64 {
    if (this.isPathOnly) return EBADF;
    if (this.type == S_IFCHR) return 0;
    let target = whence == SEEK_CUR ? this.offset + offset : offset;
    if (whence >= SEEK_END) {
      const size = this.size;
      if (size < 0) return size;
      // A file has no holes but the one at its end.
      if (whence >= SEEK_DATA && u64(offset) >= u64(size)) return ENXIO;
      if (whence == SEEK_END) target += size;
      if (whence == SEEK_HOLE) target = size;
    }
    if (target < 0) return EINVAL;
    this.offset = target;
    return target;
  }

  override describe(state: FileState): void {
    state.set(FileKind.File);
  }

  override stat(status: Stat): Errno {
    pathAt(0).directory = this.handle;
    pathAt(0).length = 0;
    return askOfPaths(Operation.Stat, AT_EMPTY_PATH, changetype<i32>(status));
  }

  override ioctl(request: i32, argument: Pointer): i32 {
    return request == FIONREAD && this.type == S_IFREG ? user.write32(argument, u32(this.size - this.offset)) : ENOTTY;
  }

  override close(): void {
    closeHandle(this.handle);
  }

  /** Bytes that have moved outweigh the error of the last step. */
  private finish(transfer: Transfer, start: i64, done: i32, last: i32): i32 {
    if (!done) return last;
    if (transfer.position == AT_FILE_OFFSET) this.offset = start + done;
    return done;
  }
}

export function asHostFile(file: OpenFile | null): HostFile | null {
  return file instanceof HostFile ? changetype<HostFile>(file) : null;
}
