/* The operations on semaphores of either kind. */
#include "semaphore.h"

LIBC int sem_init(sem_t *semaphore, int shared, unsigned value) {
  (void)shared;
  if (value > SEM_VALUE_MAX) return __wakefd_fail(EINVAL);
  *semaphore_of(semaphore) = (struct semaphore){.value = value};
  return 0;
}

LIBC int sem_destroy(sem_t *semaphore) {
  (void)semaphore;
  return 0;
}

LIBC int sem_getvalue(sem_t *public, int *value) {
  struct semaphore *semaphore = semaphore_of(public);
  int result = semaphore->is_named ? SYSCALL(sem_getvalue, semaphore->handle) : (int)semaphore->value;
  if (result < 0) return -1;
  *value = result;
  return 0;
}

LIBC int sem_post(sem_t *public) {
  struct semaphore *semaphore = semaphore_of(public);
  if (semaphore->is_named) return SYSCALL(sem_post, semaphore->handle);
  if (semaphore->value == SEM_VALUE_MAX) return __wakefd_fail(EOVERFLOW);
  semaphore->value++;
  if (semaphore->queue.sleepers) __wakefd_queue_wake(&semaphore->queue, 1);
  return 0;
}

LIBC int sem_trywait(sem_t *public) {
  struct semaphore *semaphore = semaphore_of(public);
  if (semaphore->is_named) return SYSCALL(sem_trywait, semaphore->handle);
  if (semaphore->value == 0) return __wakefd_fail(EAGAIN);
  semaphore->value--;
  return 0;
}

static int take(struct semaphore *semaphore, struct deadline deadline) {
  if (semaphore->is_named) {
    return SYSCALL_CANCEL(sem_clockwait, semaphore->handle, deadline.clock, kernel_time(deadline));
  }
  if (UNLIKELY(__wakefd_cancel_requests)) __wakefd_test_cancel();
  for (int options = 0; semaphore->value == 0; options = OVERTAKEN) {
    int error = __wakefd_queue_wait(&semaphore->queue, deadline, options | CANCELLABLE | INTERRUPTIBLE);
    if (error) return __wakefd_fail(error);
  }
  semaphore->value--;
  return 0;
}

LIBC int sem_wait(sem_t *semaphore) {
  return take(semaphore_of(semaphore), FOR_EVER);
}

LIBC int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *time) {
  if (!can_wait_on(clock) || !is_valid_time(time)) return __wakefd_fail(EINVAL);
  return take(semaphore_of(semaphore), (struct deadline){clock, time});
}

LIBC int sem_timedwait(sem_t *semaphore, const struct timespec *time) {
  return sem_clockwait(semaphore, CLOCK_REALTIME, time);
}
