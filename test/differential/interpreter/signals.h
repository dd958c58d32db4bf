/* Signals that a process sends to itself. None is ever left with a default action that ends or stops it. */
#pragma once
#include "call.h"
#include <sys/signalfd.h>

/* glibc hides SI_TKILL from a caller of sigtimedwait, so it is hidden everywhere. */
static void note_signal(const char *how, const siginfo_t *info) {
    int code = info->si_code == SI_TKILL ? SI_USER : info->si_code;
    note(" %s{%d code=%d value=%d}", how, info->si_signo, code, code == SI_QUEUE || code == SI_TIMER ? info->si_value.sival_int : 0);
}

static void note_delivery(int signo, siginfo_t *info, void *context) {
    sigset_t blocked;
    sigprocmask(SIG_BLOCK, NULL, &blocked);
    note_signal("handled", info);
    note("/%#x", from_set(&blocked));
}

static void handle_every_signal(void) {
    struct sigaction action = {.sa_sigaction = note_delivery, .sa_flags = SA_SIGINFO};
    for (int i = 0; i < COUNT(signals); i++) sigaction(signals[i], &action, NULL);
    sigprocmask(SIG_SETMASK, SET(0), NULL);
}

/* The disposition is 0 for the default, 1 to ignore and 2 to handle. */
CALL(sigaction) {
    int harmless = arg[0] == SIGCHLD || arg[0] == SIGCONT || arg[0] == SIGURG;
    struct sigaction old, action = {.sa_mask = to_set(arg[3]), .sa_flags = arg[2] | SA_SIGINFO};
    if (!harmless) action.sa_flags &= ~SA_RESETHAND;
    if (arg[1] == 2) action.sa_sigaction = note_delivery;
    else action.sa_handler = arg[1] == 0 && harmless ? SIG_DFL : SIG_IGN;
    if (sigaction(arg[0], &action, &old) < 0) return -1;
    note(" was=%d/%#x", old.sa_handler == SIG_DFL ? 0 : old.sa_handler == SIG_IGN ? 1 : 2, from_set(&old.sa_mask));
    return 0;
}

CALL(sigprocmask) {
    sigset_t old;
    if (sigprocmask(arg[0], SET_OR_NULL(arg[1]), &old) < 0) return -1;
    return from_set(&old);
}

CALL(sigpending) {
    sigset_t pending;
    return sigpending(&pending) < 0 ? -1 : (long)from_set(&pending);
}

CALL(sigtimedwait) {
    siginfo_t info;
    int signo = sigtimedwait(SET(arg[0]), &info, &(struct timespec){0, arg[1]});
    if (signo > 0) note_signal("", &info);
    return signo;
}

CALL(kill) { return kill(getpid(), arg[0]); }
CALL(raise) { return raise(arg[0]); }
CALL(sigqueue) { return sigqueue(getpid(), arg[0], (union sigval){.sival_int = arg[1]}); }
CALL(signalfd) { return place_one(signalfd(-1, SET(arg[1]), arg[2]), arg[0]); }
/* -1 would make a new descriptor. */
CALL(signalfd_change) { return signalfd(arg[0] == -1 ? -2 : arg[0], SET(arg[1]), arg[2]); }
