/**
 * An established TCP connection: its data, and how it ends. Linux: net/ipv4/tcp.c.
 *
 * There are no segments. A send appends to the peer's inbox, and a FIN or a reset is a call on the peer, so all that
 * a program can observe happens at once and in order.
 */
import { EAGAIN, ECONNRESET, EINVAL, ENOTCONN, ENOTTY, EPIPE, Errno } from "../abi/errno";
import { FIONREAD } from "../abi/file";
import { POLLHUP, POLLPRI, POLLRDBAND, READABLE, WRITABLE } from "../abi/poll";
import { MSG_MORE, MSG_OOB, MSG_PEEK, MSG_WAITALL, SIOCATMARK, SIOCOUTQ, SO_OOBINLINE } from "../abi/socket";
import { MILLISECOND } from "../abi/time";
import { create } from "../base/heap";
import { Transfer } from "../guest/transfer";
import { cpu } from "../task/cpu";
import { time } from "../time/monotonic-clock";
import { Timer } from "../time/timer";
import { envelope } from "./envelope";
import { InetSocket } from "./inet";
import { InetOption } from "./inet-options";
import { isPartlyDone, Shut, State } from "./socket";
import { Inbox } from "./tcp-inbox";

/** Corked data leaves when it fills a loopback segment, or after this long. */
const SEGMENT_BYTES: u32 = 65483;
const CORK_TIME = 200 * MILLISECOND;

class CorkTimer extends Timer {
  socket: TcpStream;

  override fire(): void {
    this.socket.push();
  }
}

export abstract class TcpStream extends InetSocket {
  /** No reference: the two ends part when either closes or the connection ends. */
  protected peer: TcpStream | null;
  private corkTimer: CorkTimer | null;
  /** Its own FIN has gone. A shutdown from before the connection stops sends, but makes none. */
  protected hasFinished: bool;
  /** The peer's FIN has come. */
  protected peerHasFinished: bool;
  private owesAckOfFin: bool;
  /** Someone found it full, so room is worth a wake-up. Linux: SOCK_NOSPACE. */
  private wantsRoom: bool;
  private inboxStorage: u64;
  private inboxStorage2: u64;
  private inboxStorage3: u64;
  private inboxStorage4: u64;

  @inline protected get inbox(): Inbox {
    return changetype<Inbox>(changetype<usize>(this) + offsetof<TcpStream>("inboxStorage"));
  }

  /** What Linux would still hold in the send buffer, since the peer's receive buffer is full. */
  private get unsent(): u32 {
    const peer = this.peer;
    if (!peer) return 0;
    return peer.inbox.ring.length - min(peer.inbox.arrived, peer.settings.receiveBuffer);
  }

  /** A send works until the buffer is full, but it shows as writable only while a third is free. */
  private get hasAmpleRoom(): bool {
    return this.unsent * 3 <= this.settings.sendBuffer * 2;
  }

  private get lowWater(): u32 {
    return min(this.settings.lowWater, this.settings.receiveBuffer);
  }

  override send(from: Transfer, flags: i32): i32 {
    if (this.state == State.Connecting) return EAGAIN;
    if (this.error || this.state != State.Connected || this.shut & Shut.Writing) return this.failSend(flags);
    const wanted = from.remaining;
    if (wanted == 0) return 0;
    const peer = this.peer;
    if (!peer || (peer.hasFinished && peer.shut & Shut.Reading)) return this.sendToDeafPeer(from);

    const inbox = peer.inbox;
    const capacity = this.settings.sendBuffer + peer.settings.receiveBuffer;
    const count = min(wanted, capacity - min(capacity, inbox.ring.length));
    if (count < wanted) this.wantsRoom = true;
    const done = count ? inbox.append(from, count) : EAGAIN;
    if (done < 0) return done;
    const isUrgent = (flags & MSG_OOB) != 0 && done == wanted;
    if (isUrgent) inbox.markLastByte(peer.has(SO_OOBINLINE));
    const isCorked = (flags & MSG_MORE) != 0 || this.options.get(InetOption.Cork) != 0;
    if (!isCorked || isUrgent || count < wanted || inbox.corked >= SEGMENT_BYTES || !this.startCorkTimer()) this.push();
    return done;
  }

  override receive(to: Transfer, flags: i32): i32 {
    if (this.state == State.Listening) return ENOTCONN;
    const inbox = this.inbox;
    const isInline = this.has(SO_OOBINLINE);
    if (flags & MSG_OOB) return isInline ? EINVAL : inbox.readUrgent(to, flags);
    if (inbox.isAtMark && isPartlyDone()) return 0;
    const readable = inbox.readable(isInline);
    if (readable == 0) {
      if (inbox.isAtMark && !(flags & MSG_PEEK)) inbox.discard(1);
      return this.endOfData();
    }
    if (readable < to.remaining && this.waitsForMore(readable, flags)) return EAGAIN;
    const done = inbox.read(to, flags, isInline);
    envelope.isFinal = (flags & MSG_PEEK) != 0;
    const peer = this.peer;
    if (peer) peer.offerRoom();
    return done;
  }

  override poll(): u32 {
    if (this.state == State.Listening) return this.backlog.isEmpty ? 0 : READABLE;
    let events = this.pollEndings();
    if (this.state == State.Connecting) return events;
    if (this.state == State.Unconnected) events |= POLLHUP;
    if (this.inbox.readable(this.has(SO_OOBINLINE)) >= this.lowWater) events |= READABLE;
    if (this.inbox.hasUrgentByte) events |= POLLPRI;
    if (this.shut & Shut.Writing || this.hasAmpleRoom) return events | WRITABLE;
    if (!cpu.isInspecting) this.wantsRoom = true;
    return events;
  }

  override measure(request: i32): i32 {
    if (request == SIOCATMARK) return i32(this.inbox.isAtMark);
    if (request != FIONREAD && request != SIOCOUTQ) return ENOTTY;
    if (this.state == State.Listening) return EINVAL;
    return request == SIOCOUTQ ? this.unsent : this.inbox.beforeMark(this.has(SO_OOBINLINE));
  }

  override settingsChanged(): void {
    if (!this.options.get(InetOption.Cork)) this.push();
    if (this.inbox.arrived >= this.lowWater && this.settings.lowWater > 1) this.waiters.wake(READABLE);
    this.offerRoom();
  }

  override close(): void {
    const timer = this.corkTimer;
    if (timer) timer.delete();
    this.inbox.dispose();
    super.close();
  }

  /** Lets corked data arrive. */
  push(): void {
    const timer = this.corkTimer;
    const peer = this.peer;
    if (timer) timer.unlink();
    if (!peer || peer.inbox.corked == 0) return;
    peer.inbox.corked = 0;
    // On Linux the data carries the ACK, which changes the peer's state.
    if (this.owesAckOfFin) peer.waiters.wakeAll();
    this.owesAckOfFin = false;
    // A blocked reader may want less than the low-water mark, and looks for itself.
    peer.waiters.wake(READABLE | POLLPRI | POLLRDBAND);
  }

  /** Sends a FIN, once. The connection is over once both ends have. */
  protected finish(): void {
    if (this.hasFinished) return;
    this.hasFinished = true;
    this.push();
    const peer = this.peer;
    if (peer) {
      peer.peerHasFinished = true;
      peer.owesAckOfFin = true;
      peer.shut |= Shut.Reading;
      peer.waiters.wakeAll();
    }
    if (!this.peerHasFinished) return;
    if (peer) peer.end();
    this.end();
  }

  /** Sends a reset, and forgets the peer. */
  protected abort(): void {
    const peer = this.peer;
    if (!peer) return;
    this.part();
    peer.takeReset();
  }

  /** The connection has ended, or failed to begin, with `error`. What has arrived can still be read. */
  protected fail(error: Errno): void {
    this.error = error;
    this.end();
    this.waiters.wakeAll();
  }

  protected part(): void {
    const peer = this.peer;
    if (peer) peer.peer = null;
    this.peer = null;
  }

  private end(): void {
    this.part();
    this.inbox.dropCorked();
    this.state = State.Unconnected;
    this.shut = Shut.Both;
    this.releasePort();
  }

  private takeReset(): void {
    this.fail(this.peerHasFinished && !this.hasFinished ? EPIPE : ECONNRESET);
  }

  /** The send itself succeeds. The reset that it draws fails the next one. */
  private sendToDeafPeer(from: Transfer): i32 {
    const peer = this.peer;
    const count = from.remaining;
    from.skip(count);
    if (peer) peer.takeReset();
    this.takeReset();
    return count;
  }

  private failSend(flags: i32): Errno {
    const error = isPartlyDone() ? EPIPE : this.takeError();
    return error && error != EPIPE ? error : this.brokenPipe(flags);
  }

  private endOfData(): i32 {
    if (this.peerHasFinished) return 0;
    if (this.error) return isPartlyDone() ? 0 : this.takeError();
    if (this.shut & Shut.Reading) return 0;
    return this.state == State.Unconnected ? ENOTCONN : EAGAIN;
  }

  /** Does a blocking read leave `readable` bytes where they are, for the low-water mark or to peek at all it wants? */
  private waitsForMore(readable: u32, flags: i32): bool {
    const wanted = flags & MSG_WAITALL ? (flags & MSG_PEEK ? this.settings.receiveBuffer : 0) : this.lowWater;
    return readable < wanted && !this.inbox.hasMark && this.mayWaitForMore(flags);
  }

  private offerRoom(): void {
    if (!this.wantsRoom || !this.hasAmpleRoom) return;
    this.wantsRoom = false;
    this.waiters.wake(WRITABLE);
  }

  /** Returns false if there is no memory. */
  private startCorkTimer(): bool {
    let timer = this.corkTimer;
    if (!timer) {
      timer = create<CorkTimer>();
      if (!timer) return false;
      timer.init();
      timer.socket = this;
      this.corkTimer = timer;
    }
    // The time is a ceiling, so a reading of the clock that is a tick old will do.
    if (!timer.isArmed) timer.start(time.monotonic, time.now + CORK_TIME);
    return true;
  }
}
