import { WakefdError } from "../errors.js";

/** Linux's numbers for the errors that the host meets. A call returns them negated. */
export const errno = {
  EPERM: 1,
  ENOENT: 2,
  ESRCH: 3,
  EINTR: 4,
  EIO: 5,
  E2BIG: 7,
  ENOEXEC: 8,
  EBADF: 9,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  EEXIST: 17,
  ENOTDIR: 20,
  EINVAL: 22,
  EMFILE: 24,
  ENOSPC: 28,
  EPIPE: 32,
  ENAMETOOLONG: 36,
  ENOSYS: 38,
  ELOOP: 40,
  ENOTSOCK: 88,
  EMSGSIZE: 90,
  EOPNOTSUPP: 95,
  EADDRINUSE: 98,
  EADDRNOTAVAIL: 99,
  ENETUNREACH: 101,
  ECONNRESET: 104,
  ENOTCONN: 107,
  ETIMEDOUT: 110,
  ECONNREFUSED: 111,
  EINPROGRESS: 115,
  ECANCELED: 125,
} as const;

export type ErrnoName = keyof typeof errno;

/** The error for a call's negative result. */
export function errorOf(result: number, doing: string): WakefdError {
  const name = Object.keys(errno).find((key) => errno[key as ErrnoName] === -result) ?? `E${-result}`;
  return new WakefdError(name, `${doing}: ${name}`);
}

/** Passes a call's result through, unless it is an error. */
export function checked(result: number, doing: string): number {
  if (result < 0) throw errorOf(result, doing);
  return result;
}
