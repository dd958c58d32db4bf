/* Dispositions, masks and the alternate stack. */
#include <stddef.h>

#include "../stack.h"
#include "../syscall.h"
#include "reserved.h"

/* The signals for which `siginterrupt` has told `signal` not to restart calls. */
static unsigned long long interrupting;

LIBC int sigaction(int signal, const struct sigaction *action, struct sigaction *old) {
  if (!is_program_signal(signal)) return __wakefd_fail(EINVAL);
  struct kernel_sigaction next, previous;
  if (action) next = (struct kernel_sigaction){action->sa_handler, action->sa_flags, action->sa_mask.__bits};
  if (SYSCALL(rt_sigaction, signal, action ? &next : NULL, &previous) < 0) return -1;
  if (old) {
    *old = (struct sigaction){.sa_handler = previous.handler, .sa_flags = previous.flags, .sa_mask = {previous.mask}};
  }
  return 0;
}

static sighandler_t set_handler(int signal, sighandler_t handler, int flags) {
  if (handler == SIG_ERR || !is_signal(signal)) {
    __wakefd_fail(EINVAL);
    return SIG_ERR;
  }
  struct sigaction action = {.sa_handler = handler, .sa_flags = flags}, old;
  if (!(flags & SA_NODEFER)) action.sa_mask.__bits = SIGNAL_BIT(signal);
  return sigaction(signal, &action, &old) < 0 ? SIG_ERR : old.sa_handler;
}

LIBC sighandler_t signal(int signal, sighandler_t handler) {
  bool interrupts = is_signal(signal) && (interrupting & SIGNAL_BIT(signal));
  return set_handler(signal, handler, interrupts ? 0 : SA_RESTART);
}

LIBC sighandler_t bsd_signal(int number, sighandler_t handler) {
  return signal(number, handler);
}

LIBC sighandler_t sysv_signal(int signal, sighandler_t handler) {
  return set_handler(signal, handler, SA_RESETHAND | SA_NODEFER);
}

LIBC int siginterrupt(int signal, int interrupts) {
  struct sigaction action;
  if (sigaction(signal, NULL, &action) < 0) return -1;
  interrupting = interrupts ? interrupting | SIGNAL_BIT(signal) : interrupting & ~SIGNAL_BIT(signal);
  action.sa_flags = interrupts ? action.sa_flags & ~SA_RESTART : action.sa_flags | SA_RESTART;
  return sigaction(signal, &action, NULL);
}

LIBC int pthread_sigmask(int how, const sigset_t *mask, sigset_t *old) {
  sigset_t allowed = {mask ? mask->__bits & ~RESERVED_SIGNALS : 0};
  return -SYSCALL_RAW(rt_sigprocmask, how, mask ? &allowed : NULL, old);
}

LIBC int sigprocmask(int how, const sigset_t *mask, sigset_t *old) {
  int error = pthread_sigmask(how, mask, old);
  return error ? __wakefd_fail(error) : 0;
}

LIBC int sigpending(sigset_t *set) {
  return SYSCALL(rt_sigpending, set);
}

LIBC int sigaltstack(const stack_t *stack, stack_t *old) {
  return SYSCALL(sigaltstack, stack, old, __wakefd_get_stack_pointer());
}
