/* Waiting for signals. */
#include <signal.h>
#include <unistd.h>

#include "../syscall.h"

LIBC int pause(void) {
  return SYSCALL_CANCEL(pause);
}

LIBC int sigsuspend(const sigset_t *mask) {
  return SYSCALL_CANCEL(rt_sigsuspend, mask);
}

LIBC int sigtimedwait(const sigset_t *set, siginfo_t *info, const struct timespec *timeout) {
  int signal = SYSCALL_CANCEL(rt_sigtimedwait, set, info, timeout);
  /* POSIX has `raise` look like `kill`. */
  if (signal > 0 && info && info->si_code == SI_TKILL) info->si_code = SI_USER;
  return signal;
}

LIBC int sigwaitinfo(const sigset_t *set, siginfo_t *info) {
  return sigtimedwait(set, info, NULL);
}

LIBC int sigwait(const sigset_t *set, int *signal) {
  int result;
  do result = SYSCALL_RAW_CANCEL(rt_sigtimedwait, set, NULL, NULL);
  while (result == -EINTR);
  if (result < 0) return -result;
  *signal = result;
  return 0;
}
