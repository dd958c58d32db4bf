#include "wait.h"

#include <linux/futex.h>

int __wakefd_futex_wait(int *word, int expected, struct deadline deadline, int options) {
  if (!is_valid_time(deadline.time)) return EINVAL;
  int operation = FUTEX_WAIT_BITSET_PRIVATE | (deadline.clock == CLOCK_REALTIME ? FUTEX_CLOCK_REALTIME : 0);
  int error = -INVOKE(options & CANCELLABLE ? SETTLE_CANCEL : 0,
                      __wakefd_futex(word, operation, expected, kernel_time(deadline), NULL, FUTEX_BITSET_MATCH_ANY));
  return error == EAGAIN || (error == EINTR && !(options & INTERRUPTIBLE)) ? 0 : error;
}

void __wakefd_futex_wake(int *word, int count) {
  SYSCALL_RAW(futex, word, FUTEX_WAKE_PRIVATE, count, NULL, NULL, 0);
}

static void leave_queue(void *queue) {
  ((struct wait_queue *)queue)->sleepers--;
}

int __wakefd_queue_wait(struct wait_queue *queue, struct deadline deadline, int options) {
  struct __wakefd_cleanup cleanup;
  queue->sleepers++;
  if (options & OVERTAKEN) queue->starving = true;
  __wakefd_guard(&cleanup, leave_queue, queue);
  int error = __wakefd_futex_wait(&queue->turn, queue->turn, deadline, options);
  __wakefd_cleanup_pop(&cleanup, false);
  leave_queue(queue);
  return error;
}

/* The queue is not touched after the wake-up, because the woken thread may free it. */
void __wakefd_queue_wake(struct wait_queue *queue, int count) {
  bool starving = queue->starving;
  queue->starving = false;
  queue->turn = (unsigned)queue->turn + 1;
  __wakefd_futex_wake(&queue->turn, count);
  if (starving) SYSCALL_RAW(sched_yield);
}

void __wakefd_leave(struct visitors *visitors) {
  if (--visitors->count == 0 && visitors->awaited) __wakefd_futex_wake(&visitors->count, EVERYONE);
}

void __wakefd_await_departures(struct visitors *visitors) {
  while (visitors->count > 0) {
    visitors->awaited = true;
    __wakefd_futex_wait(&visitors->count, visitors->count, FOR_EVER, 0);
  }
}
