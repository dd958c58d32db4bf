/* Barriers. */
#include "sharing.h"
#include "wait.h"

struct __attribute__((may_alias)) barrier_attributes {
  bool shared;
};

struct __attribute__((may_alias)) barrier {
  unsigned needed;
  /* Threads that wait for the present round to end. */
  unsigned arrived;
  /* A futex that counts finished rounds. */
  int round;
  struct visitors waiters;
};
FITS(struct barrier, pthread_barrier_t);

DEFINE_ATTRIBUTE_BASICS(pthread_barrierattr, struct barrier_attributes)

LIBC int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attributes, unsigned count) {
  (void)attributes;
  if (count == 0 || count >= INT_MAX) return EINVAL;
  *(struct barrier *)barrier = (struct barrier){.needed = count};
  return 0;
}

LIBC int pthread_barrier_destroy(pthread_barrier_t *public) {
  struct barrier *barrier = (struct barrier *)public;
  if (barrier->arrived > 0) return EBUSY;
  __wakefd_await_departures(&barrier->waiters);
  return 0;
}

static void leave(void *barrier) {
  __wakefd_leave(&((struct barrier *)barrier)->waiters);
}

LIBC int pthread_barrier_wait(pthread_barrier_t *public) {
  struct barrier *barrier = (struct barrier *)public;
  int round = barrier->round;
  if (++barrier->arrived == barrier->needed) {
    barrier->arrived = 0;
    barrier->round = (unsigned)round + 1;
    if (barrier->needed > 1) __wakefd_futex_wake(&barrier->round, EVERYONE);
    return PTHREAD_BARRIER_SERIAL_THREAD;
  }
  struct __wakefd_cleanup cleanup;
  barrier->waiters.count++;
  __wakefd_guard(&cleanup, leave, barrier);
  while (barrier->round == round) __wakefd_futex_wait(&barrier->round, round, FOR_EVER, 0);
  __wakefd_cleanup_pop(&cleanup, true);
  return 0;
}
