/* A file's status, permissions, owner and times. */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

#include "../syscall.h"

LIBC int fstatat(int directory, const char *path, struct stat *status, int flags) {
  return SYSCALL(newfstatat, directory, path, status, flags);
}

LIBC int stat(const char *path, struct stat *status) {
  return fstatat(AT_FDCWD, path, status, 0);
}

LIBC int lstat(const char *path, struct stat *status) {
  return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

/* WASI, which serves the files, tells nothing of a file system as a whole. */
LIBC int statvfs(const char *path, struct statvfs *status) {
  (void)path, (void)status;
  return __wakefd_fail(ENOSYS);
}

LIBC int fstatvfs(int fd, struct statvfs *status) {
  (void)fd, (void)status;
  return __wakefd_fail(ENOSYS);
}

LIBC int statfs(const char *path, struct statfs *status) {
  (void)path, (void)status;
  return __wakefd_fail(ENOSYS);
}

LIBC int fstatfs(int fd, struct statfs *status) {
  (void)fd, (void)status;
  return __wakefd_fail(ENOSYS);
}

LIBC int faccessat(int directory, const char *path, int wanted, int flags) {
  return SYSCALL(faccessat2, directory, path, wanted, flags);
}

LIBC int access(const char *path, int wanted) {
  return faccessat(AT_FDCWD, path, wanted, 0);
}

LIBC int euidaccess(const char *path, int wanted) {
  return faccessat(AT_FDCWD, path, wanted, AT_EACCESS);
}

LIBC mode_t umask(mode_t mask) {
  return SYSCALL_RAW(umask, mask);
}

LIBC int fchmodat(int directory, const char *path, mode_t mode, int flags) {
  return SYSCALL(fchmodat2, directory, path, mode, flags);
}

LIBC int chmod(const char *path, mode_t mode) {
  return fchmodat(AT_FDCWD, path, mode, 0);
}

/* An empty path would take AT_FDCWD and O_PATH too. `fcntl` may be denied, so its failure decides nothing. */
static int is_path_only(int fd) {
  if (fd < 0) return 1;
  int flags = SYSCALL_RAW(fcntl, fd, F_GETFL, 0);
  return flags >= 0 && (flags & O_PATH);
}

LIBC int fchmod(int fd, mode_t mode) {
  return is_path_only(fd) ? __wakefd_fail(EBADF) : fchmodat(fd, "", mode, AT_EMPTY_PATH);
}

LIBC int fchownat(int directory, const char *path, uid_t owner, gid_t group, int flags) {
  return SYSCALL(fchownat, directory, path, owner, group, flags);
}

LIBC int chown(const char *path, uid_t owner, gid_t group) {
  return fchownat(AT_FDCWD, path, owner, group, 0);
}

LIBC int lchown(const char *path, uid_t owner, gid_t group) {
  return fchownat(AT_FDCWD, path, owner, group, AT_SYMLINK_NOFOLLOW);
}

LIBC int fchown(int fd, uid_t owner, gid_t group) {
  return is_path_only(fd) ? __wakefd_fail(EBADF) : fchownat(fd, "", owner, group, AT_EMPTY_PATH);
}

LIBC int utimensat(int directory, const char *path, const struct timespec times[2], int flags) {
  return path ? SYSCALL(utimensat, directory, path, times, flags) : __wakefd_fail(EINVAL);
}

/* Here and below, a negative descriptor must not pass for AT_FDCWD. */
LIBC int futimens(int fd, const struct timespec times[2]) {
  return fd < 0 ? __wakefd_fail(EBADF) : SYSCALL(utimensat, fd, NULL, times, 0);
}

static int set_microsecond_times(int directory, const char *path, const struct timeval times[2], int flags) {
  struct timespec exact[2];
  for (int i = 0; times && i < 2; i++) {
    if (times[i].tv_usec < 0 || times[i].tv_usec >= 1000000) return __wakefd_fail(EINVAL);
    TIMEVAL_TO_TIMESPEC(&times[i], &exact[i]);
  }
  return SYSCALL(utimensat, directory, path, times ? exact : NULL, flags);
}

LIBC int futimesat(int directory, const char *path, const struct timeval times[2]) {
  return set_microsecond_times(directory, path, times, 0);
}

LIBC int utimes(const char *path, const struct timeval times[2]) {
  return set_microsecond_times(AT_FDCWD, path, times, 0);
}

LIBC int lutimes(const char *path, const struct timeval times[2]) {
  return set_microsecond_times(AT_FDCWD, path, times, AT_SYMLINK_NOFOLLOW);
}

LIBC int futimes(int fd, const struct timeval times[2]) {
  return fd < 0 ? __wakefd_fail(EBADF) : set_microsecond_times(fd, NULL, times, 0);
}

LIBC int utime(const char *path, const struct utimbuf *times) {
  if (!times) return utimes(path, NULL);
  return utimes(path, (struct timeval[]){{.tv_sec = times->actime}, {.tv_sec = times->modtime}});
}
