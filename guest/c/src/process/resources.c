/* Limits, usage, priority and the thread's name. */
#include <stdarg.h>
#include <stddef.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "../syscall.h"

_Static_assert(sizeof(struct rusage) == 88, "the layout in docs/abi.md");

LIBC int prlimit(pid_t pid, int resource, const struct rlimit *limit, struct rlimit *old) {
  return SYSCALL(prlimit64, pid, resource, limit, old);
}

LIBC int getrlimit(int resource, struct rlimit *limit) {
  return prlimit(0, resource, NULL, limit);
}

LIBC int setrlimit(int resource, const struct rlimit *limit) {
  return prlimit(0, resource, limit, NULL);
}

LIBC int getrusage(int who, struct rusage *usage) {
  return SYSCALL(getrusage, who, usage);
}

/* The scheduler has no nice values. These exist for programs that call them only when configured to. */

LIBC int getpriority(int kind, id_t who) {
  (void)kind, (void)who;
  return __wakefd_fail(ENOSYS);
}

LIBC int setpriority(int kind, id_t who, int priority) {
  (void)kind, (void)who, (void)priority;
  return __wakefd_fail(ENOSYS);
}

LIBC int prctl(int option, ...) {
  if (option != PR_SET_NAME && option != PR_GET_NAME) return __wakefd_fail(EINVAL);
  va_list rest;
  va_start(rest, option);
  char *name = va_arg(rest, char *);
  va_end(rest);
  if (!name) return __wakefd_fail(EFAULT);
  if (option == PR_GET_NAME) return SYSCALL(thread_name, 0, NULL, name);
  /* Unlike pthread_setname_np, it cuts a long name short. */
  char kept[16] = {0};
  return SYSCALL(thread_name, 0, strncpy(kept, name, sizeof kept - 1), NULL);
}
