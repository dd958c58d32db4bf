/** What TCP and UDP share: addresses, ports, and who hears what. Linux: net/ipv4/af_inet.c and net/ipv6/af_inet6.c. */
import { EADDRINUSE, EADDRNOTAVAIL, EAFNOSUPPORT, EINVAL, ENETUNREACH, ENOMEM, Errno, OK } from "../abi/errno";
import { AF_INET, AF_INET6, SO_REUSEADDR, SO_REUSEPORT, SOCKADDR_IN_BYTES } from "../abi/socket";
import { cpu } from "../task/cpu";
import { current } from "../task/current";
import { Endpoint, SocketAddress } from "./address";
import { InetOption, InetOptions } from "./inet-options";
import { Network, Space } from "./network";
import { Socket, State } from "./socket";

/** A `sockaddr_in6` may lack its scope. */
const SHORT_SOCKADDR_IN6_BYTES: u32 = 24;

/** Where the call in progress binds, connects or sends to. */
export const destination = changetype<Endpoint>(memory.data(offsetof<Endpoint>(), 8));

export abstract class InetSocket extends Socket {
  /** `bind` named its host, or its port, so it keeps that when it disconnects. */
  private keepsHost: bool;
  private keepsPort: bool;
  private localStorage: u64;
  private localStorage2: u64;
  private localStorage3: u64;
  private remoteStorage: u64;
  private remoteStorage2: u64;
  private remoteStorage3: u64;
  options: InetOptions;

  @inline get local(): Endpoint {
    return changetype<Endpoint>(changetype<usize>(this) + offsetof<InetSocket>("localStorage"));
  }

  @inline get remote(): Endpoint {
    return changetype<Endpoint>(changetype<usize>(this) + offsetof<InetSocket>("remoteStorage"));
  }

  get isV6Only(): bool {
    return this.options.get(InetOption.V6Only) != 0;
  }

  @inline private get space(): Space {
    return this.isStream ? Space.Tcp : Space.Udp;
  }

  /** `options` are the address of the socket's trailing bytes. */
  initInet(network: Network, family: i32, type: i32, bufferBytes: u32, options: usize): void {
    this.init(network, family, type, bufferBytes);
    this.options = changetype<InetOptions>(options);
    this.options.init();
    this.local.setWildcard(family == AF_INET);
  }

  override bind(name: SocketAddress): Errno {
    const error = this.decode(name, this.family);
    if (error) return error;
    // The host stands in for the outside, so it may take any address.
    if (!destination.isWildcard && !destination.isLoopback && !current.isHost) return EADDRNOTAVAIL;
    if (this.binding || this.state != State.Unconnected || (this.isV6Only && destination.isV4)) return EINVAL;
    this.local.copyFrom(destination);
    this.keepsHost = !destination.isWildcard;
    this.keepsPort = destination.port != 0;
    const result = this.keepsPort && this.isInConflict() ? EADDRINUSE : this.takePort(destination.port, EADDRINUSE);
    if (result) {
      this.keepsHost = false;
      this.keepsPort = false;
      this.forgetChoices();
      this.local.port = 0;
    }
    return result;
  }

  override describeSelf(name: SocketAddress): void {
    this.local.encode(name, this.family);
  }

  override describePeer(name: SocketAddress): void {
    this.remote.encode(name, this.family);
  }

  /** Binds to `port`, or to a free one if that is 0; `exhausted` is the error when there is none. */
  protected takePort(port: u32, exhausted: Errno): Errno {
    if (this.binding) return OK;
    const chosen = port ? port : this.network.freePort(this.space);
    if (!chosen) return exhausted;
    if (!this.joinBinding(this.space, chosen)) return ENOMEM;
    this.local.port = chosen;
    return OK;
  }

  /** Gives up the port, unless `bind` named it. */
  protected releasePort(): void {
    if (!this.keepsPort) this.leaveBinding();
  }

  /** Gives up the host, unless `bind` named it. */
  protected forgetHost(): void {
    if (!this.keepsHost) this.local.setWildcard(this.family == AF_INET);
  }

  protected forgetChoices(): void {
    this.forgetHost();
    this.releasePort();
  }

  /** Does another socket have its address in a way that cannot be shared? */
  protected isInConflict(): bool {
    const binding = this.network.find(this.space, this.local.port);
    for (let link = binding ? binding.first : null; link; link = binding!.after(link!)) {
      const other = Socket.ofBindingLink<InetSocket>(link);
      cpu.spend(1);
      if (other == this || !(other.covers(this.local) || this.covers(other.local))) continue;
      if (this.has(SO_REUSEPORT) && other.has(SO_REUSEPORT)) continue;
      if (!this.has(SO_REUSEADDR) || !other.has(SO_REUSEADDR) || other.state == State.Listening) return true;
    }
    return false;
  }

  /** Makes a guest's address the `destination`, if there is a way there. */
  protected route(name: SocketAddress): Errno {
    // An IPv6 datagram socket also takes a `sockaddr_in`.
    const error = this.decode(name, !this.isStream && name.family == AF_INET ? AF_INET : this.family);
    if (error) return error;
    const local = this.local;
    if (destination.isWildcard) destination.setLoopback(destination.isV4 || local.isV4);
    const isV4 = destination.isV4;
    if (isV4 ? this.isV6Only || (this.keepsHost && !local.isV4) : local.isV4 && this.keepsHost) return ENETUNREACH;
    // Only a socket of the host's can be outside the loopback.
    return destination.isLoopback || this.findReceiver(local, destination) ? OK : ENETUNREACH;
  }

  /** Where something that it sends to `target` comes from. */
  protected chooseSource(source: Endpoint, target: Endpoint): void {
    source.copyFrom(this.local);
    if (!this.keepsHost) source.setLoopback(target.isV4);
  }

  /** The listener or the UDP socket that hears what `source` sends to `target`. */
  protected findReceiver(source: Endpoint, target: Endpoint): InetSocket | null {
    const binding = this.network.find(this.space, target.port);
    let best: InetSocket | null = null;
    let bestScore = 0;
    let equals: u32 = 0;
    for (let link = binding ? binding.first : null; link; link = binding!.after(link!)) {
      const socket = Socket.ofBindingLink<InetSocket>(link);
      // Listeners come first, so this never walks a server's connections.
      if (this.isStream && socket.state != State.Listening) break;
      const score = socket.scoreFor(source, target);
      if (score == 0 || score < bestScore) continue;
      equals = score == bestScore ? equals + 1 : 1;
      bestScore = score;
      // SO_REUSEPORT shares sources out evenly, and each always to the same socket. Otherwise the newest wins.
      if (!socket.has(SO_REUSEPORT) || mix(source.port + (equals << 16)) % equals == 0) best = socket;
    }
    return best;
  }

  /** 0 if it does not hear this traffic; higher the more exactly it asked for it. */
  private scoreFor(source: Endpoint, target: Endpoint): i32 {
    const isWildcard = this.local.isWildcard;
    const isConnected = this.state == State.Connected;
    if (!this.covers(target) || (isWildcard && !target.isLoopback)) return 0;
    if (isConnected && !this.remote.equals(source)) return 0;
    return 1 + i32(this.family == AF_INET) + (isWildcard ? 0 : 2) + (isConnected ? 4 : 0);
  }

  /** Is the host of `endpoint` among those that it is bound to? */
  private covers(endpoint: Endpoint): bool {
    const local = this.local;
    if (!local.isWildcard) return local.hasHostOf(endpoint);
    return endpoint.isV4 ? !this.isV6Only : !local.isV4;
  }

  private decode(name: SocketAddress, family: i32): Errno {
    if (name.length < (family == AF_INET6 ? SHORT_SOCKADDR_IN6_BYTES : SOCKADDR_IN_BYTES)) return EINVAL;
    if (name.family != family) return EAFNOSUPPORT;
    destination.decode(name, family);
    return OK;
  }
}

function mix(value: u32): u32 {
  const scrambled = value * 0x9e3779b1;
  return ((scrambled ^ (scrambled >> 15)) * 0x85ebca6b) >> 16;
}
