/**
 * Pipes. Linux: fs/pipe.c.
 *
 * Linux keeps a pipe's data in pages, and programs can tell: a pipe is full when its pages are taken, however little
 * they hold. Here the bytes lie in one ring, to be copied in one piece, and the pages are only counted.
 */
import { EAGAIN, EBUSY, EINVAL, ENOMEM, ENOTTY, EPERM, EPIPE, Errno, OK } from "../abi/errno";
import { F_GETPIPE_SZ, F_SETPIPE_SZ, FIONREAD, O_DIRECT, S_IFIFO, Stat } from "../abi/file";
import { POLLERR, POLLHUP, READABLE, WRITABLE } from "../abi/poll";
import { SIGPIPE } from "../abi/signal";
import { allocate, create, free } from "../base/heap";
import { Link, List } from "../base/list";
import { Ring } from "../base/ring";
import { Shared } from "../base/shared";
import { FileKind, FileState } from "../fd/file-state";
import { createFile, OpenFile } from "../fd/open-file";
import { Pointer, user } from "../guest/memory";
import { Transfer } from "../guest/transfer";
import { signalCaller } from "../signal/send";
import { ANY_EVENT } from "../task/wait-queue";

/** Also PIPE_BUF: a write of at most a page goes into one page, and so is atomic. */
const PAGE: u32 = 4096;
const DEFAULT_PAGES: u32 = 16;
const MAX_BYTES: u32 = 1 << 20;
/** Marks the length of a page that was written with O_DIRECT. */
const PACKET: u32 = 0x8000;

export class Pipe extends Shared {
  readers: u32;
  writers: u32;
  /** How often it has been opened for writing. */
  writerOpens: u32;
  /** A power of two. */
  private pageLimit: u32;
  private pageCount: u32;
  private firstPage: u32;
  /** A ring of `pageLimit` u16: the unread bytes of each page. */
  private pageLengths: usize;
  /** Bytes that the last page could still take; none if it is a packet. */
  private roomInLastPage: u32;
  private endsStorage: u64;
  private bytesStorage: u64;
  private bytesStorageRest: u64;

  static create(): Pipe | null {
    const pipe = create<Pipe>();
    if (!pipe) return null;
    pipe.ends.init();
    if (pipe.resize(DEFAULT_PAGES * PAGE) >= 0) return pipe;
    pipe.release();
    return null;
  }

  /** The `pipeLink` of every open end. */
  @inline get ends(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<Pipe>("endsStorage"));
  }

  @inline get bytes(): Ring {
    return changetype<Ring>(changetype<usize>(this) + offsetof<Pipe>("bytesStorage"));
  }

  @inline get isFull(): bool {
    return this.pageCount == this.pageLimit;
  }

  get capacity(): u32 {
    return this.pageLimit * PAGE;
  }

  /** Opens one more end, or returns null. */
  open<T extends PipeEnd>(flags: i32): T | null {
    const end = createFile<T>(flags);
    if (end) end.attach(this);
    return end;
  }

  @inline read(to: Transfer): i32 {
    if (to.remaining == 0) return 0;
    if (this.pageCount == 0) return this.writers ? EAGAIN : 0;
    // A read ends with the first packet that it touches, and the rest of that packet is lost.
    let reach: u32 = 0;
    let page: u32 = 0;
    for (let index: u32 = 0; index < this.pageCount && reach < to.remaining && !(page & PACKET); index++) {
      page = load<u16>(this.lengthOfPage(index));
      reach += page & ~PACKET;
    }
    const wanted = min(reach, to.remaining);
    const done = to.fillFrom(this.bytes, 0, wanted);
    if (done > 0) this.consume(page & PACKET && u32(done) == wanted ? reach : done);
    return done;
  }

  @inline write(from: Transfer, asPackets: bool): i32 {
    const wanted = from.remaining;
    if (wanted == 0) return 0;
    if (!this.readers) {
      signalCaller(SIGPIPE);
      return EPIPE;
    }
    // The odd bytes join the last page if they all fit.
    const odd = wanted % PAGE;
    const joining = this.pageCount && odd <= this.roomInLastPage ? odd : 0;
    const count = min(wanted, joining + (this.pageLimit - this.pageCount) * PAGE);
    const done = count ? from.appendTo(this.bytes, count) : EAGAIN;
    if (done > 0) this.addPages(min(u32(done), joining), done, asPackets);
    // Wake even if already readable: edge-triggered epoll reports every write.
    this.wake(READABLE);
    return done;
  }

  /** Returns the new capacity. */
  resize(bytes: u32): i32 {
    if (bytes > u32(1) << 31) return EINVAL;
    if (bytes > MAX_BYTES) return EPERM;
    const pageLimit: u32 = bytes <= PAGE ? 1 : (u32(1) << (32 - clz(bytes - 1))) / PAGE;
    if (pageLimit < this.pageCount) return EBUSY;
    const lengths = allocate(pageLimit * sizeof<u16>());
    if (!lengths) return ENOMEM;
    for (let index: u32 = 0; index < this.pageCount; index++) {
      store<u16>(lengths + index * sizeof<u16>(), load<u16>(this.lengthOfPage(index)));
    }
    free(this.pageLengths);
    this.pageLengths = lengths;
    this.pageLimit = pageLimit;
    this.firstPage = 0;
    this.wakeEnds(false, ANY_EVENT);
    return this.capacity;
  }

  /** Tells every end that another has opened or closed. */
  wakeAllEnds(): void {
    for (let link = this.ends.first; link; link = this.ends.after(link!)) PipeEnd.ofPipeLink(link).waiters.wakeAll();
  }

  override dispose(): void {
    this.bytes.dispose();
    free(this.pageLengths);
  }

  @inline private wake(events: u32): void {
    this.wakeEnds(events == READABLE, events);
  }

  @inline private wakeEnds(readers: bool, events: u32): void {
    for (let link = this.ends.first; link; link = this.ends.after(link!)) {
      const end = PipeEnd.ofPipeLink(link);
      if (readers ? end.isReadable : end.isWritable) end.waiters.wake(events);
    }
  }

  @inline private lengthOfPage(index: u32): usize {
    return this.pageLengths + ((this.firstPage + index) & (this.pageLimit - 1)) * sizeof<u16>();
  }

  @inline private addPages(joining: u32, total: u32, asPackets: bool): void {
    if (joining) {
      const last = this.lengthOfPage(this.pageCount - 1);
      store<u16>(last, load<u16>(last) + joining);
      this.roomInLastPage -= joining;
    }
    for (let left = total - joining; left; ) {
      const length = min(left, PAGE);
      store<u16>(this.lengthOfPage(this.pageCount++), asPackets ? length | PACKET : length);
      this.roomInLastPage = asPackets ? 0 : PAGE - length;
      left -= length;
    }
  }

  @inline private consume(count: u32): void {
    const wasFull = this.isFull;
    this.bytes.discard(count);
    this.bytes.trim();
    for (let left = count; left; ) {
      const first = this.lengthOfPage(0);
      const length = u32(load<u16>(first)) & ~PACKET;
      if (length > left) {
        store<u16>(first, load<u16>(first) - left);
        break;
      }
      left -= length;
      this.firstPage++;
      this.pageCount--;
    }
    if (wasFull && !this.isFull) this.wake(WRITABLE);
  }
}

export class PipeEnd extends OpenFile {
  private pipeLinkStorage: u64;
  pipe: Pipe;
  /** No hang-up shows while this equals the pipe's `writerOpens`: a FIFO's reader may open before any writer. */
  writerOpensSeen: u32;

  @inline static ofPipeLink(link: Link): PipeEnd {
    return changetype<PipeEnd>(changetype<usize>(link) - offsetof<PipeEnd>("pipeLinkStorage"));
  }

  @inline private get pipeLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<PipeEnd>("pipeLinkStorage"));
  }

  attach(pipe: Pipe): void {
    pipe.retain();
    pipe.ends.append(this.pipeLink);
    this.pipe = pipe;
    if (!pipe.writers) this.writerOpensSeen = pipe.writerOpens;
    pipe.readers += u32(this.isReadable);
    pipe.writers += u32(this.isWritable);
    pipe.writerOpens += u32(this.isWritable);
  }

  override read(to: Transfer): i32 {
    return this.pipe.read(to);
  }

  override write(from: Transfer): i32 {
    return this.pipe.write(from, (this.flags & O_DIRECT) != 0);
  }

  override poll(): u32 {
    const pipe = this.pipe;
    let events: u32 = 0;
    if (this.isReadable) {
      if (pipe.bytes.length) events |= READABLE;
      if (!pipe.writers && pipe.writerOpens != this.writerOpensSeen) events |= POLLHUP;
    }
    if (this.isWritable) {
      if (!pipe.isFull) events |= WRITABLE;
      if (!pipe.readers) events |= POLLERR;
    }
    return events;
  }

  override stat(status: Stat): Errno {
    super.stat(status);
    status.inode = changetype<usize>(this.pipe) >> 4;
    status.mode |= S_IFIFO;
    return OK;
  }

  override describe(state: FileState): void {
    state.set(FileKind.Pipe, changetype<usize>(this.pipe), this.pipe.bytes.length);
  }

  override ioctl(request: i32, argument: Pointer): i32 {
    return request == FIONREAD ? user.write32(argument, this.pipe.bytes.length) : ENOTTY;
  }

  override fcntl(command: i32, argument: i32): i32 {
    if (command == F_GETPIPE_SZ) return this.pipe.capacity;
    return command == F_SETPIPE_SZ ? this.pipe.resize(argument) : EINVAL;
  }

  override settableFlags(): i32 {
    return O_DIRECT;
  }

  override close(): void {
    const pipe = this.pipe;
    this.pipeLink.unlink();
    pipe.readers -= u32(this.isReadable);
    pipe.writers -= u32(this.isWritable);
    if (!pipe.readers != !pipe.writers) pipe.wakeAllEnds();
    pipe.release();
  }
}
