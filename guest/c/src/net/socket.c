/* The socket calls. */
#include <stddef.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "../syscall.h"

LIBC int socket(int family, int type, int protocol) {
  return SYSCALL(socket, family, type, protocol);
}

LIBC int socketpair(int family, int type, int protocol, int fds[2]) {
  return SYSCALL(socketpair, family, type, protocol, fds);
}

LIBC int bind(int fd, const struct sockaddr *address, socklen_t length) {
  return SYSCALL(bind, fd, address, length);
}

LIBC int listen(int fd, int backlog) {
  return SYSCALL(listen, fd, backlog);
}

LIBC int accept4(int fd, struct sockaddr *address, socklen_t *length, int flags) {
  return SYSCALL_CANCEL(accept4, fd, address, length, flags);
}

LIBC int accept(int fd, struct sockaddr *address, socklen_t *length) {
  return SYSCALL_CANCEL(accept4, fd, address, length, 0);
}

LIBC int connect(int fd, const struct sockaddr *address, socklen_t length) {
  return SYSCALL_CANCEL(connect, fd, address, length);
}

LIBC int shutdown(int fd, int how) {
  return SYSCALL(shutdown, fd, how);
}

LIBC int sockatmark(int fd) {
  int at_mark;
  return SYSCALL(ioctl, fd, SIOCATMARK, &at_mark) < 0 ? -1 : at_mark;
}

LIBC int getsockname(int fd, struct sockaddr *address, socklen_t *length) {
  return SYSCALL(getsockname, fd, address, length);
}

LIBC int getpeername(int fd, struct sockaddr *address, socklen_t *length) {
  return SYSCALL(getpeername, fd, address, length);
}

LIBC int getsockopt(int fd, int level, int option, void *value, socklen_t *length) {
  return SYSCALL(getsockopt, fd, level, option, value, length);
}

LIBC int setsockopt(int fd, int level, int option, const void *value, socklen_t length) {
  return SYSCALL(setsockopt, fd, level, option, value, length);
}

LIBC ssize_t send(int fd, const void *buffer, size_t count, int flags) {
  return SYSCALL_CANCEL(sendto, fd, buffer, count, flags, NULL, 0);
}

LIBC ssize_t sendto(int fd, const void *buffer, size_t count, int flags, const struct sockaddr *address,
                    socklen_t length) {
  return SYSCALL_CANCEL(sendto, fd, buffer, count, flags, address, length);
}

LIBC ssize_t sendmsg(int fd, const struct msghdr *message, int flags) {
  return SYSCALL_CANCEL(sendmsg, fd, message, flags);
}

LIBC int sendmmsg(int fd, struct mmsghdr *messages, unsigned count, int flags) {
  return SYSCALL_CANCEL(sendmmsg, fd, messages, count, flags);
}

LIBC ssize_t recv(int fd, void *buffer, size_t count, int flags) {
  return SYSCALL_CANCEL(recvfrom, fd, buffer, count, flags, NULL, NULL);
}

LIBC ssize_t recvfrom(int fd, void *buffer, size_t count, int flags, struct sockaddr *address, socklen_t *length) {
  return SYSCALL_CANCEL(recvfrom, fd, buffer, count, flags, address, length);
}

LIBC ssize_t recvmsg(int fd, struct msghdr *message, int flags) {
  return SYSCALL_CANCEL(recvmsg, fd, message, flags);
}

LIBC int recvmmsg(int fd, struct mmsghdr *messages, unsigned count, int flags, struct timespec *timeout) {
  return SYSCALL_CANCEL(recvmmsg, fd, messages, count, flags, timeout);
}
