/* POSIX timers. A `timer_t` is the kernel's id. */
#include <signal.h>
#include <time.h>

#include "../syscall.h"

_Static_assert(sizeof(struct sigevent) == 64, "the layout in docs/abi.md");

LIBC int timer_create(clockid_t clock, struct sigevent *event, timer_t *timer) {
  if (!event || event->sigev_notify != SIGEV_THREAD) return SYSCALL(timer_create, clock, event, timer);
  int id = __wakefd_create_thread_timer(clock, event);
  if (id < 0) return __wakefd_fail(-id);
  *timer = (timer_t)id;
  return 0;
}

LIBC int timer_settime(timer_t timer, int flags, const struct itimerspec *setting, struct itimerspec *old) {
  return SYSCALL(timer_settime, (int)timer, flags, setting, old);
}

LIBC int timer_gettime(timer_t timer, struct itimerspec *setting) {
  return SYSCALL(timer_gettime, (int)timer, setting);
}

LIBC int timer_getoverrun(timer_t timer) {
  return SYSCALL(timer_getoverrun, (int)timer);
}

LIBC int timer_delete(timer_t timer) {
  if (SYSCALL(timer_delete, (int)timer) < 0) return -1;
  if (__wakefd_timer_deleted) __wakefd_timer_deleted((int)timer);
  return 0;
}
