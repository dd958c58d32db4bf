/* Signals as data: they are blocked, so no handler runs, and the
 * program reads them from a descriptor when it is ready to. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

static void start_child(void) {
  pid_t child = fork();
  if (child == 0) {
    sleep(2);
    _exit(7);
  }
  printf("  started child %d\n", child);
}

/* One SIGCHLD may stand for several children. */
static void reap_children(void) {
  int status;
  for (pid_t child; (child = waitpid(-1, &status, WNOHANG)) > 0;)
    printf("  child %d exited with %d\n", child, WEXITSTATUS(status));
}

int main(void) {
  int wanted[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGCHLD};
  sigset_t set;
  sigemptyset(&set);
  for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++)
    sigaddset(&set, wanted[i]);
  sigprocmask(SIG_BLOCK, &set, NULL);

  int signals = signalfd(-1, &set, 0);
  int epoll = epoll_create1(0);
  struct epoll_event event = {.events = EPOLLIN};
  epoll_ctl(epoll, EPOLL_CTL_ADD, signals, &event);
  puts("SIGUSR1 starts a child. SIGTERM, or Ctrl-C twice, ends.");

  for (int interrupts = 0; interrupts < 2;) {
    /* A stop and a SIGCONT make this fail with EINTR. */
    if (epoll_wait(epoll, &event, 1, -1) < 0) continue;
    struct signalfd_siginfo info;
    read(signals, &info, sizeof info);
    printf("signal %u: %s\n", info.ssi_signo, strsignal(info.ssi_signo));

    if (info.ssi_signo == SIGTERM) break;
    if (info.ssi_signo == SIGINT) interrupts++;
    if (info.ssi_signo == SIGUSR1) start_child();
    if (info.ssi_signo == SIGCHLD) reap_children();
  }
  puts("shut down cleanly");
}
