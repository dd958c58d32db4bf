/** Zero or a count on success; otherwise one of the constants below, which are Linux's numbers negated. */
export type Errno = i32;

export const OK: Errno = 0;
export const EPERM: Errno = -1;
export const ENOENT: Errno = -2;
export const ESRCH: Errno = -3;
export const EINTR: Errno = -4;
export const EIO: Errno = -5;
export const ENXIO: Errno = -6;
export const E2BIG: Errno = -7;
export const ENOEXEC: Errno = -8;
export const EBADF: Errno = -9;
export const ECHILD: Errno = -10;
export const EAGAIN: Errno = -11;
export const ENOMEM: Errno = -12;
export const EACCES: Errno = -13;
export const EFAULT: Errno = -14;
export const EBUSY: Errno = -16;
export const EEXIST: Errno = -17;
export const EXDEV: Errno = -18;
export const ENODEV: Errno = -19;
export const ENOTDIR: Errno = -20;
export const EISDIR: Errno = -21;
export const EINVAL: Errno = -22;
export const ENFILE: Errno = -23;
export const EMFILE: Errno = -24;
export const ENOTTY: Errno = -25;
export const EFBIG: Errno = -27;
export const ENOSPC: Errno = -28;
export const ESPIPE: Errno = -29;
export const EROFS: Errno = -30;
export const EPIPE: Errno = -32;
export const EDOM: Errno = -33;
export const ERANGE: Errno = -34;
export const ENAMETOOLONG: Errno = -36;
export const ENOSYS: Errno = -38;
export const ENOTEMPTY: Errno = -39;
export const ELOOP: Errno = -40;
export const EOVERFLOW: Errno = -75;
export const ERESTART: Errno = -85;
export const ENOTSOCK: Errno = -88;
export const EDESTADDRREQ: Errno = -89;
export const EMSGSIZE: Errno = -90;
export const EPROTOTYPE: Errno = -91;
export const ENOPROTOOPT: Errno = -92;
export const EPROTONOSUPPORT: Errno = -93;
export const ESOCKTNOSUPPORT: Errno = -94;
export const EOPNOTSUPP: Errno = -95;
export const EAFNOSUPPORT: Errno = -97;
export const EADDRINUSE: Errno = -98;
export const EADDRNOTAVAIL: Errno = -99;
export const ENETUNREACH: Errno = -101;
export const ECONNABORTED: Errno = -103;
export const ECONNRESET: Errno = -104;
export const ENOBUFS: Errno = -105;
export const EISCONN: Errno = -106;
export const ENOTCONN: Errno = -107;
export const ETOOMANYREFS: Errno = -109;
export const ETIMEDOUT: Errno = -110;
export const ECONNREFUSED: Errno = -111;
export const EALREADY: Errno = -114;
export const EINPROGRESS: Errno = -115;
export const ECANCELED: Errno = -125;

// The rest never reach a guest: the gate acts on them.

/** Interrupted. Starts again unless a handler without SA_RESTART runs. */
export const ERESTARTSYS: Errno = -512;
/** Interrupted. Starts again unless a handler runs. */
export const ERESTARTNOHAND: Errno = -514;
/** The thread gives up the processor in the middle of this call. */
export const PARKED: Errno = -600;
