import { EOPNOTSUPP, EPIPE, Errno, OK } from "../abi/errno";
import { S_IFSOCK, Stat } from "../abi/file";
import { POLLERR, POLLHUP, POLLOUT, POLLPRI, POLLRDBAND, POLLRDHUP, READABLE } from "../abi/poll";
import { SIGPIPE } from "../abi/signal";
import { MSG_DONTWAIT, MSG_NOSIGNAL, SOCK_STREAM, SOMAXCONN } from "../abi/socket";
import { NEVER, Nanoseconds } from "../abi/time";
import { Link, List } from "../base/list";
import { share } from "../base/shared";
import { FileKind, FileState } from "../fd/file-state";
import { OpenFile } from "../fd/open-file";
import { Pointer, user } from "../guest/memory";
import { Transfer } from "../guest/transfer";
import { signalCaller } from "../signal/send";
import { mayBlock } from "../task/block";
import { current } from "../task/current";
import { SocketAddress } from "./address";
import { envelope } from "./envelope";
import { Binding, Network, Space } from "./network";

/** The directions that have ended. `shutdown`'s argument plus one. */
export const enum Shut {
  Reading = 1,
  Writing = 2,
  Both = 3,
}

export const enum State {
  Unconnected,
  Listening,
  Connecting,
  Connected,
}

/** The SOL_SOCKET options, which an accepted TCP socket inherits. It fits five `u64` fields. */
@unmanaged
export class Settings {
  receiveTimeout: Nanoseconds;
  sendTimeout: Nanoseconds;
  /** Bit n is option n, for those that are on or off. */
  switches: u32;
  sendBuffer: u32;
  receiveBuffer: u32;
  lowWater: u32;
  lingerSeconds: i32;
  priority: i32;
}

/** Is part of the call in progress done? Then it returns that part, and leaves any error to the next call. */
export function isPartlyDone(): bool {
  return current.wait.progress != 0;
}

/**
 * What all sockets have. Linux: `struct sock`.
 *
 * As with any file, no operation blocks. One that returns EAGAIN (or, for `connect`, EINPROGRESS or EALREADY) is tried
 * again once this socket's own queue is woken, even if it waits for something that another socket has.
 */
export abstract class Socket extends OpenFile {
  network: Network;
  family: i32;
  type: i32;
  state: State;
  shut: Shut;
  /** Reported once, by the next call that looks. */
  error: Errno;
  /** Its port or name. */
  binding: Binding | null;
  /** The socket in whose backlog it is. */
  listener: Socket | null;
  private backlogLength: u32;
  private backlogLimit: u32;
  private backlogStorage: u64;
  private backlogLinkStorage: u64;
  private bindingLinkStorage: u64;
  private settingsStorage: u64;
  private settingsStorage2: u64;
  private settingsStorage3: u64;
  private settingsStorage4: u64;
  private settingsStorage5: u64;

  @inline static ofBindingLink<T>(link: Link): T {
    return changetype<T>(changetype<usize>(link) - offsetof<Socket>("bindingLinkStorage"));
  }

  @inline static ofBacklogLink<T>(link: Link): T {
    return changetype<T>(changetype<usize>(link) - offsetof<Socket>("backlogLinkStorage"));
  }

  @inline get bindingLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<Socket>("bindingLinkStorage"));
  }

  @inline get backlogLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<Socket>("backlogLinkStorage"));
  }

  /** The `backlogLink` of every connection that waits for `accept`. The list holds a reference to each. */
  @inline get backlog(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<Socket>("backlogStorage"));
  }

  @inline get settings(): Settings {
    return changetype<Settings>(changetype<usize>(this) + offsetof<Socket>("settingsStorage"));
  }

  /** As on Linux, a backlog holds one more than its limit. */
  get isBacklogFull(): bool {
    return this.backlogLength > this.backlogLimit;
  }

  @inline get isStream(): bool {
    return this.type == SOCK_STREAM;
  }

  @inline has(option: i32): bool {
    return (this.settings.switches & (1 << option)) != 0;
  }

  init(network: Network, family: i32, type: i32, bufferBytes: u32): void {
    this.network = share(network);
    this.family = family;
    this.type = type;
    this.backlog.init();
    this.backlogLink.init();
    const settings = this.settings;
    settings.receiveTimeout = NEVER;
    settings.sendTimeout = NEVER;
    settings.sendBuffer = bufferBytes;
    settings.receiveBuffer = bufferBytes;
    settings.lowWater = 1;
  }

  abstract bind(name: SocketAddress): Errno;
  abstract connect(name: SocketAddress): Errno;
  abstract shutdown(directions: Shut): Errno;
  abstract describeSelf(name: SocketAddress): void;
  /** The last peer that it had. */
  abstract describePeer(name: SocketAddress): void;
  /** Returns the bytes sent. The envelope is open. */
  abstract send(from: Transfer, flags: i32): i32;
  /** Returns the bytes received, and fills in the envelope. `flags` has MSG_DONTWAIT if the caller will not wait. */
  abstract receive(to: Transfer, flags: i32): i32;
  /** The answer to one of the requests FIONREAD, SIOCOUTQ and SIOCATMARK, or ENOTTY. */
  abstract measure(request: i32): i32;

  listen(_backlog: u32): Errno {
    return EOPNOTSUPP;
  }

  /** What fails a send before its control messages are looked at. */
  checkBeforeControl(): Errno {
    return OK;
  }

  /** A connection has left the backlog, or the backlog may be longer. */
  backlogHasRoom(): void {}

  /** An option has been set. */
  settingsChanged(): void {}

  /** Gives the caller the reference to the oldest connection in the backlog. */
  takeConnection(): Socket | null {
    const link = this.backlog.takeFirst();
    if (!link) return null;
    const connection = Socket.ofBacklogLink<Socket>(link);
    connection.listener = null;
    this.backlogLength--;
    return connection;
  }

  takeError(): Errno {
    const error = this.error;
    this.error = OK;
    return error;
  }

  /** `flags` for `receive`. */
  @inline withMode(flags: i32): i32 {
    return inline.always(mayBlock(this)) ? flags : flags | MSG_DONTWAIT;
  }

  override continuesShortWrites(): bool {
    return mayBlock(this);
  }

  override read(to: Transfer): i32 {
    if (to.remaining == 0) return 0;
    const result = this.receive(to, this.withMode(0));
    envelope.close();
    return result;
  }

  override write(from: Transfer): i32 {
    envelope.open();
    return this.send(from, 0);
  }

  override timeout(events: u32): Nanoseconds {
    return events & POLLOUT ? this.settings.sendTimeout : this.settings.receiveTimeout;
  }

  override describe(state: FileState): void {
    state.set(FileKind.Socket, this.family | (this.type << 8), this.state);
  }

  override stat(status: Stat): Errno {
    super.stat(status);
    status.inode = changetype<usize>(this) >> 4;
    status.mode = S_IFSOCK | 0o777;
    return OK;
  }

  override ioctl(request: i32, argument: Pointer): i32 {
    const answer = this.measure(request);
    return answer < 0 ? answer : user.write32(argument, answer);
  }

  override close(): void {
    this.leaveBinding();
    this.network.release();
  }

  protected startListening(backlog: u32): void {
    this.state = State.Listening;
    this.backlogLimit = min(backlog, SOMAXCONN);
    this.backlogHasRoom();
  }

  /** Takes over the reference to `connection`. */
  protected addConnection(connection: Socket): void {
    connection.listener = this;
    this.backlog.append(connection.backlogLink);
    this.backlogLength++;
    this.waiters.wake(READABLE | POLLPRI | POLLRDBAND);
  }

  /** Returns false if there is no memory. */
  protected joinBinding(space: Space, number: u32): bool {
    this.binding = this.network.join(space, number, this.bindingLink);
    return this.binding != null;
  }

  protected leaveBinding(): void {
    const binding = this.binding;
    if (binding) this.network.leave(binding, this.bindingLink);
    this.binding = null;
  }

  /** The poll bits for an error and for directions that have ended. */
  protected pollEndings(): u32 {
    let events = this.error ? POLLERR : 0;
    if (this.shut & Shut.Reading) events |= READABLE | POLLRDHUP;
    return this.shut == Shut.Both ? events | POLLHUP : events;
  }

  /** May a read leave what has arrived where it is, and wait for more? */
  protected mayWaitForMore(flags: i32): bool {
    if (flags & MSG_DONTWAIT || this.shut & Shut.Reading) return false;
    return !current.wait.hasTimedOut && !current.thread.isSignalled;
  }

  protected brokenPipe(flags: i32): Errno {
    if (!(flags & MSG_NOSIGNAL) && !isPartlyDone()) signalCaller(SIGPIPE);
    return EPIPE;
  }
}
