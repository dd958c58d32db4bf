/* Cancellation. A request is a flag; a signal makes the thread leave a blocking call or a loop and look at it.
 *
 * The handler has SA_RESTART, so a call that is no cancellation point goes on, and one that is looks at the flag
 * before it restarts or fails with EINTR. A call that has finished its work returns it: no data is lost. */
#include "thread.h"

void __wakefd_test_cancel(void) {
  if (self->cancel_requested && !self->cancel_disabled) pthread_exit(PTHREAD_CANCELED);
}

void __wakefd_set_sheltered(int is_sheltered) {
  self->sheltered = is_sheltered;
}

static void test_asynchronous(void) {
  if (self->cancel_asynchronous) __wakefd_test_cancel();
}

static void on_cancel_signal(int signal) {
  (void)signal;
  test_asynchronous();
}

static void install_handler(void) {
  static bool installed;
  if (installed) return;
  struct kernel_sigaction action = {.handler = on_cancel_signal, .flags = SA_RESTART};
  SYSCALL_RAW(rt_sigaction, CANCEL_SIGNAL, &action, NULL);
  installed = true;
}

LIBC int pthread_cancel(pthread_t thread) {
  install_handler();
  if (!thread || thread->join_state == JOINED) return ESRCH;
  if (thread->exiting || thread->cancel_requested) return 0;
  thread->cancel_requested = true;
  __wakefd_cancel_requests++;
  bool needs_signal = !thread->cancel_disabled && (thread->cancel_asynchronous || !thread->sheltered);
  if (thread == self) test_asynchronous();
  else if (needs_signal) SYSCALL_RAW(tkill, thread->tid, CANCEL_SIGNAL);
  return 0;
}

LIBC void pthread_testcancel(void) {
  __wakefd_test_cancel();
}

LIBC int pthread_setcancelstate(int state, int *old) {
  if (state != PTHREAD_CANCEL_ENABLE && state != PTHREAD_CANCEL_DISABLE) return EINVAL;
  if (old) *old = self->cancel_disabled ? PTHREAD_CANCEL_DISABLE : PTHREAD_CANCEL_ENABLE;
  self->cancel_disabled = state == PTHREAD_CANCEL_DISABLE;
  test_asynchronous();
  return 0;
}

LIBC int pthread_setcanceltype(int type, int *old) {
  if (type != PTHREAD_CANCEL_DEFERRED && type != PTHREAD_CANCEL_ASYNCHRONOUS) return EINVAL;
  if (old) *old = self->cancel_asynchronous ? PTHREAD_CANCEL_ASYNCHRONOUS : PTHREAD_CANCEL_DEFERRED;
  self->cancel_asynchronous = type == PTHREAD_CANCEL_ASYNCHRONOUS;
  test_asynchronous();
  return 0;
}
