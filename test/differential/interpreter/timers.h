/* POSIX timers, in a few numbered places. As with a timerfd, a deadline is none, long past or an hour away. */
#pragma once
#include "call.h"
#include <time.h>

static struct {
    timer_t id;
    /* The process that made it. */
    pid_t owner;
    int signal;
} timers[4];

static int is_own(int64_t place) { return timers[place].owner == getpid(); }

/* Linux leaves the husk of a changed timer's signal in the queue, which is a known difference. */
static int may_change(int64_t place) {
    sigset_t pending;
    sigpending(&pending);
    return is_own(place) && sigismember(&pending, timers[place].signal) != 1;
}

/* A signal of -1 is SIGEV_NONE. */
CALL(timer_create) {
    struct sigevent event = {.sigev_notify = arg[2] < 0 ? SIGEV_NONE : SIGEV_SIGNAL, .sigev_signo = arg[2]};
    event.sigev_value.sival_int = arg[3];
    if (timer_create(arg[1], &event, &timers[arg[0]].id) < 0) return -1;
    timers[arg[0]].owner = getpid();
    timers[arg[0]].signal = arg[2];
    return 0;
}

/* Linux fires a past deadline from an interrupt, so this waits until the timer has expired. */
CALL(timer_settime) {
    struct itimerspec old, setting = {.it_value = {arg[2], arg[3]}};
    if (!may_change(arg[0])) return skip();
    if (timer_settime(timers[arg[0]].id, arg[1], &setting, &old) < 0) return -1;
    while (arg[3] > 0 && timer_gettime(timers[arg[0]].id, &setting) == 0 && setting.it_value.tv_nsec) continue;
    /* Linux goes on counting down a silent timer that was disarmed. */
    if (timers[arg[0]].signal > 0) note(" was_armed=%d", old.it_value.tv_sec > 0);
    return 0;
}

CALL(timer_getoverrun) { return is_own(arg[0]) ? timer_getoverrun(timers[arg[0]].id) : skip(); }
CALL(timer_delete) { return may_change(arg[0]) ? timer_delete(timers[arg[0]].id) : skip(); }
