/* epoll, poll and select. */
#include <poll.h>
#include <stddef.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include "../syscall.h"

LIBC int epoll_create(int size) {
  return SYSCALL(epoll_create, size);
}

LIBC int epoll_create1(int flags) {
  return SYSCALL(epoll_create1, flags);
}

LIBC int epoll_ctl(int epfd, int operation, int fd, struct epoll_event *event) {
  return SYSCALL(epoll_ctl, epfd, operation, fd, event);
}

LIBC int epoll_wait(int epfd, struct epoll_event *events, int count, int milliseconds) {
  return SYSCALL_CANCEL(epoll_wait, epfd, events, count, milliseconds);
}

LIBC int epoll_pwait(int epfd, struct epoll_event *events, int count, int milliseconds, const sigset_t *mask) {
  return SYSCALL_CANCEL(epoll_pwait, epfd, events, count, milliseconds, mask);
}

LIBC int epoll_pwait2(int epfd, struct epoll_event *events, int count, const struct timespec *timeout,
                      const sigset_t *mask) {
  return SYSCALL_CANCEL(epoll_pwait2, epfd, events, count, timeout, mask);
}

LIBC int poll(struct pollfd *fds, nfds_t count, int milliseconds) {
  return SYSCALL_CANCEL(poll, fds, count, milliseconds);
}

LIBC int select(int count, fd_set *readable, fd_set *writable, fd_set *exceptional, struct timeval *timeout) {
  return SYSCALL_CANCEL(select, count, readable, writable, exceptional, timeout);
}

/* The kernel writes back the time left, which these two hide from their caller. */

LIBC int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *mask) {
  struct timespec left = timeout ? *timeout : (struct timespec){0};
  return SYSCALL_CANCEL(ppoll, fds, count, timeout ? &left : NULL, mask);
}

LIBC int pselect(int count, fd_set *readable, fd_set *writable, fd_set *exceptional, const struct timespec *timeout,
                 const sigset_t *mask) {
  struct timespec left = timeout ? *timeout : (struct timespec){0};
  return SYSCALL_CANCEL(pselect6, count, readable, writable, exceptional, timeout ? &left : NULL, mask);
}
