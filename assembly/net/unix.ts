/** What the three types of AF_UNIX socket share: names, connections and a queue of packets. Linux: net/unix/af_unix.c. */
import {
  EADDRINUSE,
  EAGAIN,
  ECONNREFUSED,
  ECONNRESET,
  EINVAL,
  EISCONN,
  ENOMEM,
  ENOTTY,
  EOPNOTSUPP,
  EPROTOTYPE,
  Errno,
  OK,
} from "../abi/errno";
import { FIONREAD } from "../abi/file";
import { POLLHUP, POLLWRBAND, READABLE, WRITABLE } from "../abi/poll";
import { AF_UNIX, Credentials, FAMILY_BYTES, SIOCOUTQ, SO_PASSCRED, SOCK_DGRAM } from "../abi/socket";
import { Link, List } from "../base/list";
import { drop, share } from "../base/shared";
import { Transfer } from "../guest/transfer";
import { reserve_stack_ahead } from "../host";
import { mayBlock } from "../task/block";
import { current } from "../task/current";
import { address, SocketAddress } from "./address";
import { envelope } from "./envelope";
import { Network, Space } from "./network";
import { PACKET_BUFFER_BYTES, Packet, PacketQueue } from "./packet-queue";
import { Carrier, Rights } from "./rights";
import { Shut, Socket, State } from "./socket";
import { describeName, isAbstract, keyOf, normalize, setAutomatic, UnixName } from "./unix-name";
import { Sender } from "./unix-sender";

export const ROOM: u32 = WRITABLE | POLLWRBAND;

@unmanaged
export class UnixPacket extends Packet {
  rights: Rights | null;
  /** Of a datagram. A stream's packets all come from its peer. */
  sender: Sender | null;
  /** Belongs to the stream type. */
  urgency: i32;
  private credentialsStorage: u32;

  @inline get credentials(): Credentials {
    return changetype<Credentials>(changetype<usize>(this) + offsetof<UnixPacket>("credentialsStorage"));
  }
}

class Lookup {
  /** What `UnixSocket.find` last found. */
  socket: UnixSocket;
  automaticNames: u32;
}

export const lookup = changetype<Lookup>(memory.data(offsetof<Lookup>(), 8));

export abstract class UnixSocket extends Carrier {
  name: UnixName | null;
  /** Where it sends. No reference: a socket that closes tells its followers. */
  peer: UnixSocket | null;
  /** The name of a peer that has closed. */
  private formerPeerName: UnixName | null;
  /** It has turned a sender or a connection away since it last woke the stalled. */
  private hasTurnedAway: bool;
  private followersStorage: u64;
  private followerLinkStorage: u64;
  private stalledLinkStorage: u64;
  private peerCredentialsStorage: u64;
  private peerCredentialsStorageRest: u64;
  private queueStorage: u64;
  private queueStorage2: u64;
  private queueStorage3: u64;
  private queueStorage4: u64;
  private queueStorage5: u64;

  @inline get queue(): PacketQueue {
    return changetype<PacketQueue>(changetype<usize>(this) + offsetof<UnixSocket>("queueStorage"));
  }

  /** For SO_PEERCRED: who made the other end. A listener has its own here. */
  @inline get peerCredentials(): Credentials {
    return changetype<Credentials>(changetype<usize>(this) + offsetof<UnixSocket>("peerCredentialsStorage"));
  }

  /** The `followerLink` of every socket whose peer this is. */
  @inline private get followers(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<UnixSocket>("followersStorage"));
  }

  @inline private get followerLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<UnixSocket>("followerLinkStorage"));
  }

  @inline private get stalledLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<UnixSocket>("stalledLinkStorage"));
  }

  /** What it has sent that its peer has yet to read. */
  @inline protected get unreadCharge(): u32 {
    const peer = this.peer;
    return peer ? peer.queue.charge : 0;
  }

  /** A send works until the buffer is full, but it shows as writable only while three quarters are free. */
  @inline protected get hasAmpleRoom(): bool {
    return this.unreadCharge * 4 < this.settings.sendBuffer;
  }

  /** Makes an unconnected socket of the same type and network, or returns null. */
  abstract createTwin(): UnixSocket | null;

  initUnix(network: Network, type: i32): void {
    this.init(network, AF_UNIX, type, PACKET_BUFFER_BYTES);
    this.flights.init();
    this.followers.init();
    this.followerLink.init();
    this.stalledLink.init();
  }

  /** Connects two new sockets to each other. */
  pairWith(other: UnixSocket): void {
    this.setPeer(other);
    other.setPeer(this);
    this.recordCaller();
    other.recordCaller();
  }

  override bind(name: SocketAddress): Errno {
    if (name.length == FAMILY_BYTES && name.family == AF_UNIX) return this.name ? OK : this.bindAutomatically(name);
    if (!normalize(name) || this.name) return EINVAL;
    if (isAbstract(name) && this.find(name) == OK) return EADDRINUSE;
    reserve_stack_ahead();
    // The node is made last but for the binding, since nothing takes it back.
    const copy = UnixName.create(name);
    if (!copy) return ENOMEM;
    const key = keyOf(name, true);
    if (key < 0 || !this.joinBinding(Space.Unix, key)) {
      copy.release();
      return key < 0 ? key : ENOMEM;
    }
    copy.key = key;
    this.name = copy;
    return OK;
  }

  override listen(backlog: u32): Errno {
    if (this.type == SOCK_DGRAM) return EOPNOTSUPP;
    if (!this.name || this.state == State.Connected) return EINVAL;
    this.recordCaller();
    this.startListening(backlog);
    return OK;
  }

  override connect(name: SocketAddress): Errno {
    const error = this.find(name);
    if (error) return error;
    const listener = lookup.socket;
    if (listener.state != State.Listening || listener.shut & Shut.Reading) return ECONNREFUSED;
    if (listener.isBacklogFull) return mayBlock(this) ? this.stallOn(listener) : EAGAIN;
    if (this.state != State.Unconnected) return this.state == State.Connected ? EISCONN : EINVAL;
    const accepted = this.nameIfPassingCredentials() ? this.createTwin() : null;
    if (!accepted) return ENOMEM;
    this.pairWith(accepted);
    this.peerCredentials.copyFrom(listener.peerCredentials);
    accepted.name = share(listener.name);
    accepted.settings.switches = listener.settings.switches & (1 << SO_PASSCRED);
    listener.addConnection(accepted);
    return OK;
  }

  override shutdown(directions: Shut): Errno {
    this.shut |= directions;
    this.waiters.wakeAll();
    this.wakeStalled();
    const peer = this.peer;
    if (peer && this.type != SOCK_DGRAM) {
      if (directions & Shut.Reading) peer.shut |= Shut.Writing;
      if (directions & Shut.Writing) peer.shut |= Shut.Reading;
      peer.waiters.wakeAll();
    }
    return OK;
  }

  override describeSelf(name: SocketAddress): void {
    describeName(this.name, name);
  }

  override describePeer(name: SocketAddress): void {
    describeName(this.peerName, name);
  }

  override poll(): u32 {
    let events = this.pollEndings();
    if (this.queue.count || !this.backlog.isEmpty) events |= READABLE;
    if (this.state == State.Unconnected && this.type != SOCK_DGRAM) events |= POLLHUP;
    return this.state != State.Listening && this.hasAmpleRoom ? events | ROOM : events;
  }

  override measure(request: i32): i32 {
    if (request == SIOCOUTQ) return this.unreadCharge;
    if (request != FIONREAD) return ENOTTY;
    if (this.state == State.Listening) return EINVAL;
    return this.type == SOCK_DGRAM && this.queue.count ? this.queue.at<Packet>(0).length : this.queue.data.length;
  }

  override backlogHasRoom(): void {
    this.wakeStalled();
  }

  override settingsChanged(): void {
    this.offerRoom();
  }

  override discardRights(): void {
    const queue = this.queue;
    for (let index: u32 = 0; index < queue.count; index++) {
      const packet = queue.at<UnixPacket>(index);
      const rights = packet.rights;
      packet.rights = null;
      if (rights) rights.discard();
    }
  }

  override close(): void {
    this.disband(false);
    for (let waiting = this.takeConnection(); waiting; waiting = this.takeConnection()) {
      changetype<UnixSocket>(waiting).disband(true);
      waiting.release();
    }
    drop(this.name);
    super.close();
    Rights.releaseDiscarded();
  }

  protected get peerName(): UnixName | null {
    const peer = this.peer;
    return peer ? peer.name : this.formerPeerName;
  }

  /** Linux does this whenever it frees a packet that the socket made, even one that was never sent. */
  @inline protected offerRoom(): void {
    if (this.hasAmpleRoom) this.waiters.wake(ROOM);
  }

  protected setPeer(peer: UnixSocket | null): void {
    this.followerLink.unlink();
    drop(this.formerPeerName);
    this.formerPeerName = null;
    this.peer = peer;
    this.state = peer ? State.Connected : State.Unconnected;
    if (peer) peer.followers.append(this.followerLink);
  }

  /** Leaves the socket that a guest's address leads to in `lookup`. */
  protected find(name: SocketAddress): Errno {
    const key = normalize(name) ? keyOf(name, false) : EINVAL;
    if (key < 0) return key;
    const binding = this.network.find(Space.Unix, key);
    for (let link = binding ? binding.first : null; link; link = binding!.after(link!)) {
      const socket = Socket.ofBindingLink<UnixSocket>(link);
      if (!socket.name!.matches(name, key)) continue;
      lookup.socket = socket;
      if (socket.type == this.type) return OK;
      // Each type has abstract names of its own.
      if (!isAbstract(name)) return EPROTOTYPE;
    }
    return ECONNREFUSED;
  }

  /** SO_PASSCRED gives a nameless socket a name. Overwrites `address`; returns false if there is no memory. */
  protected nameIfPassingCredentials(): bool {
    return this.name != null || !this.has(SO_PASSCRED) || this.bindAutomatically(address) == OK;
  }

  /** Returns EAGAIN, and sees to it that this socket is woken when `full` has room. */
  protected stallOn(full: UnixSocket): Errno {
    full.hasTurnedAway = true;
    if (!this.stalledLink.isLinked) this.network.stalled.append(this.stalledLink);
    return EAGAIN;
  }

  /** Queues `length` bytes with what the envelope holds. Returns the packet's index or an errno. The caller wakes. */
  protected enqueue(from: Transfer, length: u32): i32 {
    const queue = this.queue;
    const isStream = this.isStream;
    const index = inline.always(queue.append(from, length, isStream));
    if (index < 0) return index;
    const packet = queue.at<UnixPacket>(index);
    const rights = changetype<Rights | null>(envelope.rights);
    const process = current.process;
    envelope.rights = null;
    packet.rights = rights;
    packet.sender = null;
    packet.urgency = 0;
    if (rights) rights.enterQueue(this);
    if (envelope.hasCredentials) packet.credentials.copyFrom(envelope.credentials);
    else packet.credentials.set(process.pid, process.uid.real, process.gid.real);
    return index;
  }

  /** Moves what came with a packet into the envelope, or copies it for a peek. */
  protected unpack(packet: UnixPacket, isPeek: bool): void {
    if (this.has(SO_PASSCRED)) {
      envelope.hasCredentials = true;
      envelope.credentials.copyFrom(packet.credentials);
    }
    const rights = packet.rights;
    if (!rights) return;
    envelope.rights = rights;
    if (isPeek) {
      rights.retain();
    } else {
      packet.rights = null;
      rights.leaveQueue();
    }
  }

  /** Removes the first packet, which has no rights, and tells whoever was waiting for the room. */
  protected dequeue(): void {
    const sender = this.queue.at<UnixPacket>(0).sender;
    const author = sender ? changetype<UnixSocket | null>(sender.socket) : this.peer;
    if (sender) sender.release();
    this.queue.removeFirst();
    if (author) author.offerRoom();
    this.wakeStalled();
  }

  /** Drops every packet. The caller releases the discarded rights. */
  protected flush(): void {
    this.discardRights();
    while (this.queue.count) this.dequeue();
    this.queue.dispose();
  }

  /** Stalled sockets share one list, since one socket may wait for several. Each tries again, and may stall again. */
  @inline private wakeStalled(): void {
    if (this.hasTurnedAway) this.wakeAllStalled();
  }

  private wakeAllStalled(): void {
    this.hasTurnedAway = false;
    for (let link = this.network.stalled.takeFirst(); link; link = this.network.stalled.takeFirst()) {
      changetype<UnixSocket>(changetype<usize>(link) - offsetof<UnixSocket>("stalledLinkStorage")).waiters.wake(ROOM);
    }
  }

  /** Cuts every tie to other sockets, and drops the queue. */
  private disband(isAborted: bool): void {
    this.stalledLink.unlink();
    this.setPeer(null);
    // One packet with nothing to read is no loss.
    const losesData = this.queue.count > 1 || (this.queue.count == 1 && this.measure(FIONREAD) > 0);
    for (let link = this.followers.takeFirst(); link; link = this.followers.takeFirst()) {
      const follower = changetype<UnixSocket>(changetype<usize>(link) - offsetof<UnixSocket>("followerLinkStorage"));
      follower.peer = null;
      follower.formerPeerName = share(this.name);
      if (this.type != SOCK_DGRAM) {
        follower.shut = Shut.Both;
        if (isAborted || losesData) follower.error = ECONNRESET;
        follower.waiters.wakeAll();
      }
    }
    this.wakeStalled();
    this.flush();
  }

  private recordCaller(): void {
    const process = current.process;
    this.peerCredentials.set(process.pid, process.uid.effective, process.gid.effective);
  }

  private bindAutomatically(name: SocketAddress): Errno {
    do setAutomatic(name, lookup.automaticNames++);
    while (this.find(name) == OK);
    return this.bind(name);
  }
}
