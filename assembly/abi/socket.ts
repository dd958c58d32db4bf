export const AF_UNSPEC = 0;
export const AF_UNIX = 1;
export const AF_INET = 2;
export const AF_INET6 = 10;
export const AF_MAX = 46;

export const SOCK_STREAM = 1;
export const SOCK_DGRAM = 2;
export const SOCK_RAW = 3;
export const SOCK_SEQPACKET = 5;
export const SOCK_MAX = 11;
export const SOCK_TYPE_MASK = 0xf;

export const SOMAXCONN: u32 = 4096;
export const SHUT_RDWR = 2;

export const IPPROTO_IP = 0;
export const SOL_SOCKET = 1;
export const IPPROTO_TCP = 6;
export const IPPROTO_UDP = 17;
export const IPPROTO_IPV6 = 41;
export const IPPROTO_MAX = 263;

export const SO_DEBUG = 1;
export const SO_REUSEADDR = 2;
export const SO_TYPE = 3;
export const SO_ERROR = 4;
export const SO_DONTROUTE = 5;
export const SO_BROADCAST = 6;
export const SO_SNDBUF = 7;
export const SO_RCVBUF = 8;
export const SO_KEEPALIVE = 9;
export const SO_OOBINLINE = 10;
export const SO_PRIORITY = 12;
export const SO_LINGER = 13;
export const SO_REUSEPORT = 15;
export const SO_PASSCRED = 16;
export const SO_PEERCRED = 17;
export const SO_RCVLOWAT = 18;
export const SO_SNDLOWAT = 19;
export const SO_RCVTIMEO = 20;
export const SO_SNDTIMEO = 21;
export const SO_ACCEPTCONN = 30;
export const SO_PROTOCOL = 38;
export const SO_DOMAIN = 39;

export const IP_TOS = 1;
export const IP_TTL = 2;
export const IPV6_UNICAST_HOPS = 16;
export const IPV6_V6ONLY = 26;
export const IPV6_TCLASS = 67;

export const TCP_NODELAY = 1;
export const TCP_MAXSEG = 2;
export const TCP_CORK = 3;
export const TCP_KEEPIDLE = 4;
export const TCP_KEEPINTVL = 5;
export const TCP_KEEPCNT = 6;
export const TCP_DEFER_ACCEPT = 9;
export const TCP_QUICKACK = 12;
export const TCP_USER_TIMEOUT = 18;
export const TCP_FASTOPEN = 23;

export const MSG_OOB = 0x1;
export const MSG_PEEK = 0x2;
export const MSG_CTRUNC = 0x8;
export const MSG_TRUNC = 0x20;
export const MSG_DONTWAIT = 0x40;
export const MSG_WAITALL = 0x100;
export const MSG_ERRQUEUE = 0x2000;
export const MSG_NOSIGNAL = 0x4000;
export const MSG_MORE = 0x8000;
export const MSG_WAITFORONE = 0x10000;
export const MSG_CMSG_CLOEXEC = 0x40000000;

export const SCM_RIGHTS = 1;
export const SCM_CREDENTIALS = 2;
export const SCM_MAX_FD: u32 = 253;

export const SIOCOUTQ = 0x5411;
export const SIOCATMARK = 0x8905;

export const SOCKADDR_MAX_BYTES: u32 = 128;
export const SOCKADDR_IN_BYTES: u32 = 16;
export const SOCKADDR_IN6_BYTES: u32 = 28;
export const SOCKADDR_UN_BYTES: u32 = 110;
/** All that an unnamed AF_UNIX address has, and so the offset of `sun_path`. */
export const FAMILY_BYTES: u32 = 2;

/** `struct msghdr`, with the `msg_len` that follows it in a `struct mmsghdr`. */
@unmanaged
export class MessageHeader {
  name: u32;
  nameLength: u32;
  iov: u32;
  iovCount: u32;
  control: u32;
  controlLength: u32;
  flags: i32;
  moved: u32;
}

/** `struct cmsghdr`. */
@unmanaged
export class ControlHeader {
  length: u32;
  level: i32;
  type: i32;
}

/** `struct ucred`. */
@unmanaged
export class Credentials {
  pid: i32;
  uid: u32;
  gid: u32;

  @inline set(pid: i32, uid: u32, gid: u32): void {
    this.pid = pid;
    this.uid = uid;
    this.gid = gid;
  }

  @inline copyFrom(other: Credentials): void {
    this.set(other.pid, other.uid, other.gid);
  }

  equals(other: Credentials): bool {
    return this.pid == other.pid && this.uid == other.uid && this.gid == other.gid;
  }
}
