/* pthread_once. A running state also holds the fork depth: a child does not wait for a thread that it lacks. */
#include "../stack.h"
#include "wait.h"

enum { NOT_STARTED, DONE, RUNNING, AWAITED, DEPTH_UNIT };

static void settle(pthread_once_t *once, int state) {
  bool awaited = *once % DEPTH_UNIT == AWAITED;
  *once = state;
  if (awaited) __wakefd_futex_wake(once, EVERYONE);
}

static void give_up(void *once) {
  settle(once, NOT_STARTED);
}

__attribute__((noinline)) static void run_or_wait(pthread_once_t *once, void (*routine)(void)) {
  int depth = __wakefd_fork_depth * DEPTH_UNIT;
  while (*once == depth + RUNNING || *once == depth + AWAITED) {
    *once = depth + AWAITED;
    __wakefd_futex_wait(once, *once, FOR_EVER, 0);
  }
  if (*once == DONE) return;
  struct __wakefd_cleanup cleanup;
  *once = depth + RUNNING;
  __wakefd_guard(&cleanup, give_up, once);
  __wakefd_call(routine, 0, 0, 0);
  __wakefd_cleanup_pop(&cleanup, false);
  settle(once, DONE);
}

LIBC int pthread_once(pthread_once_t *once, void (*routine)(void)) {
  if (*once != DONE) run_or_wait(once, routine);
  return 0;
}
