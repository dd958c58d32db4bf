/* The attributes of posix_spawn. */
#include <spawn.h>

#include "../syscall.h"

#define KNOWN_FLAGS (2 * POSIX_SPAWN_SETSID - 1)

LIBC int posix_spawnattr_init(posix_spawnattr_t *attributes) {
  *attributes = (posix_spawnattr_t){0};
  return 0;
}

LIBC int posix_spawnattr_destroy(posix_spawnattr_t *attributes) {
  (void)attributes;
  return 0;
}

LIBC int posix_spawnattr_getflags(const posix_spawnattr_t *attributes, short *flags) {
  *flags = attributes->__flags;
  return 0;
}

LIBC int posix_spawnattr_setflags(posix_spawnattr_t *attributes, short flags) {
  if (flags & ~KNOWN_FLAGS) return EINVAL;
  attributes->__flags = flags;
  return 0;
}

LIBC int posix_spawnattr_getpgroup(const posix_spawnattr_t *attributes, pid_t *group) {
  *group = attributes->__group;
  return 0;
}

LIBC int posix_spawnattr_setpgroup(posix_spawnattr_t *attributes, pid_t group) {
  attributes->__group = group;
  return 0;
}

LIBC int posix_spawnattr_getsigdefault(const posix_spawnattr_t *attributes, sigset_t *signals) {
  *signals = attributes->__defaults;
  return 0;
}

LIBC int posix_spawnattr_setsigdefault(posix_spawnattr_t *attributes, const sigset_t *signals) {
  attributes->__defaults = *signals;
  return 0;
}

LIBC int posix_spawnattr_getsigmask(const posix_spawnattr_t *attributes, sigset_t *mask) {
  *mask = attributes->__mask;
  return 0;
}

LIBC int posix_spawnattr_setsigmask(posix_spawnattr_t *attributes, const sigset_t *mask) {
  attributes->__mask = *mask;
  return 0;
}

LIBC int posix_spawnattr_getschedpolicy(const posix_spawnattr_t *attributes, int *policy) {
  *policy = attributes->__policy;
  return 0;
}

LIBC int posix_spawnattr_setschedpolicy(posix_spawnattr_t *attributes, int policy) {
  if (policy != SCHED_OTHER && policy != SCHED_FIFO && policy != SCHED_RR) return EINVAL;
  attributes->__policy = policy;
  return 0;
}

LIBC int posix_spawnattr_getschedparam(const posix_spawnattr_t *attributes, struct sched_param *parameters) {
  parameters->sched_priority = attributes->__priority;
  return 0;
}

LIBC int posix_spawnattr_setschedparam(posix_spawnattr_t *attributes, const struct sched_param *parameters) {
  attributes->__priority = parameters->sched_priority;
  return 0;
}
