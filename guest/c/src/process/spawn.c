/* posix_spawn. The child shares no memory, so it reports a failure through a pipe that a successful exec closes. */
#include "spawn.h"

#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <unistd.h>

#include "../syscall.h"

/* No handler of the parent's may run in the child. */
static void reset_handlers(const posix_spawnattr_t *attributes) {
  for (int signal = 1; signal < NSIG; signal++) {
    struct kernel_sigaction action;
    __wakefd_rt_sigaction(signal, NULL, &action);
    bool is_asked = (attributes->__flags & POSIX_SPAWN_SETSIGDEF) && sigismember(&attributes->__defaults, signal);
    if (action.handler == SIG_DFL || (action.handler == SIG_IGN && !is_asked)) continue;
    __wakefd_rt_sigaction(signal, &(struct kernel_sigaction){.handler = SIG_DFL}, NULL);
  }
}

static int apply_attributes(const posix_spawnattr_t *attributes) {
  int flags = attributes->__flags;
  if (flags & POSIX_SPAWN_SETSCHEDULER) {
    if (SYSCALL(sched_setscheduler, 0, attributes->__policy, &attributes->__priority) < 0) return -1;
  } else if (flags & POSIX_SPAWN_SETSCHEDPARAM) {
    if (SYSCALL(sched_setparam, 0, &attributes->__priority) < 0) return -1;
  }
  if ((flags & POSIX_SPAWN_SETSID) && setsid() < 0) return -1;
  if ((flags & POSIX_SPAWN_SETPGROUP) && setpgid(0, attributes->__group) < 0) return -1;
  if ((flags & POSIX_SPAWN_RESETIDS) && (setegid(getgid()) < 0 || seteuid(getuid()) < 0)) return -1;
  return 0;
}

static int run_actions(const posix_spawn_file_actions_t *actions, int *report) {
  for (const struct __spawn_action *action = actions->__first; action; action = action->next) {
    /* The program does not know of the pipe, so to it that number is free. */
    while (*report == action->fd || *report == action->source) {
      int moved = SYSCALL(fcntl, *report, F_DUPFD_CLOEXEC, *report + 1);
      if (moved < 0) return -1;
      __wakefd_close(*report);
      *report = moved;
    }
    int result = action->run(action, *report);
    if (result < 0) return __wakefd_fail(-result);
  }
  return 0;
}

struct launch {
  typeof(execve) *exec;
  const char *path;
  const posix_spawn_file_actions_t *actions;
  const posix_spawnattr_t *attributes;
  char *const *arguments, *const *environment;
};

static _Noreturn void run_child(const struct launch *launch, int report, const sigset_t *mask) {
  const posix_spawnattr_t *attributes = launch->attributes ? launch->attributes : &(posix_spawnattr_t){0};
  reset_handlers(attributes);
  if (apply_attributes(attributes) == 0 && (!launch->actions || run_actions(launch->actions, &report) == 0)) {
    __wakefd_rt_sigprocmask(SIG_SETMASK, attributes->__flags & POSIX_SPAWN_SETSIGMASK ? &attributes->__mask : mask, NULL);
    launch->exec(launch->path, launch->arguments, launch->environment);
  }
  __wakefd_write(report, &errno, sizeof errno);
  _exit(EXEC_FAILED);
}

static int spawn(pid_t *pid, const struct launch *launch) {
  static const sigset_t all = {~0ULL};
  int report[2];
  int error = -SYSCALL_RAW(pipe2, report, O_CLOEXEC | O_NONBLOCK);
  if (error) return error;

  sigset_t mask;
  SYSCALL_RAW(rt_sigprocmask, SIG_BLOCK, &all, &mask);
  pid_t child = vfork();
  if (child == 0) {
    __wakefd_close(report[0]);
    run_child(launch, report[1], &mask);
  }
  /* vfork has waited for the exec or the exit, so the report is complete. */
  if (child < 0) error = errno;
  else if (__wakefd_read(report[0], &error, sizeof error) > 0) __wakefd_wait4(child, NULL, 0, NULL);
  else if (pid) *pid = child;
  __wakefd_close(report[0]);
  __wakefd_close(report[1]);
  SYSCALL_RAW(rt_sigprocmask, SIG_SETMASK, &mask, NULL);
  return error;
}

LIBC int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
                     const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[]) {
  return spawn(pid, &(struct launch){execve, path, actions, attributes, arguments, environment});
}

LIBC int posix_spawnp(pid_t *pid, const char *name, const posix_spawn_file_actions_t *actions,
                      const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[]) {
  return spawn(pid, &(struct launch){execvpe, name, actions, attributes, arguments, environment});
}
