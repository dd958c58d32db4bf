/* WASI's poll_oneoff, on the descriptors of the Linux calls. */
/* wakefd only: Linux has no such call */
#include "../fixtures.h"
#include <wasi/api.h>

static __wasi_event_t events[4];

static __wasi_subscription_t on_file(int type, int fd) { return (__wasi_subscription_t){fd, {type, {.fd_read = {fd}}}}; }
static __wasi_subscription_t reading(int fd) { return on_file(__WASI_EVENTTYPE_FD_READ, fd); }
static __wasi_subscription_t writing(int fd) { return on_file(__WASI_EVENTTYPE_FD_WRITE, fd); }

static __wasi_subscription_t on_clock(int clock, int64_t time, int flags) {
    return (__wasi_subscription_t){time, {__WASI_EVENTTYPE_CLOCK, {.clock = {clock, time, 0, flags}}}};
}

static __wasi_subscription_t after(int64_t duration) { return on_clock(__WASI_CLOCKID_MONOTONIC, duration, 0); }

/* Gives the number of events, or minus the errno. An event's userdata is its descriptor or its time. */
#define POLL(...)                                                                  \
    ({                                                                             \
        __wasi_subscription_t wanted[] = {__VA_ARGS__};                            \
        __wasi_size_t count;                                                       \
        int error = __wasi_poll_oneoff(wanted, events, COUNT(wanted), &count);     \
        error ? -error : (int)count;                                               \
    })

CASE(soonest_clock_ends_the_wait_and_never_early) {
    int64_t start = now();
    CHECK_EQ(POLL(after(HOUR), after(3 * MS), reading(new_eventfd(0))), 1);
    CHECK(events[0].userdata == 3 * MS && events[0].type == __WASI_EVENTTYPE_CLOCK && events[0].error == 0);
    CHECK_GE(now() - start, 3 * MS);
}

CASE(absolute_deadline_follows_the_wall_clock) {
    int64_t deadline = now_on(CLOCK_REALTIME) + HOUR;
    pid_t child = SOON(clock_settime(CLOCK_REALTIME, TIMESPEC(deadline)));
    CHECK_EQ(POLL(on_clock(__WASI_CLOCKID_REALTIME, deadline, __WASI_SUBCLOCKFLAGS_SUBSCRIPTION_CLOCK_ABSTIME)), 1);
    CHECK_GE(now_on(CLOCK_REALTIME), deadline);
    CHECK_EQ(reap(child), 0);
}

CASE(every_ready_descriptor_is_reported_with_its_bytes) {
    struct pipe pipe = new_pipe(0);
    CHECK_EQ(write(pipe.writer, "abc", 3), 3);
    CHECK_EQ(POLL(reading(pipe.reader), after(HOUR), reading(new_eventfd(0)), writing(pipe.writer)), 2);
    CHECK(events[0].userdata == pipe.reader && events[0].fd_readwrite.nbytes == 3);
    CHECK(events[1].userdata == pipe.writer && events[1].type == __WASI_EVENTTYPE_FD_WRITE);
}

CASE(it_waits_for_an_epoll_set) {
    int fd = new_eventfd(0), epoll = epoll_watching(fd, EPOLLIN);
    pid_t child = SOON(post(fd, 1));
    CHECK(POLL(after(HOUR), reading(epoll)) == 1 && events[0].userdata == epoll);
    CHECK_EQ(reap(child), 0);
}

CASE(a_closed_end_is_a_hangup_or_a_broken_pipe) {
    struct pipe in = new_pipe(0), out = new_pipe(0);
    close(in.writer), close(out.reader);
    CHECK_EQ(POLL(reading(in.reader), writing(out.writer)), 2);
    CHECK_EQ(events[0].fd_readwrite.flags, __WASI_EVENTRWFLAGS_FD_READWRITE_HANGUP);
    CHECK_EQ(events[1].error, __WASI_ERRNO_PIPE);
}

CASE(bad_subscriptions_fail_alone_or_fail_the_call) {
    CHECK_EQ(POLL(reading(NOT_OPEN), on_clock(99, 1, 0), after(HOUR)), 2);
    CHECK(events[0].error == __WASI_ERRNO_BADF && events[1].error == __WASI_ERRNO_INVAL);
    CHECK_EQ(POLL(on_file(7, 0)), -__WASI_ERRNO_INVAL);
    CHECK_EQ(__wasi_poll_oneoff(NULL, events, 0, &(__wasi_size_t){0}), __WASI_ERRNO_INVAL);
    CHECK_EQ(__wasi_poll_oneoff(WILD, events, 1, &(__wasi_size_t){0}), __WASI_ERRNO_FAULT);
}

RUN_CASES
