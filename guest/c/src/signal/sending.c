/* Sending signals. */
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "../syscall.h"
#include "reserved.h"

LIBC int kill(pid_t pid, int signal) {
  return SYSCALL(kill, pid, signal);
}

LIBC int killpg(pid_t group, int signal) {
  return group < 0 ? __wakefd_fail(EINVAL) : kill(-group, signal);
}

LIBC int tgkill(pid_t pid, pid_t tid, int signal) {
  return SYSCALL(tgkill, pid, tid, signal);
}

LIBC int raise(int signal) {
  if (signal != 0 && !is_program_signal(signal)) return __wakefd_fail(EINVAL);
  return SYSCALL(tkill, __wakefd_gettid(), signal);
}

LIBC int sigqueue(pid_t pid, int signal, union sigval value) {
  siginfo_t info = {.si_signo = signal, .si_code = SI_QUEUE, .si_pid = getpid(), .si_uid = getuid(), .si_value = value};
  return SYSCALL(rt_sigqueueinfo, pid, signal, &info);
}

/* A handler gets one chance to jump away. Nearly every program links this, so it uses only raw calls. */
LIBC void abort(void) {
  static const sigset_t only_abort = {SIGNAL_BIT(SIGABRT)};
  static const struct kernel_sigaction default_action = {.handler = SIG_DFL};
  for (;;) {
    __wakefd_rt_sigprocmask(SIG_UNBLOCK, &only_abort, NULL);
    __wakefd_tkill(__wakefd_gettid(), SIGABRT);
    __wakefd_run_handlers();
    __wakefd_rt_sigaction(SIGABRT, &default_action, NULL);
  }
}
