/* Reading, writing and managing descriptors. */
#include <fcntl.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <termios.h>
#include <unistd.h>

#include "../syscall.h"

LIBC ssize_t read(int fd, void *buffer, size_t count) {
  return SYSCALL_CANCEL(read, fd, buffer, count);
}

LIBC ssize_t write(int fd, const void *buffer, size_t count) {
  return SYSCALL_CANCEL(write, fd, buffer, count);
}

LIBC ssize_t readv(int fd, const struct iovec *vector, int count) {
  return SYSCALL_CANCEL(readv, fd, (void *)vector, count);
}

LIBC ssize_t writev(int fd, const struct iovec *vector, int count) {
  return SYSCALL_CANCEL(writev, fd, vector, count);
}

LIBC ssize_t pread(int fd, void *buffer, size_t count, off_t offset) {
  return SYSCALL_CANCEL(pread64, fd, buffer, count, offset);
}

LIBC ssize_t pwrite(int fd, const void *buffer, size_t count, off_t offset) {
  return SYSCALL_CANCEL(pwrite64, fd, buffer, count, offset);
}

LIBC ssize_t preadv(int fd, const struct iovec *vector, int count, off_t offset) {
  return SYSCALL_CANCEL(preadv, fd, (void *)vector, count, offset);
}

LIBC ssize_t pwritev(int fd, const struct iovec *vector, int count, off_t offset) {
  return SYSCALL_CANCEL(pwritev, fd, vector, count, offset);
}

/* Prebuilt stdio calls the names with underscores. */
off_t __lseek(int fd, off_t offset, int whence) {
  return SYSCALL_WIDE(lseek, fd, offset, whence);
}
LIBC off_t lseek(int fd, off_t offset, int whence) __attribute__((alias("__lseek")));

int __isatty(int fd) {
  struct termios settings;
  return SYSCALL(ioctl, fd, TCGETS, &settings) == 0;
}
LIBC int isatty(int fd) __attribute__((alias("__isatty")));

LIBC int close(int fd) {
  return SYSCALL_CANCEL(close, fd);
}

LIBC int close_range(unsigned first, unsigned last, int flags) {
  return SYSCALL(close_range, first, last, flags);
}

LIBC void closefrom(int first) {
  SYSCALL_RAW(close_range, first < 0 ? 0 : first, ~0U, 0);
}

LIBC int dup(int fd) {
  return SYSCALL(dup, fd);
}

LIBC int dup2(int fd, int target) {
  return SYSCALL(dup2, fd, target);
}

LIBC int dup3(int fd, int target, int flags) {
  return SYSCALL(dup3, fd, target, flags);
}

/* Variable arguments are passed in memory, so reading one that the caller left out is harmless. */
LIBC int fcntl(int fd, int command, ...) {
  va_list rest;
  va_start(rest, command);
  int argument = va_arg(rest, int);
  va_end(rest);
  return SYSCALL(fcntl, fd, command, argument);
}

LIBC int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  return SYSCALL(ioctl, fd, request, argument);
}

LIBC int fstat(int fd, struct stat *status) {
  return SYSCALL(fstat, fd, status);
}

LIBC int pipe2(int fds[2], int flags) {
  return SYSCALL(pipe2, fds, flags);
}

LIBC int pipe(int fds[2]) {
  return SYSCALL(pipe2, fds, 0);
}

LIBC ssize_t getrandom(void *buffer, size_t count, unsigned flags) {
  return SYSCALL_CANCEL(getrandom, buffer, count, flags);
}
