/* errno is thread-local and has Linux's numbers. Prebuilt code knows only a global with WASI's, which the kernel
 * keeps per thread; whatever is left there is newer, and is folded in on the next use of errno. */
#include "legacy.h"
#include "syscall.h"

/* Indexed by WASI's number. */
static const unsigned char linux_numbers[] = {
    0, E2BIG, EACCES, EADDRINUSE, EADDRNOTAVAIL, EAFNOSUPPORT, EAGAIN, EALREADY, EBADF, EBADMSG, EBUSY, ECANCELED,
    ECHILD, ECONNABORTED, ECONNREFUSED, ECONNRESET, EDEADLK, EDESTADDRREQ, EDOM, EDQUOT, EEXIST, EFAULT, EFBIG,
    EHOSTUNREACH, EIDRM, EILSEQ, EINPROGRESS, EINTR, EINVAL, EIO, EISCONN, EISDIR, ELOOP, EMFILE, EMLINK, EMSGSIZE,
    EMULTIHOP, ENAMETOOLONG, ENETDOWN, ENETRESET, ENETUNREACH, ENFILE, ENOBUFS, ENODEV, ENOENT, ENOEXEC, ENOLCK,
    ENOLINK, ENOMEM, ENOMSG, ENOPROTOOPT, ENOSPC, ENOSYS, ENOTCONN, ENOTDIR, ENOTEMPTY, ENOTRECOVERABLE, ENOTSOCK,
    ENOTSUP, ENOTTY, ENXIO, EOVERFLOW, EOWNERDEAD, EPERM, EPIPE, EPROTO, EPROTONOSUPPORT, EPROTOTYPE, ERANGE, EROFS,
    ESPIPE, ESRCH, ESTALE, ETIMEDOUT, ETXTBSY, EXDEV,
};

static _Thread_local int thread_errno;

int *__errno_location(void) {
  unsigned legacy = __wakefd_legacy_errno;
  if (legacy != 0) {
    thread_errno = legacy < sizeof linux_numbers ? linux_numbers[legacy] : EPERM;
    __wakefd_legacy_errno = 0;
  }
  return &thread_errno;
}

/* The caller of a failed wrapper may be prebuilt, so both words are set. */
int __wakefd_fail(int error) {
  static unsigned char legacy_numbers[EHWPOISON + 1];
  if (UNLIKELY(legacy_numbers[EPERM] == 0)) {
    for (unsigned legacy = 0; legacy < sizeof linux_numbers; legacy++) legacy_numbers[linux_numbers[legacy]] = legacy;
  }
  thread_errno = error;
  __wakefd_legacy_errno = (unsigned)error < sizeof legacy_numbers ? legacy_numbers[error] : 0;
  return -1;
}
