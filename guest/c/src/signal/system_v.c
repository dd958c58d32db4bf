/* The System V signal calls. */
#include <signal.h>
#include <stddef.h>

#include "../syscall.h"

static int change_mask(int how, int signal, sigset_t *old) {
  sigset_t only = {0};
  return sigaddset(&only, signal) < 0 ? -1 : sigprocmask(how, &only, old);
}

LIBC int sighold(int signal) {
  return change_mask(SIG_BLOCK, signal, NULL);
}

LIBC int sigrelse(int signal) {
  return change_mask(SIG_UNBLOCK, signal, NULL);
}

LIBC int sigignore(int signal) {
  return sigaction(signal, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
}

LIBC int sigpause(int signal) {
  sigset_t mask;
  sigprocmask(SIG_BLOCK, NULL, &mask);
  return sigdelset(&mask, signal) < 0 ? -1 : sigsuspend(&mask);
}

LIBC sighandler_t sigset(int signal, sighandler_t handler) {
  int holds = handler == SIG_HOLD;
  struct sigaction action = {.sa_handler = handler}, old;
  sigset_t old_mask;
  if (sigaction(signal, holds ? NULL : &action, &old) < 0) return SIG_ERR;
  if (change_mask(holds ? SIG_BLOCK : SIG_UNBLOCK, signal, &old_mask) < 0) return SIG_ERR;
  return sigismember(&old_mask, signal) ? SIG_HOLD : old.sa_handler;
}
