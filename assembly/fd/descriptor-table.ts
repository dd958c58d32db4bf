import { EBADF, EMFILE, ENOMEM, Errno, OK } from "../abi/errno";
import { Bitmap } from "../base/bitmap";
import { allocateZeroed, free } from "../base/heap";
import { cpu } from "../task/cpu";
import { OpenFile } from "./open-file";

const MIN_CAPACITY: u32 = 64;
/** The low bit of an entry; the rest is the address of the open file. */
const CLOSE_ON_EXEC: usize = 1;

/**
 * Descriptor numbers to open files. It is empty when zeroed.
 *
 *   entries -> | one word for each number | a bitmap of the numbers in use |
 */
export class DescriptorTable {
  private usedStorage: u64;
  private entries: usize;
  /** Every number below this is in use. */
  private lowestFree: u32;

  @inline private get used(): Bitmap {
    return changetype<Bitmap>(this);
  }

  /** Every number from this one up is free. */
  @inline get capacity(): u32 {
    return this.used.capacity;
  }

  /** Borrows the file: the result is good until the descriptor closes. */
  @inline get(fd: i32): OpenFile | null {
    return changetype<OpenFile | null>(u32(fd) < this.capacity ? this.entry(fd) & ~CLOSE_ON_EXEC : 0);
  }

  closesOnExec(fd: i32): bool {
    return (this.entry(fd) & CLOSE_ON_EXEC) != 0;
  }

  setCloseOnExec(fd: i32, closeOnExec: bool): void {
    this.setEntry(fd, (this.entry(fd) & ~CLOSE_ON_EXEC) | usize(closeOnExec));
  }

  /** The lowest free number from `lowest` up to `limit`, with room made for it; or EMFILE or ENOMEM. */
  findFree(lowest: u32, limit: u32): i32 {
    const fd = this.used.firstClear(max(lowest, this.lowestFree));
    if (lowest <= this.lowestFree) this.lowestFree = fd;
    if (fd >= limit) return EMFILE;
    return this.makeRoomFor(fd) ? fd : ENOMEM;
  }

  makeRoomFor(fd: u32): bool {
    return fd < this.capacity || this.resize(fd, this);
  }

  /** Takes over a reference to `file`, and closes what was there. There is room for `fd`. */
  set(fd: i32, file: OpenFile, closeOnExec: bool): void {
    const old = this.get(fd);
    this.setEntry(fd, changetype<usize>(file) | usize(closeOnExec));
    this.used.set(fd);
    if (old) old.release();
  }

  close(fd: i32): Errno {
    const file = this.get(fd);
    if (!file) return EBADF;
    this.setEntry(fd, 0);
    this.used.clear(fd);
    this.lowestFree = min(this.lowestFree, u32(fd));
    file.release();
    return OK;
  }

  /**
   * Closes the numbers from `first` up to `end`, or only those marked close-on-exec. Linux goes upwards but puts off
   * the end of each file, and then takes those in reverse. Watchers see that order.
   */
  closeRange(first: u32, end: u32, onlyMarked: bool): void {
    for (let fd = first; fd < end; fd++) {
      const file = this.get(fd);
      if (file && file.extraReferences && (!onlyMarked || this.closesOnExec(fd))) this.close(fd);
    }
    for (let fd = end; fd-- > first; ) {
      if (!onlyMarked || this.closesOnExec(fd)) this.close(fd);
    }
  }

  closeForExec(): void {
    this.closeRange(0, this.capacity, true);
  }

  /** Fills an empty table with the descriptors of another. Returns false if there is no memory. */
  copyFrom(other: DescriptorTable): bool {
    // A table never shrinks, but its copies need not pay for numbers that have been closed.
    let end = other.capacity;
    cpu.spend(end >> 4);
    while (end && !other.entry(end - 1)) end--;
    if (end && !this.resize(end - 1, other)) return false;
    for (let fd: u32 = 0; fd < this.capacity; fd++) {
      const file = this.get(fd);
      if (file) file.retain();
    }
    return true;
  }

  dispose(): void {
    cpu.spend(this.capacity >> 2);
    this.closeRange(0, this.capacity, false);
    free(this.entries);
    this.entries = 0;
    this.used.attach(0, 0);
  }

  @inline private entry(fd: i32): usize {
    return load<usize>(this.entries + fd * sizeof<usize>());
  }

  @inline private setEntry(fd: i32, entry: usize): void {
    store<usize>(this.entries + fd * sizeof<usize>(), entry);
  }

  /** Replaces the storage with one that reaches to `highest` and holds the entries of `source`. */
  private resize(highest: u32, source: DescriptorTable): bool {
    const capacity = max(MIN_CAPACITY, u32(1) << (32 - clz(highest | 1)));
    const entries = allocateZeroed(capacity * sizeof<usize>() + Bitmap.bytesFor(capacity));
    if (!entries) return false;
    const count = min(source.capacity, capacity);
    cpu.spend(capacity >> 4);
    memory.copy(entries, source.entries, count * sizeof<usize>());
    free(this.entries);
    this.entries = entries;
    this.used.attach(entries + capacity * sizeof<usize>(), capacity);
    for (let fd: u32 = 0; fd < count; fd++) {
      if (this.entry(fd)) this.used.set(fd);
    }
    return true;
  }
}
