/** UDP. A send puts the datagram straight into its receiver's queue, or drops it. Linux: net/ipv4/udp.c. */
import {
  EAGAIN,
  ECONNREFUSED,
  EDESTADDRREQ,
  EFAULT,
  EINVAL,
  EMSGSIZE,
  ENOTCONN,
  ENOTTY,
  EOPNOTSUPP,
  EPIPE,
  Errno,
  OK,
} from "../abi/errno";
import { FIONREAD, O_RDWR } from "../abi/file";
import { POLLERR, POLLPRI, POLLRDBAND, POLLWRBAND, READABLE, WRITABLE } from "../abi/poll";
import {
  AF_UNSPEC,
  FAMILY_BYTES,
  MSG_DONTWAIT,
  MSG_MORE,
  MSG_OOB,
  MSG_PEEK,
  SIOCOUTQ,
  SOCK_DGRAM,
} from "../abi/socket";
import { trailing } from "../base/heap";
import { Ring } from "../base/ring";
import { createFile } from "../fd/open-file";
import { Transfer } from "../guest/transfer";
import { address, Endpoint, SocketAddress } from "./address";
import { destination, InetSocket } from "./inet";
import { INET_OPTIONS_BYTES } from "./inet-options";
import { Network } from "./network";
import { PACKET_BUFFER_BYTES, Packet, PacketQueue } from "./packet-queue";
import { Shut, State } from "./socket";

const MAX_V4_PAYLOAD: u32 = 65507;
const MAX_V6_PAYLOAD: u32 = 65527;

const source = changetype<Endpoint>(memory.data(offsetof<Endpoint>(), 8));
const draftTransfer = changetype<Transfer>(memory.data(offsetof<Transfer>(), 8));

@unmanaged
class Datagram extends Packet {
  private sourceStorage: u64;

  @inline get source(): Endpoint {
    return changetype<Endpoint>(changetype<usize>(this) + offsetof<Datagram>("sourceStorage"));
  }
}

export class UdpSocket extends InetSocket {
  /** Sends with MSG_MORE have begun a datagram, in `draft`. */
  private hasDraft: bool;
  private draftStorage: u64;
  private draftStorageRest: u64;
  private targetStorage: u64;
  private targetStorage2: u64;
  private targetStorage3: u64;
  private queueStorage: u64;
  private queueStorage2: u64;
  private queueStorage3: u64;
  private queueStorage4: u64;
  private queueStorage5: u64;

  static create(network: Network, family: i32): UdpSocket | null {
    const socket = createFile<UdpSocket>(O_RDWR, INET_OPTIONS_BYTES);
    if (socket) socket.initInet(network, family, SOCK_DGRAM, PACKET_BUFFER_BYTES, trailing<UdpSocket>(socket));
    return socket;
  }

  @inline private get queue(): PacketQueue {
    return changetype<PacketQueue>(changetype<usize>(this) + offsetof<UdpSocket>("queueStorage"));
  }

  @inline private get draft(): Ring {
    return changetype<Ring>(changetype<usize>(this) + offsetof<UdpSocket>("draftStorage"));
  }

  /** Of the datagram being sent. */
  @inline private get target(): Endpoint {
    return changetype<Endpoint>(changetype<usize>(this) + offsetof<UdpSocket>("targetStorage"));
  }

  override connect(name: SocketAddress): Errno {
    if (name.length < FAMILY_BYTES) return EINVAL;
    if (name.family == AF_UNSPEC) {
      this.state = State.Unconnected;
      this.forgetChoices();
      if (!this.binding) this.local.port = 0;
      return OK;
    }
    let error = this.takePort(0, EAGAIN);
    if (!error) error = this.route(name);
    if (error) return error;
    this.remote.copyFrom(destination);
    this.chooseSource(this.local, destination);
    this.state = State.Connected;
    return OK;
  }

  /** It takes effect even where it fails. */
  override shutdown(directions: Shut): Errno {
    this.shut |= directions;
    this.waiters.wakeAll();
    return this.state == State.Connected ? OK : ENOTCONN;
  }

  override send(from: Transfer, flags: i32): i32 {
    const length = from.remaining;
    let error = this.takePort(0, EAGAIN);
    if (!error && flags & MSG_OOB) error = EOPNOTSUPP;
    if (!error && !this.hasDraft) error = this.chooseTarget();
    if (error) return error;

    const draft = this.draft;
    if (length > (this.target.isV4 ? MAX_V4_PAYLOAD : MAX_V6_PAYLOAD) - draft.length) error = EMSGSIZE;
    else if (this.error) error = this.takeError();
    else if (this.shut & Shut.Writing) error = EPIPE;
    else if (!from.canTake(length)) error = EFAULT;
    else if (!this.hasDraft && !(flags & MSG_MORE)) this.transmit(from);
    else if (length) error = min(from.appendTo(draft, length), OK);

    if (!error && flags & MSG_MORE) this.hasDraft = true;
    else if (this.hasDraft) this.endDraft(error == OK);
    return error ? error : length;
  }

  override receive(to: Transfer, flags: i32): i32 {
    if (this.error) return this.takeError();
    const queue = this.queue;
    if (queue.count == 0) return this.shut & Shut.Reading && !(flags & MSG_DONTWAIT) ? 0 : EAGAIN;
    const result = queue.copyDatagram(to, flags);
    queue.at<Datagram>(0).source.encode(address, this.family);
    if (!(flags & MSG_PEEK)) queue.removeFirst();
    return result;
  }

  override poll(): u32 {
    return this.pollEndings() | WRITABLE | POLLWRBAND | (this.queue.count ? READABLE : 0);
  }

  override measure(request: i32): i32 {
    if (request == FIONREAD) return this.queue.count ? this.queue.at<Packet>(0).length : 0;
    return request == SIOCOUTQ ? this.draft.length : ENOTTY;
  }

  override close(): void {
    this.queue.dispose();
    this.draft.dispose();
    super.close();
  }

  private chooseTarget(): Errno {
    if (address.length == 0) {
      this.target.copyFrom(this.remote);
      return this.state == State.Connected ? OK : EDESTADDRREQ;
    }
    const error = this.route(address);
    if (error) return error;
    this.target.copyFrom(destination);
    return destination.port ? OK : EINVAL;
  }

  private endDraft(isComplete: bool): void {
    if (isComplete) {
      // Nothing has been taken from the ring, so it lies in one piece.
      draftTransfer.ofKernelBytes(this.draft.addressAt(0), this.draft.length);
      this.transmit(draftTransfer);
    }
    this.hasDraft = false;
    this.draft.dispose();
  }

  /** A datagram that finds no room, or no memory, is lost. */
  private transmit(from: Transfer): void {
    // The datagram leaves the send buffer, which is an edge for writers.
    this.waiters.wake(WRITABLE | POLLWRBAND);
    this.chooseSource(source, this.target);
    const receiver = changetype<UdpSocket | null>(this.findReceiver(source, this.target));
    if (receiver) {
      const queue = receiver.queue;
      const index = queue.charge <= receiver.settings.receiveBuffer ? queue.append(from, from.remaining, false) : -1;
      if (index >= 0) {
        queue.at<Datagram>(index).source.copyFrom(source);
        receiver.waiters.wake(READABLE | POLLPRI | POLLRDBAND);
      }
    } else if (this.state == State.Connected && this.target.equals(this.remote)) {
      this.error = ECONNREFUSED;
      this.waiters.wake(POLLERR);
    }
    from.skip(from.remaining);
  }
}
