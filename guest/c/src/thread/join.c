/* Joining and detaching: the two ways in which a thread's memory is given back. */
#include "wait.h"

static int check_unclaimed(const thread_t *thread) {
  if (!thread || thread->join_state == JOINED) return ESRCH;
  return thread->join_state == DETACHED || thread->joiner ? EINVAL : 0;
}

static void withdraw_joiner(void *thread) {
  ((thread_t *)thread)->joiner = NULL;
}

static int await_exit(thread_t *thread, struct deadline deadline) {
  struct __wakefd_cleanup cleanup;
  int error = 0;
  thread->joiner = self;
  __wakefd_guard(&cleanup, withdraw_joiner, thread);
  while (thread->tid != 0 && !error) error = __wakefd_futex_wait(&thread->tid, thread->tid, deadline, CANCELLABLE);
  __wakefd_cleanup_pop(&cleanup, true);
  return error;
}

static int join(thread_t *thread, void **result, struct deadline deadline) {
  int error = check_unclaimed(thread);
  if (error) return error;
  if (thread == self || self->joiner == thread) return EDEADLK;
  error = await_exit(thread, deadline);
  if (error) return error;
  if (result) *result = thread->result;
  thread->join_state = JOINED;
  __wakefd_release_thread(thread);
  return 0;
}

LIBC int pthread_join(pthread_t thread, void **result) {
  return join(thread, result, FOR_EVER);
}

LIBC int pthread_tryjoin_np(pthread_t thread, void **result) {
  return thread && thread->tid != 0 ? EBUSY : join(thread, result, FOR_EVER);
}

LIBC int pthread_clockjoin_np(pthread_t thread, void **result, clockid_t clock, const struct timespec *time) {
  return can_wait_on(clock) ? join(thread, result, (struct deadline){clock, time}) : EINVAL;
}

LIBC int pthread_timedjoin_np(pthread_t thread, void **result, const struct timespec *time) {
  return pthread_clockjoin_np(thread, result, CLOCK_REALTIME, time);
}

LIBC int pthread_detach(pthread_t thread) {
  /* As in glibc, a thread that is being joined is left to its joiner. */
  if (thread && thread->joiner) return 0;
  int error = check_unclaimed(thread);
  if (error) return error;
  thread->join_state = DETACHED;
  if (thread->finished) __wakefd_release_thread(thread);
  return 0;
}
