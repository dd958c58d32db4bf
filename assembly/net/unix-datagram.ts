import {
  EAGAIN,
  ECONNREFUSED,
  ECONNRESET,
  EINVAL,
  EMSGSIZE,
  ENOMEM,
  ENOTCONN,
  EOPNOTSUPP,
  EPERM,
  EPIPE,
  Errno,
  OK,
} from "../abi/errno";
import { O_RDWR } from "../abi/file";
import { POLLERR, POLLPRI, POLLRDBAND, READABLE } from "../abi/poll";
import { AF_UNSPEC, FAMILY_BYTES, MSG_DONTWAIT, MSG_OOB, MSG_PEEK, SOCK_SEQPACKET } from "../abi/socket";
import { create } from "../base/heap";
import { share } from "../base/shared";
import { createFile } from "../fd/open-file";
import { Transfer } from "../guest/transfer";
import { cpu } from "../task/cpu";
import { address, SocketAddress } from "./address";
import { Network } from "./network";
import { Rights } from "./rights";
import { Shut, State } from "./socket";
import { lookup, ROOM, UnixPacket, UnixSocket } from "./unix";
import { normalize } from "./unix-name";
import { Sender } from "./unix-sender";

/** A queue takes one more than this from sockets other than its peer. Linux: net.unix.max_dgram_qlen. */
const QUEUE_LIMIT: u32 = 10;

/** SOCK_DGRAM, and SOCK_SEQPACKET, which connects like a stream and then sends as this does. */
export class UnixDatagram extends UnixSocket {
  /** Made by the first send. */
  private sender: Sender | null;

  static create(network: Network, type: i32): UnixDatagram | null {
    const socket = createFile<UnixDatagram>(O_RDWR);
    if (socket) socket.initUnix(network, type);
    return socket;
  }

  @inline private get isSequenced(): bool {
    return this.type == SOCK_SEQPACKET;
  }

  override createTwin(): UnixSocket | null {
    return UnixDatagram.create(this.network, this.type);
  }

  override connect(name: SocketAddress): Errno {
    if (this.isSequenced) return super.connect(name);
    if (name.length < FAMILY_BYTES) return EINVAL;
    if (name.family == AF_UNSPEC) return this.changePeer(null);
    const error = this.find(name);
    if (error) return error;
    const target = changetype<UnixDatagram>(lookup.socket);
    if (!target.admits(this)) return EPERM;
    return this.nameIfPassingCredentials() ? this.changePeer(target) : ENOMEM;
  }

  override checkBeforeControl(): Errno {
    if (!this.isSequenced) return OK;
    return this.error ? this.takeError() : this.state == State.Connected ? OK : ENOTCONN;
  }

  override send(from: Transfer, flags: i32): i32 {
    const length = from.remaining;
    const isAddressed = address.length != 0 && !this.isSequenced;
    const error = this.checkBeforeControl();
    if (error) return error;
    if (flags & MSG_OOB) return EOPNOTSUPP;
    if (isAddressed && !normalize(address)) return EINVAL;
    if (length > this.settings.sendBuffer - 32) return EMSGSIZE;
    if (this.error) return this.takeError();
    if (this.shut & Shut.Writing) return EPIPE;
    const result = this.deliver(from, isAddressed);
    // Not for EAGAIN, which would wake the caller that is about to wait.
    if (result < 0 && result != EAGAIN) this.offerRoom();
    return result;
  }

  override receive(to: Transfer, flags: i32): i32 {
    if (this.isSequenced && this.state != State.Connected) return ENOTCONN;
    if (flags & MSG_OOB) return EOPNOTSUPP;
    if (this.error) return this.takeError();
    if (this.queue.count == 0) {
      return this.shut & Shut.Reading && (this.isSequenced || !(flags & MSG_DONTWAIT)) ? 0 : EAGAIN;
    }
    const packet = this.queue.at<UnixPacket>(0);
    const sender = packet.sender!;
    const name = sender.socket ? changetype<UnixSocket>(sender.socket).name : sender.lastName;
    const result = this.queue.copyDatagram(to, flags);
    if (name) name.copyTo(address);
    this.unpack(packet, (flags & MSG_PEEK) != 0);
    if (!(flags & MSG_PEEK)) this.dequeue();
    return result;
  }

  override poll(): u32 {
    const events = super.poll();
    const peer = changetype<UnixDatagram | null>(this.peer);
    if (!peer || peer.peer == this) return events;
    if (!peer.isFullFor(this)) return events | ROOM;
    if (!cpu.isInspecting) this.stallOn(peer);
    return events & ~ROOM;
  }

  override close(): void {
    const sender = this.sender;
    if (sender) {
      sender.socket = null;
      sender.lastName = share(this.name);
      sender.release();
    }
    super.close();
  }

  private deliver(from: Transfer, isAddressed: bool): i32 {
    const length = from.remaining;
    const error = isAddressed ? this.find(address) : this.state == State.Connected ? OK : ENOTCONN;
    if (error) return error;
    const target = changetype<UnixDatagram | null>(isAddressed ? lookup.socket : this.peer);
    if (!target) {
      this.changePeer(null);
      return ECONNREFUSED;
    }
    if (!target.admits(this)) return EPERM;
    if (target.shut & Shut.Reading) return EPIPE;
    if (target.peer == this ? target.queue.charge >= this.settings.sendBuffer : target.isFullFor(this)) {
      return target.peer == this ? EAGAIN : this.stallOn(target);
    }
    if (!this.sender) this.sender = create<Sender>();
    const sender = this.sender;
    if (!sender || !(this.isSequenced || this.nameIfPassingCredentials())) return ENOMEM;
    sender.socket = this;
    const index = target.enqueue(from, length);
    if (index < 0) return index;
    target.queue.at<UnixPacket>(index).sender = share(sender);
    target.waiters.wake(READABLE | POLLPRI | POLLRDBAND);
    return length;
  }

  /** A connected socket hears only its peer. */
  private admits(sender: UnixDatagram): bool {
    return this.state != State.Connected || this.peer == sender;
  }

  /** For a sender that is not its peer. What it sends to itself is bounded by its buffer alone. */
  private isFullFor(sender: UnixDatagram): bool {
    return (this.queue.count > QUEUE_LIMIT && sender != this) || this.queue.charge >= sender.settings.sendBuffer;
  }

  /** What an earlier peer sent is dropped, and that peer is told. */
  private changePeer(peer: UnixSocket | null): Errno {
    const old = this.peer;
    const wasConnected = this.state == State.Connected;
    // A sender that is blocked here may now have another answer.
    if (wasConnected) this.waiters.wake(ROOM);
    if (wasConnected && (old != peer || !old) && this.queue.count) {
      this.flush();
      if (old && old != this && old.peer == this) {
        old.error = ECONNRESET;
        old.waiters.wake(POLLERR);
      }
    }
    this.setPeer(peer);
    Rights.releaseDiscarded();
    return OK;
  }
}
