import { EAGAIN, EINVAL, EISCONN, ENOTCONN, EOPNOTSUPP, EPIPE } from "../abi/errno";
import { FIONREAD, O_RDWR } from "../abi/file";
import { POLLPRI, POLLRDBAND, READABLE } from "../abi/poll";
import { MSG_OOB, MSG_PEEK, MSG_WAITALL, SIOCATMARK, SO_OOBINLINE, SO_PASSCRED, SOCK_STREAM } from "../abi/socket";
import { createFile } from "../fd/open-file";
import { Transfer } from "../guest/transfer";
import { hasWaited, renewTimeout } from "../task/block";
import { current } from "../task/current";
import { address } from "./address";
import { envelope } from "./envelope";
import { Network } from "./network";
import { STREAM_HEAD_BYTES } from "./packet-queue";
import { isPartlyDone, Shut, State } from "./socket";
import { UnixPacket, UnixSocket } from "./unix";

const MAX_PACKET_BYTES: u32 = 32768 + STREAM_HEAD_BYTES;

/** A byte sent with MSG_OOB is a packet of its own, and a mark at which a read stops. */
const enum Urgency {
  None,
  Pending,
  /** Read out of band; only the mark is left. */
  Taken,
}

/** SOCK_STREAM. It queues packets as Linux does, since they decide when it is full and where descriptors arrive. */
export class UnixStream extends UnixSocket {
  /** One packet in the queue is `Urgency.Pending`. */
  private hasUrgentByte: bool;

  static create(network: Network): UnixStream | null {
    const socket = createFile<UnixStream>(O_RDWR);
    if (socket) socket.initUnix(network, SOCK_STREAM);
    return socket;
  }

  override createTwin(): UnixSocket | null {
    return UnixStream.create(this.network);
  }

  override send(from: Transfer, flags: i32): i32 {
    const isUrgent = (flags & MSG_OOB) != 0;
    if (isUrgent && from.remaining == 0) return EOPNOTSUPP;
    if (address.length) return this.state == State.Connected ? EISCONN : EOPNOTSUPP;
    if (this.state != State.Connected) return ENOTCONN;
    if (this.shut & Shut.Writing) {
      // As on Linux, a sender that was blocked gets the reset if there was one, and no signal.
      if (hasWaited()) return this.error ? this.takeError() : EPIPE;
      return this.brokenPipe(flags);
    }
    const peer = changetype<UnixStream>(this.peer);
    if (peer.shut & Shut.Reading && from.remaining) return this.brokenPipe(flags);

    const limit = this.settings.sendBuffer;
    let done = 0;
    while (from.remaining) {
      const ordinary = from.remaining - u32(isUrgent);
      const length = ordinary ? min(ordinary, min(limit / 2 - 64, MAX_PACKET_BYTES)) : 1;
      const index = peer.queue.charge < limit ? inline.always(peer.enqueue(from, length)) : EAGAIN;
      if (index < 0) return done ? done : index;
      if (!ordinary) peer.markUrgent(index);
      peer.waiters.wakeQuickly(READABLE | POLLPRI | POLLRDBAND);
      if (current.wait.hasDeadline) renewTimeout();
      done += length;
    }
    return done;
  }

  override receive(to: Transfer, flags: i32): i32 {
    if (this.state != State.Connected) return EINVAL;
    const isPeek = (flags & MSG_PEEK) != 0;
    if (flags & MSG_OOB) return this.receiveUrgent(to, isPeek);
    if ((flags & MSG_WAITALL || this.settings.lowWater > 1) && this.waitsForMore(to.remaining, flags)) return EAGAIN;
    const queue = this.queue;
    let done = 0;
    // Only a peek moves these two: a read removes what it has passed.
    let index: u32 = 0;
    let offset: u32 = 0;
    envelope.isFinal = true;
    while (index < queue.count) {
      const packet = queue.at<UnixPacket>(index);
      if (done && this.has(SO_PASSCRED) && !packet.credentials.equals(envelope.credentials)) return done;
      if (packet.urgency && (done || isPartlyDone())) return done;
      const isSkipped = packet.urgency != Urgency.None && !this.passMark(packet, isPeek);
      let count = packet.length;
      if (!isSkipped) {
        const copied = to.remaining ? to.fillFrom(queue.data, offset, min(count, to.remaining)) : 0;
        if (copied < 0) return done ? done : copied;
        count = copied;
        done += copied;
      }
      inline.always(this.unpack(packet, isPeek));
      const isWhole = count == packet.length;
      if (isPeek) {
        index++;
        offset += count;
      } else if (isWhole) {
        inline.always(this.dequeue());
      } else {
        queue.data.discard(count);
        packet.length -= count;
      }
      if (isSkipped) envelope.close();
      // As on Linux, a peek with no room left still goes on to the first descriptors.
      else if (envelope.rights || (isPeek ? !isWhole && to.remaining != 0 : !isWhole || !to.remaining)) return done;
    }
    envelope.isFinal = isPeek;
    if (done || (index && !to.remaining)) return done;
    if (this.error) return this.takeError();
    return this.shut & Shut.Reading ? 0 : EAGAIN;
  }

  override poll(): u32 {
    return super.poll() | (this.hasUrgentByte ? POLLPRI : 0);
  }

  override measure(request: i32): i32 {
    const queue = this.queue;
    if (request == SIOCATMARK) return i32(queue.count != 0 && queue.at<UnixPacket>(0).urgency != Urgency.None);
    let answer = super.measure(request);
    for (let index: u32 = 0; request == FIONREAD && index < queue.count; index++) {
      if (queue.at<UnixPacket>(index).urgency == Urgency.Taken) answer--;
    }
    return answer;
  }

  /**
   * Does a blocking read leave the queue as it is, for the low-water mark? So does MSG_WAITALL with SO_PASSCRED, since
   * the credentials of what one attempt has read would not reach the next.
   */
  private waitsForMore(room: u32, flags: i32): bool {
    const queue = this.queue;
    const peer = this.peer;
    const passesCredentials = this.has(SO_PASSCRED);
    const wanted = flags & MSG_WAITALL ? (passesCredentials ? room : 0) : min(room, this.settings.lowWater);
    // A full queue gets no longer.
    if (queue.data.length >= wanted || flags & MSG_PEEK || !peer || queue.charge >= peer.settings.sendBuffer)
      return false;
    for (let index: u32 = 0; index < queue.count; index++) {
      const packet = queue.at<UnixPacket>(index);
      if (packet.rights || packet.urgency) return false;
      if (passesCredentials && !packet.credentials.equals(queue.at<UnixPacket>(0).credentials)) return false;
    }
    return this.mayWaitForMore(flags);
  }

  /** A read has come to a mark. Returns true if its byte is read in line. */
  private passMark(packet: UnixPacket, isPeek: bool): bool {
    if (packet.urgency == Urgency.Taken) return false;
    if (!isPeek) {
      this.hasUrgentByte = false;
      packet.urgency = Urgency.None;
    }
    return this.has(SO_OOBINLINE);
  }

  /** An earlier urgent byte that is still unread becomes ordinary data. */
  private markUrgent(index: u32): void {
    if (this.hasUrgentByte) this.queue.at<UnixPacket>(this.urgentIndex).urgency = Urgency.None;
    this.queue.at<UnixPacket>(index).urgency = Urgency.Pending;
    this.hasUrgentByte = true;
  }

  private get urgentIndex(): u32 {
    let index: u32 = 0;
    while (this.queue.at<UnixPacket>(index).urgency != Urgency.Pending) index++;
    return index;
  }

  private receiveUrgent(to: Transfer, isPeek: bool): i32 {
    if (!this.hasUrgentByte || this.has(SO_OOBINLINE)) return EINVAL;
    const index = this.urgentIndex;
    let offset: u32 = 0;
    for (let before: u32 = 0; before < index; before++) offset += this.queue.at<UnixPacket>(before).length;
    if (!isPeek) {
      this.queue.at<UnixPacket>(index).urgency = Urgency.Taken;
      this.hasUrgentByte = false;
    }
    envelope.resultFlags |= MSG_OOB;
    envelope.isFinal = true;
    return to.fillFrom(this.queue.data, offset, 1);
  }
}
