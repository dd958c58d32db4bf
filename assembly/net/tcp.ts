/** How TCP connections begin and are let go. Linux: net/ipv4/af_inet.c and net/ipv4/inet_connection_sock.c. */
import {
  EADDRINUSE,
  EADDRNOTAVAIL,
  EALREADY,
  ECONNABORTED,
  ECONNREFUSED,
  ECONNRESET,
  EINPROGRESS,
  EINVAL,
  EISCONN,
  ENOMEM,
  ENOTCONN,
  Errno,
  OK,
} from "../abi/errno";
import { O_RDWR } from "../abi/file";
import { AF_UNSPEC, FAMILY_BYTES, SO_LINGER, SOCK_STREAM } from "../abi/socket";
import { trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { createFile } from "../fd/open-file";
import { hasWaited } from "../task/block";
import { SocketAddress } from "./address";
import { destination } from "./inet";
import { INET_OPTIONS_BYTES } from "./inet-options";
import { Network } from "./network";
import { Settings, Shut, Socket, State } from "./socket";
import { TcpStream } from "./tcp-stream";

const BUFFER_BYTES: u32 = 131072;

/** What `connect` has told its caller, which lags behind the connection's own state. Linux: `socket->state`. */
const enum Told {
  Nothing,
  InProgress,
  Connected,
  /** Shut down after a connection ended of which its caller never heard. Only AF_UNSPEC revives it. */
  Abandoned,
}

/** A socket that has listened never connects, and one that has connected never listens. */
const enum Role {
  Undecided,
  Listener,
  Caller,
}

export class TcpSocket extends TcpStream {
  /** The host is told when its peer closes, as a FIN alone does not say, so that it can let go of what is outside. */
  isHosts: bool;
  /** For a listener of the host's: a connection is made only once `answer` is called on the accepted socket. */
  screensCalls: bool;
  private told: Told;
  private role: Role;
  private callersStorage: u64;

  static create(network: Network, family: i32): TcpSocket | null {
    const socket = createFile<TcpSocket>(O_RDWR, INET_OPTIONS_BYTES);
    if (!socket) return null;
    socket.initInet(network, family, SOCK_STREAM, BUFFER_BYTES, trailing<TcpSocket>(socket));
    socket.callers.init();
    return socket;
  }

  /** The `backlogLink` of every socket that is connecting and has found the backlog full. It holds no references. */
  @inline private get callers(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<TcpSocket>("callersStorage"));
  }

  override listen(backlog: u32): Errno {
    if (this.role == Role.Caller) return EINVAL;
    if (this.state != State.Listening) {
      const error = this.binding && this.isInConflict() ? EADDRINUSE : this.takePort(0, EADDRINUSE);
      if (error) return error;
      this.bindingLink.unlink();
      this.binding!.prepend(this.bindingLink);
    }
    this.role = Role.Listener;
    this.startListening(backlog);
    return OK;
  }

  override connect(name: SocketAddress): Errno {
    if (name.length < FAMILY_BYTES) return EINVAL;
    if (name.family == AF_UNSPEC) return this.disconnect();
    if (this.told == Told.Connected || this.state == State.Listening) return EISCONN;
    if (this.told == Told.Abandoned || this.role == Role.Listener) return EINVAL;
    // A call that has waited and finds it so was ended by another thread's `shutdown`.
    if (this.told == Told.Nothing && !hasWaited()) {
      const error = this.dial(name);
      // Even on the loopback, a non-blocking caller learns the outcome later.
      if (error || this.isNonBlocking || this.state == State.Connecting) return error ? error : EINPROGRESS;
    }
    if (this.state == State.Connecting) return EALREADY;
    if (this.state == State.Connected) {
      this.told = Told.Connected;
      return OK;
    }
    const error = this.takeError();
    this.disconnect();
    return error ? error : ECONNABORTED;
  }

  /** Completes the screened connection that this accepted socket is an end of, or fails it with `error`. */
  answer(error: Errno): void {
    const caller = changetype<TcpSocket | null>(this.peer);
    if (!caller || caller.state != State.Connecting) return;
    if (error) caller.fail(error);
    else caller.establish();
  }

  override shutdown(directions: Shut): Errno {
    const state = this.state;
    if (state == State.Connecting || (state == State.Listening && directions & Shut.Reading)) return this.disconnect();
    if (state != State.Listening) this.shut |= directions;
    if (this.told == Told.InProgress) this.told = state == State.Connected ? Told.Connected : Told.Abandoned;
    if (state == State.Connected && directions & Shut.Writing) this.finish();
    // After the peer, as on Linux.
    this.waiters.wakeAll();
    return state == State.Unconnected ? ENOTCONN : OK;
  }

  override backlogHasRoom(): void {
    while (!this.isBacklogFull && !this.callers.isEmpty) {
      this.admit(Socket.ofBacklogLink<TcpSocket>(this.callers.takeFirst()!));
    }
  }

  override close(): void {
    const isAbortive = this.inbox.arrived != 0 || (this.has(SO_LINGER) && this.settings.lingerSeconds == 0);
    this.answer(ECONNREFUSED);
    if (this.state != State.Connected || isAbortive) this.disconnect();
    else this.finish();
    const peer = changetype<TcpSocket | null>(this.peer);
    if (peer && peer.isHosts) peer.fail(OK);
    this.part();
    super.close();
  }

  private dial(name: SocketAddress): Errno {
    let error = this.route(name);
    if (!error) error = this.takePort(0, EADDRNOTAVAIL);
    if (error) return error;
    this.remote.copyFrom(destination);
    this.chooseSource(this.local, destination);
    this.role = Role.Caller;
    this.told = Told.InProgress;
    this.state = State.Connecting;
    this.error = OK;
    this.call();
    return OK;
  }

  /** Sends a SYN. */
  private call(): void {
    const listener = changetype<TcpSocket | null>(this.findReceiver(this.local, this.remote));
    if (!listener) this.fail(ECONNREFUSED);
    else if (listener.isBacklogFull) listener.callers.append(this.backlogLink);
    else listener.admit(this);
  }

  private admit(caller: TcpSocket): void {
    const accepted = TcpSocket.create(this.network, this.family);
    if (!accepted) {
      caller.fail(ENOMEM);
      return;
    }
    memory.copy(changetype<usize>(accepted.settings), changetype<usize>(this.settings), offsetof<Settings>());
    accepted.options.copyFrom(this.options);
    accepted.local.copyFrom(caller.remote);
    accepted.remote.copyFrom(caller.local);
    // This cannot fail: the listener holds the port.
    accepted.takePort(this.local.port, OK);
    accepted.state = State.Connected;
    accepted.role = Role.Caller;
    accepted.told = Told.Connected;
    accepted.isHosts = this.isHosts;
    accepted.peer = caller;
    caller.peer = accepted;
    if (!this.screensCalls) caller.establish();
    this.addConnection(accepted);
    // Linux keeps even a shutdown that failed before `listen`, and hands it on.
    accepted.shut = this.shut;
    if (this.shut & Shut.Writing) accepted.finish();
  }

  private establish(): void {
    this.state = State.Connected;
    this.waiters.wakeAll();
  }

  /** Resets or gives up whatever it has, and leaves it as good as new. */
  private disconnect(): Errno {
    const state = this.state;
    this.state = State.Unconnected;
    this.backlogLink.unlink();
    if (state == State.Listening) this.stopListening();
    else if (state != State.Unconnected) this.error = ECONNRESET;
    this.abort();
    this.inbox.dispose();
    this.forgetHost();
    if (state != State.Unconnected) this.releasePort();
    this.told = Told.Nothing;
    this.hasFinished = false;
    this.peerHasFinished = false;
    this.shut = 0;
    this.waiters.wakeAll();
    return OK;
  }

  private stopListening(): void {
    this.bindingLink.unlink();
    this.binding!.append(this.bindingLink);
    for (let waiting = this.takeConnection(); waiting; waiting = this.takeConnection()) {
      const connection = changetype<TcpSocket>(waiting);
      connection.answer(ECONNREFUSED);
      connection.abort();
      connection.release();
    }
    // Another listener may share the port.
    for (let link = this.callers.takeFirst(); link; link = this.callers.takeFirst()) {
      Socket.ofBacklogLink<TcpSocket>(link).call();
    }
  }
}
