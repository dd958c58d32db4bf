/* Making and waiting for children. */
#include <fcntl.h>
#include <paths.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../stack.h"
#include "../syscall.h"

/* The child need not copy the stack below the caller. No handler may run before the thread library is told. */
static inline pid_t split(int (*call)(unsigned long, unsigned long)) {
  int result;
  do {
    result = call(__wakefd_get_stack_limit(), __wakefd_get_stack_pointer());
    if (result == 0 && __wakefd_forked) __wakefd_forked();
    result = __wakefd_settle(result, SETTLE_ERRNO);
  } while (result == -ERESTART);
  return result;
}

LIBC pid_t _Fork(void) {
  return split(__wakefd_fork);
}

LIBC pid_t vfork(void) {
  return split(__wakefd_vfork);
}

LIBC pid_t fork(void) {
  if (__wakefd_before_fork) __wakefd_before_fork();
  pid_t child = _Fork();
  int error = errno;
  if (__wakefd_after_fork) __wakefd_after_fork(child == 0);
  errno = error;
  return child;
}

LIBC int daemon(int keeps_directory, int keeps_streams) {
  pid_t child = fork();
  if (child < 0) return -1;
  if (child > 0) _exit(0);
  if (setsid() < 0) return -1;
  if (!keeps_directory && chdir("/") < 0) return -1;
  if (keeps_streams) return 0;
  int null = open(_PATH_DEVNULL, O_RDWR);
  if (null < 0) return -1;
  for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) dup2(null, fd);
  if (null > STDERR_FILENO) close(null);
  return 0;
}

LIBC pid_t wait4(pid_t pid, int *status, int options, struct rusage *usage) {
  return SYSCALL_CANCEL(wait4, pid, status, options, usage);
}

LIBC pid_t wait3(int *status, int options, struct rusage *usage) {
  return wait4(WAIT_ANY, status, options, usage);
}

LIBC pid_t waitpid(pid_t pid, int *status, int options) {
  return wait4(pid, status, options, NULL);
}

LIBC pid_t wait(int *status) {
  return wait4(WAIT_ANY, status, 0, NULL);
}

LIBC int waitid(idtype_t type, id_t id, siginfo_t *info, int options) {
  return SYSCALL_CANCEL(waitid, type, id, info, options, NULL);
}
