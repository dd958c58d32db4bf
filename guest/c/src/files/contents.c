/* The size, storage and copying of an open file's contents. */
#include <fcntl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../syscall.h"

LIBC int ftruncate(int fd, off_t length) {
  return SYSCALL(ftruncate, fd, length);
}

LIBC int truncate(const char *path, off_t length) {
  if (length < 0) return __wakefd_fail(EINVAL);
  /* The readers of a FIFO would see it being opened. */
  struct stat status;
  if (stat(path, &status) < 0) return -1;
  if (!S_ISREG(status.st_mode)) return __wakefd_fail(S_ISDIR(status.st_mode) ? EISDIR : EINVAL);
  int fd = SYSCALL(openat, AT_FDCWD, path, O_WRONLY | O_NONBLOCK | O_CLOEXEC, 0);
  if (fd < 0) return -1;
  int result = ftruncate(fd, length);
  SYSCALL_RAW(close, fd);
  return result;
}

LIBC int fsync(int fd) {
  return SYSCALL_CANCEL(fsync, fd);
}

LIBC int fdatasync(int fd) {
  return SYSCALL_CANCEL(fdatasync, fd);
}

LIBC int fallocate(int fd, int mode, off_t offset, off_t length) {
  return SYSCALL_CANCEL(fallocate, fd, mode, offset, length);
}

LIBC int posix_fallocate(int fd, off_t offset, off_t length) {
  return -SYSCALL_RAW(fallocate, fd, 0, offset, length);
}

LIBC int posix_fadvise(int fd, off_t offset, off_t length, int advice) {
  return -SYSCALL_RAW(fadvise64, fd, offset, length, advice);
}

LIBC ssize_t sendfile(int destination, int source, off_t *offset, size_t count) {
  return SYSCALL(sendfile, destination, source, offset, count);
}
