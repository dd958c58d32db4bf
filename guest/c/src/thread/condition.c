/* Condition variables. */
#include "sharing.h"
#include "wait.h"

/* What prebuilt code knows as ETIMEDOUT. */
#define LEGACY_ETIMEDOUT 73

struct __attribute__((may_alias)) condition_attributes {
  unsigned char clock;
  bool shared;
};

struct __attribute__((may_alias)) condition {
  clockid_t clock;
  /* A futex that moves on with each signal. A waiter reads it before it gives up the mutex, so it misses none. */
  int turn;
  /* At least the number of waiters that no signal has reached. A signal makes no call while it is 0. */
  int unsignalled;
  struct visitors waiters;
};
FITS(struct condition, pthread_cond_t);

struct waiter {
  struct condition *condition;
  pthread_mutex_t *mutex;
};

DEFINE_ATTRIBUTE_BASICS(pthread_condattr, struct condition_attributes)

LIBC int pthread_condattr_getclock(const pthread_condattr_t *attributes, clockid_t *clock) {
  *clock = ((const struct condition_attributes *)attributes)->clock;
  return 0;
}

LIBC int pthread_condattr_setclock(pthread_condattr_t *attributes, clockid_t clock) {
  if (!can_wait_on(clock)) return EINVAL;
  ((struct condition_attributes *)attributes)->clock = clock;
  return 0;
}

static struct condition *condition_of(pthread_cond_t *condition) {
  return (struct condition *)condition;
}

LIBC int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes) {
  *condition_of(condition) = (struct condition){.clock = CLOCK_REALTIME};
  return attributes ? pthread_condattr_getclock(attributes, &condition_of(condition)->clock) : 0;
}

static int wake(struct condition *condition, int count) {
  if (condition->unsignalled == 0) return 0;
  condition->unsignalled = count == EVERYONE ? 0 : condition->unsignalled - 1;
  condition->turn = (unsigned)condition->turn + 1;
  __wakefd_futex_wake(&condition->turn, count);
  return 0;
}

LIBC int pthread_cond_signal(pthread_cond_t *condition) {
  return wake(condition_of(condition), 1);
}

LIBC int pthread_cond_broadcast(pthread_cond_t *condition) {
  return wake(condition_of(condition), EVERYONE);
}

LIBC int pthread_cond_destroy(pthread_cond_t *condition) {
  if (condition_of(condition)->unsignalled > 0) return EBUSY;
  __wakefd_await_departures(&condition_of(condition)->waiters);
  return 0;
}

/* A waiter cannot tell whether a signal counted it, so the count only falls to what is certain. */
static void leave(struct condition *condition) {
  if (condition->unsignalled == condition->waiters.count) condition->unsignalled--;
  __wakefd_leave(&condition->waiters);
}

/* A cancelled waiter had left the futex unwoken, so it takes no signal with it. */
static void leave_cancelled(void *record) {
  struct waiter *waiter = record;
  leave(waiter->condition);
  if (self->exiting) pthread_mutex_lock(waiter->mutex);
}

static int wait_for_signal(struct condition *condition, pthread_mutex_t *mutex, struct deadline deadline) {
  if (!is_valid_time(deadline.time)) return EINVAL;
  int turn = condition->turn;
  condition->unsignalled++;
  condition->waiters.count++;
  int error = pthread_mutex_unlock(mutex);
  if (error) {
    leave(condition);
    return error;
  }
  struct __wakefd_cleanup cleanup;
  __wakefd_guard(&cleanup, leave_cancelled, &(struct waiter){condition, mutex});
  do {
    error = __wakefd_futex_wait(&condition->turn, turn, deadline, CANCELLABLE | INTERRUPTIBLE);
  } while (error == EINTR);
  __wakefd_cleanup_pop(&cleanup, false);
  leave(condition);
  int lock_error = pthread_mutex_lock(mutex);
  return lock_error ? lock_error : error;
}

LIBC int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) {
  return wait_for_signal(condition_of(condition), mutex, FOR_EVER);
}

LIBC int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                                const struct timespec *time) {
  return can_wait_on(clock) ? wait_for_signal(condition_of(condition), mutex, (struct deadline){clock, time}) : EINVAL;
}

LIBC int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *time) {
  return pthread_cond_clockwait(condition, mutex, condition_of(condition)->clock, time);
}

int legacy_timedwait(pthread_cond_t *, pthread_mutex_t *, const struct timespec *) __asm__("pthread_cond_timedwait");

LIBC int legacy_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *time) {
  int error = pthread_cond_timedwait(condition, mutex, time);
  return error == ETIMEDOUT ? LEGACY_ETIMEDOUT : error;
}
