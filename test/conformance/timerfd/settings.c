/* Arming, reading and polling a timerfd. */
#include "../fixtures.h"
#include <sys/timerfd.h>

static struct itimerspec current;
static uint64_t count;

static int armed(int64_t first, int64_t period) {
    int fd = CHECK_OK(timerfd_create(CLOCK_MONOTONIC, 0));
    CHECK_OK(timerfd_settime(fd, 0, SETTING(first, period), NULL));
    return fd;
}

static void await(int fd) { CHECK_EQ(poll(&(struct pollfd){fd, POLLIN}, 1, -1), 1); }

CASE(create_checks_clock_and_flags) {
    clockid_t refused[] = {99, -1, CLOCK_PROCESS_CPUTIME_ID, CLOCK_MONOTONIC_RAW, CLOCK_REALTIME_COARSE, CLOCK_TAI};
    for (int i = 0; i < COUNT(refused); i++) CHECK_ERRNO(timerfd_create(refused[i], 0), EINVAL);
    CHECK_ERRNO(timerfd_create(CLOCK_MONOTONIC, 1), EINVAL);
    int fd = timerfd_create(CLOCK_BOOTTIME, TFD_CLOEXEC | TFD_NONBLOCK);
    CHECK_EQ(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_ERRNO(read(fd, &count, 8), EAGAIN);
}

CASE(alarm_clocks_need_privilege) {
    drop_privileges();
    CHECK_ERRNO(timerfd_create(CLOCK_REALTIME_ALARM, 0), EPERM);
    CHECK_ERRNO(timerfd_create(CLOCK_BOOTTIME_ALARM, 0), EPERM);
}

CASE(settime_checks_the_setting_before_the_descriptor) {
    CHECK_ERRNO(timerfd_settime(NOT_OPEN, 4, WILD, NULL), EFAULT);
    CHECK_ERRNO(timerfd_settime(NOT_OPEN, 4, SETTING(1, 0), NULL), EINVAL);
    CHECK_ERRNO(timerfd_settime(NOT_OPEN, 0, &(struct itimerspec){{0, SECOND}, {0, 0}}, NULL), EINVAL);
    CHECK_ERRNO(timerfd_settime(NOT_OPEN, 0, &(struct itimerspec){{0, 0}, {-1, 0}}, NULL), EINVAL);
    CHECK_ERRNO(timerfd_settime(NOT_OPEN, 0, SETTING(1, 0), NULL), EBADF);
    CHECK_ERRNO(timerfd_settime(new_eventfd(0), 0, SETTING(1, 0), NULL), EINVAL);
}

CASE(gettime_checks_the_descriptor_before_the_pointer) {
    CHECK_ERRNO(timerfd_gettime(NOT_OPEN, WILD), EBADF);
    CHECK_ERRNO(timerfd_gettime(new_eventfd(0), WILD), EINVAL);
    CHECK_ERRNO(timerfd_gettime(armed(0, 0), WILD), EFAULT);
}

CASE(refused_transfers_lose_no_expiration) {
    int fd = armed(1, 0);
    await(fd);
    CHECK_ERRNO(read(fd, &count, 7), EINVAL);
    CHECK_ERRNO(read(fd, WILD, 8), EFAULT);
    CHECK_ERRNO(write(fd, &count, 8), EINVAL);
    CHECK_EQ(take_count(fd), 1);
}

CASE(one_shot_fires_once_and_never_early) {
    clockid_t clocks[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_BOOTTIME};
    for (int i = 0; i < COUNT(clocks); i++) {
        int fd = timerfd_create(clocks[i], 0);
        int64_t deadline = now_on(clocks[i]) + 3300001;
        CHECK_OK(timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, SETTING(deadline, 0), NULL));
        CHECK_EQ(take_count(fd), 1);
        CHECK_GE(now_on(clocks[i]), deadline);
        CHECK_EQ(readiness(fd), 0);
        CHECK_OK(timerfd_gettime(fd, &current));
        CHECK_EQ(from_timespec(current.it_value), 0);
    }
}

CASE(old_setting_is_the_time_left) {
    int fd = armed(0, 0);
    CHECK_OK(timerfd_settime(fd, TFD_TIMER_ABSTIME, SETTING(now() + HOUR, 7 * SECOND), NULL));
    CHECK_OK(timerfd_settime(fd, 0, SETTING(0, 0), &current));
    CHECK_EQ(from_timespec(current.it_interval), 7 * SECOND);
    CHECK_LE(from_timespec(current.it_value), HOUR);
    CHECK_GE(from_timespec(current.it_value), HOUR / 2);
}

CASE(disarmed_timer_keeps_its_interval) {
    CHECK_OK(timerfd_gettime(armed(0, SECOND), &current));
    CHECK_EQ(from_timespec(current.it_interval), SECOND);
    CHECK_EQ(from_timespec(current.it_value), 0);
}

CASE(setting_discards_unread_expirations) {
    int fd = armed(1, 0);
    await(fd);
    CHECK_OK(timerfd_settime(fd, 0, SETTING(HOUR, 0), NULL));
    CHECK_EQ(readiness(fd), 0);
}

CASE(missed_nanosecond_periods_are_counted) {
    int64_t start = now();
    int fd = armed(1, 1);
    nap(10 * MS);
    count = take_count(fd);
    CHECK_GE(count, 10 * MS - 1);
    CHECK_LE(count, now() - start);
}

CASE(gettime_of_an_expired_periodic_timer_looks_ahead) {
    int fd = armed(1, HOUR);
    await(fd);
    CHECK_OK(timerfd_gettime(fd, &current));
    CHECK_GE(from_timespec(current.it_value), HOUR / 2);
    CHECK_EQ(take_count(fd), 1);
}

CASE(periodic_timer_makes_no_edge_until_it_is_read) {
    int fd = armed(MS, MS), epoll = epoll_watching(fd, EPOLLIN | EPOLLET);
    CHECK_EQ(reported(epoll, -1), EPOLLIN);
    CHECK_EQ(reported(epoll, 5), 0);
    CHECK_GE(take_count(fd), 5);
    CHECK_EQ(reported(epoll, -1), EPOLLIN);
}

CASE(farthest_deadline_does_not_wrap) {
    int fd = armed(0, 0);
    for (int flags = 0; flags <= TFD_TIMER_ABSTIME; flags++) {
        CHECK_OK(timerfd_settime(fd, flags, &(struct itimerspec){{INT64_MAX, 0}, {INT64_MAX, SECOND - 1}}, NULL));
        CHECK_EQ(poll(&(struct pollfd){fd, POLLIN}, 1, 3), 0);
        CHECK_OK(timerfd_gettime(fd, &current));
        CHECK_GE(current.it_value.tv_sec, 1LL << 32);
    }
}

CASE(many_timers_fire_no_earlier_than_asked) {
    int epoll = new_epoll();
    int64_t start = now();
    for (int i = 0; i < 100; i++) {
        struct epoll_event event = {EPOLLIN | EPOLLONESHOT, {.u64 = 1 + i * 37 % 100 * 200000}};
        CHECK_OK(epoll_ctl(epoll, EPOLL_CTL_ADD, armed(event.data.u64, 0), &event));
    }
    for (int i = 0; i < 100; i++) {
        struct epoll_event event;
        CHECK_EQ(epoll_wait(epoll, &event, 1, -1), 1);
        CHECK_GE(now() - start, event.data.u64);
    }
}

CASE(blocked_reader_follows_a_new_setting) {
    int fd = armed(HOUR, 0);
    pid_t child = SOON(CHECK_OK(timerfd_settime(fd, 0, SETTING(MS, 0), NULL)));
    CHECK_EQ(take_count(fd), 1);
    CHECK_EQ(reap(child), 0);
}

RUN_CASES
