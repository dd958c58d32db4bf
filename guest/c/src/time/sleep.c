/* Sleeping. */
#include <time.h>
#include <unistd.h>

#include "../syscall.h"

LIBC int nanosleep(const struct timespec *duration, struct timespec *left) {
  return SYSCALL_CANCEL(nanosleep, duration, left);
}

LIBC int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
  /* The kernel would say ENOTSUP, but POSIX asks for this. */
  if (clock == CLOCK_THREAD_CPUTIME_ID) return EINVAL;
  return -SYSCALL_RAW_CANCEL(clock_nanosleep, clock, flags, time, left);
}

LIBC unsigned sleep(unsigned seconds) {
  struct timespec time = {.tv_sec = seconds};
  return nanosleep(&time, &time) < 0 ? time.tv_sec : 0;
}

LIBC int usleep(useconds_t microseconds) {
  struct timespec time = {.tv_sec = microseconds / 1000000, .tv_nsec = microseconds % 1000000 * 1000};
  return nanosleep(&time, NULL);
}
