/* poll, ppoll, select and pselect. */
#include "../fixtures.h"
#include <sys/select.h>

static fd_set readable, writable, exceptional;
#define NO_WAIT (&(struct timeval){0, 0})

CASE(poll_counts_entries_with_events) {
    int ready = new_eventfd(1), idle = new_eventfd(0);
    struct pollfd entries[] = {{ready, POLLIN | POLLOUT}, {idle, POLLIN, -1}, {-1, POLLIN, -1}, {NOT_OPEN}, {ready, POLLIN}};
    CHECK_EQ(poll(entries, 5, -1), 3);
    CHECK_EQ(entries[0].revents, POLLIN | POLLOUT);
    CHECK_EQ(entries[1].revents, 0);
    CHECK_EQ(entries[2].revents, 0);
    CHECK_EQ(entries[3].revents, POLLNVAL);
    CHECK_EQ(entries[4].revents, POLLIN);
}

CASE(pipes_report_the_normal_bits_and_eventfds_do_not) {
    struct pipe pipe = new_pipe(0);
    put_byte(pipe.writer);
    struct pollfd entries[] = {{pipe.reader, -1}, {pipe.writer, -1}, {new_eventfd(1), -1}};
    CHECK_EQ(poll(entries, 3, 0), 3);
    CHECK_EQ(entries[0].revents, POLLIN | POLLRDNORM);
    CHECK_EQ(entries[1].revents, POLLOUT | POLLWRNORM);
    CHECK_EQ(entries[2].revents, POLLIN | POLLOUT);
}

CASE(poll_wakes_for_a_hangup_that_nobody_asked_for) {
    struct pipe pipe = new_pipe(0);
    pid_t child = SOON();
    close(pipe.writer);
    struct pollfd entry = {pipe.reader, 0};
    CHECK_EQ(poll(&entry, 1, -7), 1);
    CHECK_EQ(entry.revents, POLLHUP);
    reap(child);
}

CASE(poll_wakes_for_one_of_many) {
    static struct pollfd entries[400];
    for (int i = 0; i < 400; i++) entries[i] = (struct pollfd){new_eventfd(0), POLLIN};
    pid_t child = SOON(post(entries[333].fd, 1));
    CHECK_EQ(ppoll(entries, 400, NULL, NULL), 1);
    CHECK_EQ(entries[333].revents, POLLIN);
    reap(child);
}

CASE(with_no_descriptors_each_call_sleeps) {
    int64_t start = now();
    CHECK_EQ(poll(NULL, 0, 3), 0);
    CHECK_EQ(ppoll(NULL, 0, TIMESPEC(2500000), NULL), 0);
    CHECK_EQ(select(0, NULL, NULL, NULL, &(struct timeval){0, 2500}), 0);
    CHECK_EQ(pselect(0, NULL, NULL, NULL, TIMESPEC(2 * MS), NULL), 0);
    CHECK_GE(now() - start, 10 * MS);
}

CASE(poll_checks_timeout_then_count_then_pointer) {
    set_soft_limit(RLIMIT_NOFILE, 16);
    CHECK_ERRNO(poll(WILD, 17, 0), EINVAL);
    CHECK_ERRNO(poll(WILD, 16, 0), EFAULT);
    CHECK_ERRNO(ppoll(WILD, 1, &(struct timespec){0, -1}, NULL), EINVAL);
    CHECK_ERRNO(ppoll(NULL, 0, TIMESPEC(0), WILD), EFAULT);
}

CASE(select_counts_bits_and_clears_the_rest) {
    int ready = new_eventfd(1), idle = dup2(new_eventfd(0), 70);
    FD_SET(ready, &readable);
    FD_SET(idle, &readable);
    writable = exceptional = readable;
    CHECK_EQ(select(idle + 1, &readable, &writable, &exceptional, NULL), 3);
    CHECK(FD_ISSET(ready, &readable) && !FD_ISSET(idle, &readable));
    CHECK(FD_ISSET(ready, &writable) && FD_ISSET(idle, &writable));
    CHECK(!FD_ISSET(ready, &exceptional) && !FD_ISSET(idle, &exceptional));
}

CASE(select_ignores_descriptors_past_its_count) {
    int fd = new_eventfd(1);
    FD_SET(fd, &readable);
    FD_SET(fd + 1, &readable);
    CHECK_EQ(select(fd, &readable, NULL, NULL, NO_WAIT), 0);
}

CASE(select_takes_hangup_as_readable_and_error_as_both) {
    struct pipe ended = new_pipe(0), broken = new_pipe(0);
    close(ended.writer);
    close(broken.reader);
    FD_SET(ended.reader, &readable);
    FD_SET(broken.writer, &readable);
    writable = exceptional = readable;
    CHECK_EQ(select(FD_SETSIZE, &readable, &writable, &exceptional, NO_WAIT), 3);
    CHECK(!FD_ISSET(ended.reader, &writable));
}

CASE(failed_select_leaves_its_sets) {
    int fd = new_eventfd(0);
    FD_SET(fd, &readable);
    FD_SET(fd + 1, &readable);
    CHECK_ERRNO(select(fd + 2, &readable, NULL, NULL, NO_WAIT), EBADF);
    CHECK(FD_ISSET(fd, &readable) && FD_ISSET(fd + 1, &readable));
}

CASE(select_checks_its_arguments) {
    CHECK_ERRNO(select(-1, NULL, NULL, NULL, NO_WAIT), EINVAL);
    CHECK_ERRNO(select(0, NULL, NULL, NULL, &(struct timeval){-1, 0}), EINVAL);
    CHECK_ERRNO(select(0, NULL, NULL, NULL, &(struct timeval){0, -1}), EINVAL);
    CHECK_ERRNO(select(0, NULL, NULL, NULL, &(struct timeval){-1, 1000000}), EINVAL);
    CHECK_ERRNO(select(0, NULL, NULL, NULL, &(struct timeval){1, -1000000}), EINVAL);
    CHECK_ERRNO(pselect(0, NULL, NULL, NULL, &(struct timespec){0, SECOND}, NULL), EINVAL);
    CHECK_ERRNO(select(4, WILD, NULL, NULL, NO_WAIT), EFAULT);
}

CASE(select_writes_back_the_time_left) {
    struct timeval timeout = {0, 2000};
    CHECK_EQ(select(0, NULL, NULL, NULL, &timeout), 0);
    CHECK_EQ(from_timeval(timeout), 0);
    int fd = new_eventfd(1);
    FD_SET(fd, &readable);
    timeout = (struct timeval){3600, 2000000};
    CHECK_EQ(select(fd + 1, &readable, NULL, NULL, &timeout), 1);
    CHECK_LE(timeout.tv_usec, 999999);
    CHECK_GE(timeout.tv_sec, 3000);
}

CASE(ppoll_and_pselect_leave_their_timeout) {
    struct timespec timeout = to_timespec(MS);
    CHECK_EQ(ppoll(NULL, 0, &timeout, NULL), 0);
    CHECK_EQ(pselect(0, NULL, NULL, NULL, &timeout, NULL), 0);
    CHECK_EQ(from_timespec(timeout), MS);
}

RUN_CASES
