/* The three interval timers of a process. */
#include <sys/time.h>
#include <unistd.h>

#include "../syscall.h"

LIBC int getitimer(int which, struct itimerval *setting) {
  return SYSCALL(getitimer, which, setting);
}

LIBC int setitimer(int which, const struct itimerval *setting, struct itimerval *old) {
  return SYSCALL(setitimer, which, setting, old);
}

LIBC unsigned alarm(unsigned seconds) {
  /* The call cannot fail, and its result may have the top bit set. */
  unsigned left = __wakefd_alarm(seconds);
  if (__wakefd_signal_flag) __wakefd_run_handlers();
  return left;
}

LIBC useconds_t ualarm(useconds_t first, useconds_t interval) {
  struct itimerval setting = {.it_value.tv_usec = first, .it_interval.tv_usec = interval}, old;
  if (setitimer(ITIMER_REAL, &setting, &old) < 0) return -1;
  return old.it_value.tv_sec * 1000000 + old.it_value.tv_usec;
}
