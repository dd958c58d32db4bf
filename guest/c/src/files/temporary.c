/* Temporary files and directories. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../syscall.h"

#define PLACEHOLDER "XXXXXX"
#define PLACEHOLDER_LENGTH 6

/* Takes a name for the caller. Returns -EEXIST to have another one tried. */
typedef int claim_name(const char *path, int flags);

static int claim_file(const char *path, int flags) {
  return SYSCALL_RAW(openat, AT_FDCWD, path, (flags & ~O_ACCMODE) | O_RDWR | O_CREAT | O_EXCL, 0600);
}

static int claim_directory(const char *path, int flags) {
  (void)flags;
  return SYSCALL_RAW(mkdirat, AT_FDCWD, path, 0700);
}

static int check_unused(const char *path, int flags) {
  (void)flags;
  struct stat status;
  int result = SYSCALL_RAW(newfstatat, AT_FDCWD, path, &status, AT_SYMLINK_NOFOLLOW);
  if (result == 0) return -EEXIST;
  return result == -ENOENT ? 0 : result;
}

static int fill_template(char *template, int suffix_length, claim_name *claim, int flags) {
  static const char alphabet[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  size_t length = strlen(template);
  if (suffix_length < 0 || length < PLACEHOLDER_LENGTH + (size_t)suffix_length) return __wakefd_fail(EINVAL);
  char *letters = template + length - suffix_length - PLACEHOLDER_LENGTH;
  if (memcmp(letters, PLACEHOLDER, PLACEHOLDER_LENGTH) != 0) return __wakefd_fail(EINVAL);

  int result = -EEXIST;
  for (int attempt = 0; attempt < TMP_MAX && result == -EEXIST; attempt++) {
    unsigned char random[PLACEHOLDER_LENGTH];
    if (SYSCALL(getrandom, random, sizeof random, 0) < 0) return -1;
    for (int i = 0; i < PLACEHOLDER_LENGTH; i++) letters[i] = alphabet[random[i] % (sizeof alphabet - 1)];
    result = claim(template, flags);
  }
  return result < 0 ? __wakefd_fail(-result) : result;
}

LIBC int mkostemps(char *template, int suffix_length, int flags) {
  return fill_template(template, suffix_length, claim_file, flags);
}

LIBC int mkostemp(char *template, int flags) {
  return mkostemps(template, 0, flags);
}

LIBC int mkstemps(char *template, int suffix_length) {
  return mkostemps(template, suffix_length, 0);
}

LIBC int mkstemp(char *template) {
  return mkostemps(template, 0, 0);
}

LIBC char *mkdtemp(char *template) {
  return fill_template(template, 0, claim_directory, 0) < 0 ? NULL : template;
}

LIBC char *mktemp(char *template) {
  if (fill_template(template, 0, check_unused, 0) < 0) template[0] = '\0';
  return template;
}

LIBC char *tmpnam(char *buffer) {
  static char shared[L_tmpnam];
  char *path = mktemp(strcpy(buffer ? buffer : shared, P_tmpdir "/file" PLACEHOLDER));
  return *path ? path : NULL;
}

LIBC FILE *tmpfile(void) {
  char path[] = P_tmpdir "/tmpf" PLACEHOLDER;
  int fd = mkstemp(path);
  if (fd < 0) return NULL;
  unlink(path);
  FILE *stream = fdopen(fd, "w+");
  if (!stream) SYSCALL_RAW(close, fd);
  return stream;
}
