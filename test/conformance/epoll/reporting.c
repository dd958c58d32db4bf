/* Which entries epoll_wait reports, in what order, and when it returns. */
#include "../fixtures.h"
#include <limits.h>
#include <sys/socket.h>

static struct epoll_event events[300];

static int next_ready(int epoll) {
    CHECK_EQ(epoll_wait(epoll, events, 1, 0), 1);
    return events[0].data.u64;
}

CASE(level_repeats_until_drained) {
    int fd = new_eventfd(1), epoll = epoll_watching(fd, EPOLLIN);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    take_count(fd);
    CHECK_EQ(reported(epoll, 0), 0);
}

CASE(edge_drained_before_the_wait_is_not_reported) {
    int fd = new_eventfd(0), epoll = epoll_watching(fd, EPOLLIN | EPOLLET | EPOLLONESHOT);
    post(fd, 1);
    take_count(fd);
    CHECK_EQ(reported(epoll, 0), 0);
    post(fd, 1);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
}

CASE(error_and_hangup_need_no_asking) {
    struct pipe ended = new_pipe(0), broken = new_pipe(0);
    int reader = epoll_watching(ended.reader, 0), writer = epoll_watching(broken.writer, 0);
    put_byte(ended.writer);
    CHECK_EQ(reported(reader, 0), 0);
    close(ended.writer);
    close(broken.reader);
    CHECK_EQ(reported(reader, 0), EPOLLHUP);
    CHECK_EQ(reported(writer, 0), EPOLLERR);
}

CASE(rdhup_is_reported_only_when_asked_for) {
    int pair[2];
    CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, pair));
    int asking = epoll_watching(pair[0], EPOLLIN | EPOLLRDHUP), other = epoll_watching(pair[0], EPOLLIN);
    CHECK_OK(shutdown(pair[1], SHUT_WR));
    CHECK_EQ(reported(asking, 0), EPOLLIN | EPOLLRDHUP);
    CHECK_EQ(reported(other, 0), EPOLLIN);
}

CASE(entries_come_in_order_of_arrival) {
    int epoll = new_epoll(), fds[3];
    for (int i = 0; i < 3; i++) watch(epoll, fds[i] = new_eventfd(0), EPOLLIN | EPOLLET);
    post(fds[2], 1);
    post(fds[0], 1);
    post(fds[1], 1);
    post(fds[2], 1);
    CHECK_EQ(next_ready(epoll), fds[2]);
    CHECK_EQ(next_ready(epoll), fds[0]);
    CHECK_EQ(next_ready(epoll), fds[1]);
    CHECK_EQ(reported(epoll, 0), 0);
}

CASE(level_entries_take_turns_past_maxevents) {
    int epoll = new_epoll(), fds[5];
    for (int i = 0; i < 5; i++) watch(epoll, fds[i] = new_eventfd(1), EPOLLIN);
    for (int turn = 0; turn < 20; turn += 2) {
        CHECK_EQ(epoll_wait(epoll, events, 2, 0), 2);
        CHECK_EQ(events[0].data.u64, fds[turn % 5]);
        CHECK_EQ(events[1].data.u64, fds[(turn + 1) % 5]);
    }
}

CASE(one_wait_reports_each_of_many_entries_once) {
    int epoll = new_epoll(), fds[500];
    for (int i = 0; i < 500; i++) CHECK_OK(watch(epoll, fds[i] = new_eventfd(i % 2), EPOLLIN));
    CHECK_EQ(epoll_wait(epoll, events, 300, 0), 250);
    for (int i = 0; i < 250; i++) CHECK_EQ(events[i].data.u64, fds[2 * i + 1]);
}

CASE(timeouts_are_never_short) {
    int epoll = new_epoll();
    int64_t start = now();
    CHECK_EQ(epoll_wait(epoll, events, 1, 7), 0);
    CHECK_GE(now() - start, 7 * MS);
    start = now();
    CHECK_EQ(epoll_pwait2(epoll, events, 1, TIMESPEC(1500000), NULL), 0);
    CHECK_GE(now() - start, 1500000);
}

CASE(long_and_negative_timeouts_wait_for_the_event) {
    int fd = new_eventfd(0), epoll = epoll_watching(fd, EPOLLIN | EPOLLET);
    int timeouts[] = {-1, -5, INT_MAX};
    for (int i = 0; i < COUNT(timeouts); i++) {
        pid_t child = SOON(post(fd, 1));
        CHECK_EQ(reported(epoll, timeouts[i]), EPOLLIN);
        reap(child);
    }
    pid_t child = SOON(post(fd, 1));
    CHECK_EQ(epoll_pwait2(epoll, events, 1, &(struct timespec){INT64_MAX, 0}, NULL), 1);
    reap(child);
}

CASE(unwanted_wakeup_does_not_end_the_wait) {
    int fd = new_eventfd(1), epoll = epoll_watching(fd, EPOLLPRI);
    pid_t child = SOON(post(fd, 1));
    int64_t start = now();
    CHECK_EQ(reported(epoll, 20), 0);
    CHECK_GE(now() - start, 20 * MS);
    reap(child);
}

CASE(exclusive_entries_all_queue_when_nobody_waits) {
    int fd = new_eventfd(0);
    int first = epoll_watching(fd, EPOLLIN | EPOLLEXCLUSIVE), second = epoll_watching(fd, EPOLLIN | EPOLLEXCLUSIVE);
    post(fd, 1);
    CHECK_EQ(reported(first, 0), EPOLLIN);
    CHECK_EQ(reported(second, 0), EPOLLIN);
}

CASE(closing_the_instance_leaves_its_files_working) {
    int fd = new_eventfd(1);
    close(epoll_watching(fd, EPOLLIN));
    post(fd, 1);
    CHECK_EQ(take_count(fd), 2);
}

CASE(entry_does_not_keep_its_file_open) {
    struct pipe pipe = new_pipe(0);
    epoll_watching(pipe.writer, EPOLLOUT);
    close(pipe.writer);
    CHECK_EQ(readiness(pipe.reader), POLLHUP);
}

RUN_CASES
