/* Signal sets. */
#include "../syscall.h"
#include "reserved.h"

LIBC int sigemptyset(sigset_t *set) {
  if (!set) return __wakefd_fail(EINVAL);
  set->__bits = 0;
  return 0;
}

LIBC int sigfillset(sigset_t *set) {
  if (!set) return __wakefd_fail(EINVAL);
  set->__bits = ~RESERVED_SIGNALS;
  return 0;
}

LIBC int sigaddset(sigset_t *set, int signal) {
  if (!set || !is_program_signal(signal)) return __wakefd_fail(EINVAL);
  set->__bits |= SIGNAL_BIT(signal);
  return 0;
}

LIBC int sigdelset(sigset_t *set, int signal) {
  if (!set || !is_program_signal(signal)) return __wakefd_fail(EINVAL);
  set->__bits &= ~SIGNAL_BIT(signal);
  return 0;
}

LIBC int sigismember(const sigset_t *set, int signal) {
  if (!set || !is_signal(signal)) return __wakefd_fail(EINVAL);
  return (set->__bits & SIGNAL_BIT(signal)) != 0;
}

LIBC int sigisemptyset(const sigset_t *set) {
  return set->__bits == 0;
}

LIBC int sigandset(sigset_t *result, const sigset_t *left, const sigset_t *right) {
  result->__bits = left->__bits & right->__bits;
  return 0;
}

LIBC int sigorset(sigset_t *result, const sigset_t *left, const sigset_t *right) {
  result->__bits = left->__bits | right->__bits;
  return 0;
}
