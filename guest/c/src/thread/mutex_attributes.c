/* The attributes that a mutex is created with. */
#include "mutex.h"
#include "sharing.h"

DEFINE_ATTRIBUTE_BASICS(pthread_mutexattr, struct mutex_kind)

static struct mutex_kind *kind_of(const pthread_mutexattr_t *attributes) {
  return (struct mutex_kind *)attributes;
}

LIBC int pthread_mutexattr_gettype(const pthread_mutexattr_t *attributes, int *type) {
  *type = kind_of(attributes)->type;
  return 0;
}

LIBC int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type) {
  if (type < PTHREAD_MUTEX_NORMAL || type > PTHREAD_MUTEX_ADAPTIVE_NP) return EINVAL;
  kind_of(attributes)->type = type;
  return 0;
}

LIBC int pthread_mutexattr_getrobust(const pthread_mutexattr_t *attributes, int *robustness) {
  *robustness = kind_of(attributes)->robust;
  return 0;
}

LIBC int pthread_mutexattr_setrobust(pthread_mutexattr_t *attributes, int robustness) {
  if (robustness != PTHREAD_MUTEX_STALLED && robustness != PTHREAD_MUTEX_ROBUST) return EINVAL;
  kind_of(attributes)->robust = robustness;
  return 0;
}

LIBC int pthread_mutexattr_getprotocol(const pthread_mutexattr_t *attributes, int *protocol) {
  *protocol = kind_of(attributes)->protocol;
  return 0;
}

LIBC int pthread_mutexattr_setprotocol(pthread_mutexattr_t *attributes, int protocol) {
  if (protocol < PTHREAD_PRIO_NONE || protocol > PTHREAD_PRIO_PROTECT) return EINVAL;
  kind_of(attributes)->protocol = protocol;
  return 0;
}

LIBC int pthread_mutexattr_getprioceiling(const pthread_mutexattr_t *attributes, int *ceiling) {
  *ceiling = ceiling_of(kind_of(attributes));
  return 0;
}

LIBC int pthread_mutexattr_setprioceiling(pthread_mutexattr_t *attributes, int ceiling) {
  if (!is_valid_ceiling(ceiling)) return EINVAL;
  kind_of(attributes)->ceiling = ceiling;
  return 0;
}
