/* POSIX timers, in a few numbered places. As with a timerfd, a deadline is none, long past or an hour away. */
#pragma once
#include "call.h"
#include <time.h>

static timer_t timers[4];
static char is_made[COUNT(timers)];

/* A signal of -1 is SIGEV_NONE. */
CALL(timer_create) {
    struct sigevent event = {.sigev_notify = arg[2] < 0 ? SIGEV_NONE : SIGEV_SIGNAL, .sigev_signo = arg[2]};
    timer_t timer;
    event.sigev_value.sival_int = arg[3];
    if (timer_create(arg[1], &event, &timer) < 0) return -1;
    timers[arg[0]] = timer;
    is_made[arg[0]] = 1;
    return (intptr_t)timer;
}

/* Linux fires a past deadline from an interrupt, so this waits until the timer has expired. */
CALL(timer_settime) {
    struct itimerspec old, setting = {.it_value = {arg[2], arg[3]}};
    sigset_t all, mask;
    if (!is_made[arg[0]]) return skip();
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &mask);
    int result = timer_settime(timers[arg[0]], arg[1], &setting, &old), error = errno;
    if (result == 0) note(" was_armed=%d", old.it_value.tv_sec > 0);
    while (result == 0 && arg[2] == 0 && timer_gettime(timers[arg[0]], &setting) == 0 && setting.it_value.tv_nsec) continue;
    sigprocmask(SIG_SETMASK, &mask, NULL);
    errno = error;
    return result;
}

CALL(timer_getoverrun) { return is_made[arg[0]] ? timer_getoverrun(timers[arg[0]]) : skip(); }
CALL(timer_delete) { return is_made[arg[0]] ? timer_delete(timers[arg[0]]) : skip(); }
