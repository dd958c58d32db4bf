/* Adds Linux's clocks, POSIX timers and time zones to wasi-libc's header. */
#pragma once

#include <features.h>
#include_next <time.h>

#ifdef __WAKEFD_POSIX
__BEGIN_DECLS
struct sigevent;

int clock_settime(clockid_t, const struct timespec *);
int clock_getcpuclockid(pid_t, clockid_t *);

int timer_create(clockid_t, struct sigevent *__restrict, timer_t *__restrict);
int timer_settime(timer_t, int, const struct itimerspec *__restrict, struct itimerspec *__restrict);
int timer_gettime(timer_t, struct itimerspec *);
int timer_getoverrun(timer_t);
int timer_delete(timer_t);

void tzset(void);
extern char *tzname[2];
extern long timezone;
extern int daylight;
__END_DECLS
#endif
