/* eventfd, timerfd and signalfd. */
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

#include "../syscall.h"

_Static_assert(sizeof(struct signalfd_siginfo) == 128, "the layout in docs/abi.md");

LIBC int eventfd(unsigned count, int flags) {
  return SYSCALL(eventfd2, count, flags);
}

LIBC int eventfd_read(int fd, eventfd_t *value) {
  return SYSCALL_CANCEL(read, fd, value, sizeof *value) == sizeof *value ? 0 : -1;
}

LIBC int eventfd_write(int fd, eventfd_t value) {
  return SYSCALL_CANCEL(write, fd, &value, sizeof value) == sizeof value ? 0 : -1;
}

LIBC int timerfd_create(int clock, int flags) {
  return SYSCALL(timerfd_create, clock, flags);
}

LIBC int timerfd_settime(int fd, int flags, const struct itimerspec *setting, struct itimerspec *old) {
  return SYSCALL(timerfd_settime, fd, flags, setting, old);
}

LIBC int timerfd_gettime(int fd, struct itimerspec *setting) {
  return SYSCALL(timerfd_gettime, fd, setting);
}

LIBC int signalfd(int fd, const sigset_t *mask, int flags) {
  return SYSCALL(signalfd4, fd, mask, flags);
}
