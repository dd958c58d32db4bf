/* The names of signals, and the messages that Linux programs print for them. */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "../syscall.h"

#define SIGNAL(name, message) [SIG##name] = {#name, message}

static const struct {
  const char *name, *message;
} signals[__SIGRTMIN] = {
    SIGNAL(HUP, "Hangup"),
    SIGNAL(INT, "Interrupt"),
    SIGNAL(QUIT, "Quit"),
    SIGNAL(ILL, "Illegal instruction"),
    SIGNAL(TRAP, "Trace/breakpoint trap"),
    SIGNAL(ABRT, "Aborted"),
    SIGNAL(BUS, "Bus error"),
    SIGNAL(FPE, "Floating point exception"),
    SIGNAL(KILL, "Killed"),
    SIGNAL(USR1, "User defined signal 1"),
    SIGNAL(SEGV, "Segmentation fault"),
    SIGNAL(USR2, "User defined signal 2"),
    SIGNAL(PIPE, "Broken pipe"),
    SIGNAL(ALRM, "Alarm clock"),
    SIGNAL(TERM, "Terminated"),
    SIGNAL(STKFLT, "Stack fault"),
    SIGNAL(CHLD, "Child exited"),
    SIGNAL(CONT, "Continued"),
    SIGNAL(STOP, "Stopped (signal)"),
    SIGNAL(TSTP, "Stopped"),
    SIGNAL(TTIN, "Stopped (tty input)"),
    SIGNAL(TTOU, "Stopped (tty output)"),
    SIGNAL(URG, "Urgent I/O condition"),
    SIGNAL(XCPU, "CPU time limit exceeded"),
    SIGNAL(XFSZ, "File size limit exceeded"),
    SIGNAL(VTALRM, "Virtual timer expired"),
    SIGNAL(PROF, "Profiling timer expired"),
    SIGNAL(WINCH, "Window changed"),
    SIGNAL(POLL, "I/O possible"),
    SIGNAL(PWR, "Power failure"),
    SIGNAL(SYS, "Bad system call"),
};

LIBC const char *sigabbrev_np(int signal) {
  return (unsigned)signal < __SIGRTMIN ? signals[signal].name : NULL;
}

LIBC const char *sigdescr_np(int signal) {
  return (unsigned)signal < __SIGRTMIN ? signals[signal].message : NULL;
}

LIBC char *strsignal(int signal) {
  static _Thread_local char numbered[sizeof "Unknown signal -2147483648"];
  const char *message = sigdescr_np(signal);
  if (message) return (char *)message;
  if (signal >= SIGRTMIN && signal <= SIGRTMAX) sprintf(numbered, "Real-time signal %d", signal - SIGRTMIN);
  else sprintf(numbered, "Unknown signal %d", signal);
  return numbered;
}

LIBC void psignal(int signal, const char *prefix) {
  if (prefix && *prefix) fprintf(stderr, "%s: %s\n", prefix, strsignal(signal));
  else fprintf(stderr, "%s\n", strsignal(signal));
}

LIBC void psiginfo(const siginfo_t *info, const char *prefix) {
  psignal(info->si_signo, prefix);
}
