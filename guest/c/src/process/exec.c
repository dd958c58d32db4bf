/* The exec family. */
#include <limits.h>
#include <paths.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../syscall.h"

LIBC int execve(const char *path, char *const arguments[], char *const environment[]) {
  /* A cancellation signal that came while the program loads would stay pending, and kill it. */
  return INVOKE(SETTLE_ERRNO, SHELTERED(__wakefd_execve(path, arguments, environment)));
}

LIBC int execv(const char *path, char *const arguments[]) {
  return execve(path, arguments, environ);
}

LIBC int execvpe(const char *name, char *const arguments[], char *const environment[]) {
  if (!*name || strchr(name, '/')) return execve(name, arguments, environment);
  size_t name_length = strlen(name);
  if (name_length > NAME_MAX) return __wakefd_fail(ENAMETOOLONG);

  const char *search = getenv("PATH");
  int error = ENOENT;
  for (const char *start = search ? search : _PATH_DEFPATH, *end;; start = end + 1) {
    char path[PATH_MAX];
    end = strchrnul(start, ':');
    if (end - start + name_length + 2 <= sizeof path) {
      /* An empty entry is the working directory. */
      char *tail = mempcpy(path, start, end - start);
      if (end > start) *tail++ = '/';
      strcpy(tail, name);
      execve(path, arguments, environment);
      if (errno == EACCES) error = EACCES;
      else if (errno != ENOENT && errno != ENOTDIR) return -1;
    }
    if (!*end) return __wakefd_fail(error);
  }
}

LIBC int execvp(const char *name, char *const arguments[]) {
  return execvpe(name, arguments, environ);
}

static int exec_list(typeof(execve) *exec, const char *path, const char *first, va_list rest, bool has_environment) {
  size_t count = 0;
  va_list counted;
  va_copy(counted, rest);
  for (const char *argument = first; argument; argument = va_arg(counted, char *)) count++;
  va_end(counted);

  char *arguments[count + 1];
  arguments[0] = (char *)first;
  for (size_t i = 1; i <= count; i++) arguments[i] = va_arg(rest, char *);
  return exec(path, arguments, has_environment ? va_arg(rest, char **) : environ);
}

LIBC int execl(const char *path, const char *first, ...) {
  va_list rest;
  va_start(rest, first);
  int result = exec_list(execve, path, first, rest, false);
  va_end(rest);
  return result;
}

LIBC int execle(const char *path, const char *first, ...) {
  va_list rest;
  va_start(rest, first);
  int result = exec_list(execve, path, first, rest, true);
  va_end(rest);
  return result;
}

LIBC int execlp(const char *name, const char *first, ...) {
  va_list rest;
  va_start(rest, first);
  int result = exec_list(execvpe, name, first, rest, false);
  va_end(rest);
  return result;
}
