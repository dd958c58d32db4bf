/* Setting and slewing the wall clock: absolute timers follow it and relative ones do not. */
/* wakefd only: it sets the clock */
#include "../fixtures.h"
#include <sys/timerfd.h>

static uint64_t count;

static int64_t wall(void) { return now_on(CLOCK_REALTIME); }
static void step(int64_t by) { CHECK_OK(clock_settime(CLOCK_REALTIME, TIMESPEC(wall() + by))); }

static int armed(clockid_t clock, int flags, int64_t first, int64_t period) {
    int fd = CHECK_OK(timerfd_create(clock, TFD_NONBLOCK));
    CHECK_OK(timerfd_settime(fd, flags, SETTING(first, period), NULL));
    return fd;
}

static void await(int fd) { CHECK_EQ(poll(&(struct pollfd){fd, POLLIN}, 1, -1), 1); }

CASE(step_moves_the_wall_clocks_of_every_process) {
    int64_t before = wall(), monotonic = now(), boot = now_on(CLOCK_BOOTTIME);
    CHECK_EQ(reap(CHILD(step(2 * HOUR))), 0);
    CHECK_GE(wall() - before, 2 * HOUR);
    CHECK_GE(now_on(CLOCK_TAI) - before, 2 * HOUR);
    CHECK_GE(now_on(CLOCK_REALTIME_COARSE) - before, HOUR);
    CHECK_GE(time(NULL) * SECOND - before, HOUR);
    CHECK_LE(now() - monotonic, HOUR);
    CHECK_LE(now_on(CLOCK_BOOTTIME) - boot, HOUR);
}

CASE(settimeofday_passes_2038) {
    CHECK_OK(settimeofday(&(struct timeval){1LL << 32, 0}, NULL));
    CHECK_GE(time(NULL), 1LL << 32);
}

CASE(only_the_wall_clock_can_be_set) {
    clockid_t fixed[] = {CLOCK_MONOTONIC, CLOCK_MONOTONIC_RAW, CLOCK_BOOTTIME, CLOCK_REALTIME_COARSE, CLOCK_TAI, 99};
    for (int i = 0; i < COUNT(fixed); i++) CHECK_ERRNO(clock_settime(fixed[i], TIMESPEC(wall())), EINVAL);
    CHECK_ERRNO(clock_settime(CLOCK_REALTIME, &(struct timespec){1700000000, SECOND}), EINVAL);
    CHECK_ERRNO(clock_settime(CLOCK_REALTIME, &(struct timespec){-1, 0}), EINVAL);
    CHECK_ERRNO(clock_settime(CLOCK_REALTIME, &(struct timespec){INT64_MAX, 0}), EINVAL);
    CHECK_ERRNO(clock_settime(CLOCK_REALTIME, WILD), EFAULT);
}

CASE(plain_user_may_only_look) {
    struct timeval left;
    drop_privileges();
    CHECK_ERRNO(clock_settime(CLOCK_REALTIME, TIMESPEC(wall())), EPERM);
    CHECK_ERRNO(adjtime(&(struct timeval){1, 0}, NULL), EPERM);
    CHECK_OK(adjtime(NULL, &left));
}

CASE(forward_step_fires_only_absolute_timers) {
    int absolute = armed(CLOCK_REALTIME, TFD_TIMER_ABSTIME, wall() + HOUR, HOUR);
    int relative = armed(CLOCK_REALTIME, 0, HOUR, 0);
    int monotonic = armed(CLOCK_MONOTONIC, TFD_TIMER_ABSTIME, now() + HOUR, 0);
    step(3 * HOUR + HOUR / 2);
    await(absolute);
    CHECK_EQ(take_count(absolute), 3);
    CHECK_EQ(readiness(relative), 0);
    CHECK_EQ(readiness(monotonic), 0);
}

CASE(backward_step_delays_only_absolute_timers) {
    struct itimerspec left;
    int absolute = armed(CLOCK_REALTIME, TFD_TIMER_ABSTIME, wall() + HOUR, 0);
    int relative = armed(CLOCK_REALTIME, 0, 10 * MS, 0);
    step(-5 * HOUR);
    await(relative);
    CHECK_OK(timerfd_gettime(absolute, &left));
    CHECK_GE(from_timespec(left.it_value), 5 * HOUR);
    step(2 * HOUR);
    CHECK_EQ(readiness(absolute), 0);
}

CASE(cancel_on_set_fails_one_read) {
    int fd = armed(CLOCK_REALTIME, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, wall() + HOUR, 0);
    int epoll = epoll_watching(fd, EPOLLIN);
    pid_t child = SOON(step(SECOND));
    CHECK_EQ(reported(epoll, -1), EPOLLIN);
    CHECK_ERRNO(read(fd, &count, 8), ECANCELED);
    CHECK_ERRNO(read(fd, &count, 8), EAGAIN);
    reap(child);
}

CASE(cancel_on_set_is_reported_by_rearming) {
    int flags = TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, fd = armed(CLOCK_REALTIME, flags, wall() + HOUR, 0);
    step(SECOND);
    CHECK_ERRNO(timerfd_settime(fd, flags, SETTING(wall() + MS, 0), NULL), ECANCELED);
    await(fd);
    CHECK_EQ(take_count(fd), 1);
}

CASE(cancel_on_set_needs_an_absolute_wall_timer) {
    int relative = armed(CLOCK_REALTIME, TFD_TIMER_CANCEL_ON_SET, HOUR, 0);
    int monotonic = armed(CLOCK_MONOTONIC, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, now() + HOUR, 0);
    step(SECOND);
    CHECK_EQ(readiness(relative), 0);
    CHECK_EQ(readiness(monotonic), 0);
}

CASE(step_ends_an_absolute_sleep) {
    int64_t deadline = wall() + HOUR;
    pid_t child = SOON(step(HOUR));
    CHECK_EQ(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, TIMESPEC(deadline), NULL), 0);
    reap(child);
}

CASE(step_leaves_a_relative_sleep) {
    int64_t start = now();
    pid_t child = SOON(step(HOUR));
    CHECK_EQ(clock_nanosleep(CLOCK_REALTIME, 0, TIMESPEC(40 * MS), NULL), 0);
    CHECK_GE(now() - start, 40 * MS);
    reap(child);
}

CASE(step_overruns_a_posix_timer_and_leaves_alarm) {
    timer_t timer;
    block(SIGUSR1);
    CHECK_OK(timer_create(CLOCK_REALTIME, &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1}, &timer));
    CHECK_OK(timer_settime(timer, TIMER_ABSTIME, SETTING(wall() + HOUR, HOUR), NULL));
    alarm(3600);
    step(4 * HOUR + HOUR / 2);
    CHECK_EQ(take_signal(SIGUSR1).si_overrun, 3);
    CHECK_GE(alarm(0), 3000);
}

/* Bounds on how far the wall clock is from the raw one, which no slew touches. */
static int64_t offset_at_least(void) {
    int64_t time = wall();
    return time - now_on(CLOCK_MONOTONIC_RAW);
}

static int64_t offset_at_most(void) {
    int64_t raw = now_on(CLOCK_MONOTONIC_RAW);
    return wall() - raw;
}

CASE(adjtime_slews_half_a_millisecond_a_second) {
    for (int sign = -1; sign <= 1; sign += 2) {
        struct timeval left;
        int64_t start = now(), low = offset_at_least(), high = offset_at_most();
        CHECK_OK(adjtime(&(struct timeval){sign, 0}, NULL));
        nap(100 * MS);
        CHECK_OK(adjtime(&(struct timeval){0, 0}, &left));
        int64_t applied = sign * SECOND - from_timeval(left);
        CHECK_GE(sign * applied, 100 * MS / 2000 - 2000);
        CHECK_LE(sign * applied, (now() - start) / 2000 + 2000);
        CHECK_GE(offset_at_most() - low, applied - 2000);
        CHECK_LE(offset_at_least() - high, applied + 2000);
    }
}

CASE(slew_stops_when_it_is_complete) {
    struct timeval left;
    CHECK_OK(adjtime(&(struct timeval){0, 2}, NULL));
    nap(10 * MS);
    CHECK_OK(adjtime(NULL, &left));
    CHECK_EQ(from_timeval(left), 0);
    CHECK_ERRNO(adjtime(&(struct timeval){3000, 0}, NULL), EINVAL);
}

CASE(slowed_clock_fires_no_timer_early) {
    CHECK_OK(adjtime(&(struct timeval){-1, 0}, NULL));
    int64_t deadline = wall() + 30 * MS;
    int fd = armed(CLOCK_REALTIME, TFD_TIMER_ABSTIME, deadline, 0);
    while (!readiness(fd)) continue;
    CHECK_GE(wall(), deadline);
    CHECK_OK(adjtime(&(struct timeval){0, 0}, NULL));
}

RUN_CASES
