/* Ending a thread. */
#include <stdlib.h>

#include "thread.h"

static void stop_cancellation(void) {
  self->exiting = true;
  __wakefd_cancel_requests -= self->cancel_requested;
  self->cancel_requested = false;
}

void __wakefd_finish_thread(void *result) {
  self->result = result;
  stop_cancellation();
  if (__wakefd_destroy_thread_locals) __wakefd_destroy_thread_locals();
  if (__wakefd_destroy_keys) __wakefd_destroy_keys();
  if (self->held_mutexes) __wakefd_abandon_mutexes();
  if (__wakefd_running_threads == 1) exit(0);
  /* From here on no handler runs: the kernel passes the process's signals to another thread. */
  if (__wakefd_release_jumps) __wakefd_release_jumps();
  __wakefd_running_threads--;
  self->finished = true;
  if (self->join_state == DETACHED) __wakefd_release_thread(self);
}

LIBC void pthread_exit(void *result) {
  stop_cancellation();
  __wakefd_run_cleanups();
  __wakefd_finish_thread(result);
  __wakefd_exit(0);
  __builtin_unreachable();
}
