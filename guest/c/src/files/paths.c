/* Opening, making, naming and removing files. The kernel holds the working directory. */
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../syscall.h"

static mode_t creation_mode(int flags, va_list rest) {
  return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
}

LIBC int openat(int directory, const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  mode_t mode = creation_mode(flags, rest);
  va_end(rest);
  return SYSCALL_CANCEL(openat, directory, path, flags, mode);
}

LIBC int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  mode_t mode = creation_mode(flags, rest);
  va_end(rest);
  return SYSCALL_CANCEL(openat, AT_FDCWD, path, flags, mode);
}

LIBC int creat(const char *path, mode_t mode) {
  return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

LIBC int mkdirat(int directory, const char *path, mode_t mode) {
  return SYSCALL(mkdirat, directory, path, mode);
}

LIBC int mkdir(const char *path, mode_t mode) {
  return mkdirat(AT_FDCWD, path, mode);
}

LIBC int mknodat(int directory, const char *path, mode_t mode, dev_t device) {
  if (device > UINT_MAX) return __wakefd_fail(EINVAL);
  return SYSCALL(mknodat, directory, path, mode, device);
}

LIBC int mknod(const char *path, mode_t mode, dev_t device) {
  return mknodat(AT_FDCWD, path, mode, device);
}

LIBC int mkfifoat(int directory, const char *path, mode_t mode) {
  return mknodat(directory, path, mode | S_IFIFO, 0);
}

LIBC int mkfifo(const char *path, mode_t mode) {
  return mkfifoat(AT_FDCWD, path, mode);
}

LIBC int unlinkat(int directory, const char *path, int flags) {
  return SYSCALL(unlinkat, directory, path, flags);
}

LIBC int unlink(const char *path) {
  return unlinkat(AT_FDCWD, path, 0);
}

LIBC int rmdir(const char *path) {
  return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

LIBC int remove(const char *path) {
  int result = SYSCALL_RAW(unlinkat, AT_FDCWD, path, 0);
  if (result == -EISDIR) return rmdir(path);
  return result < 0 ? __wakefd_fail(-result) : 0;
}

LIBC int renameat2(int directory, const char *path, int new_directory, const char *new_path, unsigned flags) {
  return SYSCALL(renameat2, directory, path, new_directory, new_path, flags);
}

LIBC int renameat(int directory, const char *path, int new_directory, const char *new_path) {
  return renameat2(directory, path, new_directory, new_path, 0);
}

LIBC int rename(const char *path, const char *new_path) {
  return renameat2(AT_FDCWD, path, AT_FDCWD, new_path, 0);
}

LIBC int linkat(int directory, const char *path, int new_directory, const char *new_path, int flags) {
  return SYSCALL(linkat, directory, path, new_directory, new_path, flags);
}

LIBC int link(const char *path, const char *new_path) {
  return linkat(AT_FDCWD, path, AT_FDCWD, new_path, 0);
}

LIBC int symlinkat(const char *contents, int directory, const char *path) {
  return SYSCALL(symlinkat, contents, directory, path);
}

LIBC int symlink(const char *contents, const char *path) {
  return symlinkat(contents, AT_FDCWD, path);
}

LIBC ssize_t readlinkat(int directory, const char *path, char *buffer, size_t size) {
  return SYSCALL(readlinkat, directory, path, buffer, size);
}

LIBC ssize_t readlink(const char *path, char *buffer, size_t size) {
  return readlinkat(AT_FDCWD, path, buffer, size);
}

LIBC int chdir(const char *path) {
  return SYSCALL(chdir, path);
}

LIBC int fchdir(int fd) {
  return SYSCALL(fchdir, fd);
}

static char *allocate_cwd(size_t size) {
  char path[PATH_MAX];
  if (SYSCALL(getcwd, path, size && size < sizeof path ? size : sizeof path) < 0) return NULL;
  char *copy = malloc(size ? size : strlen(path) + 1);
  return copy ? strcpy(copy, path) : NULL;
}

LIBC char *getcwd(char *buffer, size_t size) {
  if (!buffer) return allocate_cwd(size);
  int result = size == 0 ? __wakefd_fail(EINVAL) : SYSCALL(getcwd, buffer, size);
  return result < 0 ? NULL : buffer;
}

static int is_working_directory(const char *path) {
  struct stat named, actual;
  return SYSCALL_RAW(newfstatat, AT_FDCWD, path, &named, 0) == 0 &&
         SYSCALL_RAW(newfstatat, AT_FDCWD, ".", &actual, 0) == 0 && named.st_dev == actual.st_dev &&
         named.st_ino == actual.st_ino;
}

/* $PWD keeps the symbolic links by which the directory was reached. */
LIBC char *get_current_dir_name(void) {
  const char *spelling = getenv("PWD");
  return spelling && is_working_directory(spelling) ? strdup(spelling) : allocate_cwd(0);
}
