/* Descriptor numbers, their flags, and the open file descriptions that they share. */
#include "../fixtures.h"
#include <limits.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

static int is_open(int fd) { return fcntl(fd, F_GETFD) >= 0; }

CASE(lowest_free_number_is_taken) {
    for (int fd = 3; fd < 200; fd++) CHECK_EQ(new_eventfd(0), fd);
    close(130);
    close(64);
    close(0);
    CHECK_EQ(dup(3), 0);
    struct pipe pipe = new_pipe(0);
    CHECK_EQ(pipe.reader, 64);
    CHECK_EQ(pipe.writer, 130);
    CHECK_EQ(new_epoll(), 200);
}

CASE(duplicates_share_the_object_and_status_flags) {
    int fd = eventfd(0, 0), copy = dup(fd);
    post(fd, 7);
    CHECK_OK(fcntl(fd, F_SETFL, O_NONBLOCK));
    close(fd);
    CHECK_EQ(take_count(copy), 7);
    CHECK_EQ(fcntl(copy, F_GETFL), O_RDWR | O_NONBLOCK);
}

CASE(close_on_exec_belongs_to_the_number) {
    int fd = eventfd(0, EFD_CLOEXEC);
    CHECK_EQ(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_EQ(fcntl(dup(fd), F_GETFD), 0);
    CHECK_EQ(fcntl(dup2(fd, 20), F_GETFD), 0);
    CHECK_EQ(fcntl(dup3(fd, 21, O_CLOEXEC), F_GETFD), FD_CLOEXEC);
    CHECK_EQ(fcntl(fcntl(fd, F_DUPFD_CLOEXEC, 0), F_GETFD), FD_CLOEXEC);
    CHECK_EQ(fcntl(dup2(20, 21), F_GETFD), 0);
    CHECK_OK(fcntl(fd, F_SETFD, ~FD_CLOEXEC));
    CHECK_EQ(fcntl(fd, F_GETFD), 0);
    CHECK_OK(ioctl(fd, FIOCLEX));
    CHECK_EQ(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_OK(ioctl(fd, FIONCLEX));
    CHECK_EQ(fcntl(fd, F_GETFD), 0);
}

CASE(reused_number_forgets_close_on_exec) {
    close(eventfd(0, EFD_CLOEXEC));
    CHECK_EQ(fcntl(eventfd(0, 0), F_GETFD), 0);
}

CASE(dup2_closes_its_target) {
    struct pipe pipe = new_pipe(0);
    CHECK_EQ(dup2(new_eventfd(0), pipe.writer), pipe.writer);
    CHECK_EQ(readiness(pipe.reader), POLLHUP);
}

CASE(dup2_onto_itself_changes_nothing) {
    int fd = eventfd(0, EFD_CLOEXEC);
    CHECK_EQ(dup2(fd, fd), fd);
    CHECK_EQ(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_ERRNO(dup2(NOT_OPEN, NOT_OPEN), EBADF);
}

CASE(failed_dup2_keeps_its_target) {
    int fd = new_eventfd(0);
    CHECK_ERRNO(dup2(NOT_OPEN, fd), EBADF);
    CHECK(is_open(fd));
    CHECK_ERRNO(dup2(fd, -1), EBADF);
    CHECK_ERRNO(dup2(fd, INT_MAX), EBADF);
}

CASE(dup3_checks_flags_and_equality_before_descriptors) {
    CHECK_ERRNO(dup3(NOT_OPEN, 10, O_NONBLOCK), EINVAL);
    CHECK_ERRNO(dup3(NOT_OPEN, NOT_OPEN, 0), EINVAL);
    CHECK_ERRNO(dup3(NOT_OPEN, 10, 0), EBADF);
}

CASE(dupfd_starts_at_its_argument) {
    CHECK_EQ(fcntl(1, F_DUPFD, 100), 100);
    CHECK_EQ(fcntl(1, F_DUPFD, 100), 101);
    CHECK_EQ(fcntl(1, F_DUPFD, 0), 3);
    CHECK_ERRNO(fcntl(1, F_DUPFD, -1), EINVAL);
}

CASE(setfl_leaves_the_access_mode) {
    struct pipe pipe = new_pipe(0);
    CHECK_OK(fcntl(pipe.reader, F_SETFL, O_RDWR | O_NONBLOCK | O_APPEND | O_CREAT));
    CHECK_EQ(fcntl(pipe.reader, F_GETFL), O_RDONLY | O_NONBLOCK | O_APPEND);
    CHECK_EQ(fcntl(pipe.writer, F_GETFL), O_WRONLY);
}

CASE(fionbio_sets_and_clears_nonblocking) {
    int fd = eventfd(0, 0);
    CHECK_OK(ioctl(fd, FIONBIO, &(int){5}));
    CHECK_EQ(fcntl(fd, F_GETFL), O_RDWR | O_NONBLOCK);
    CHECK_OK(ioctl(fd, FIONBIO, &(int){0}));
    CHECK_EQ(fcntl(fd, F_GETFL), O_RDWR);
    CHECK_ERRNO(ioctl(fd, FIONBIO, WILD), EFAULT);
}

CASE(descriptor_is_checked_before_command) {
    int fd = new_eventfd(0);
    CHECK_ERRNO(fcntl(NOT_OPEN, 12345), EBADF);
    CHECK_ERRNO(fcntl(fd, 12345), EINVAL);
    CHECK_ERRNO(ioctl(NOT_OPEN, 12345, NULL), EBADF);
    CHECK_ERRNO(ioctl(fd, 12345, NULL), ENOTTY);
    CHECK_ERRNO(ioctl(fd, FIONREAD, &(int){0}), ENOTTY);
}

CASE(close_refuses_what_is_not_open) {
    int fd = new_eventfd(0);
    CHECK_EQ(close(fd), 0);
    CHECK_ERRNO(close(fd), EBADF);
    CHECK_ERRNO(close(-1), EBADF);
    CHECK_ERRNO(close(INT_MAX), EBADF);
    CHECK_ERRNO(dup(INT_MIN), EBADF);
}

CASE(close_range_is_inclusive_and_skips_holes) {
    for (int fd = 10; fd <= 20; fd += 2) dup2(1, fd);
    CHECK_OK(close_range(12, 16, 0));
    CHECK(is_open(10) && !is_open(12) && !is_open(14) && !is_open(16) && is_open(18));
    CHECK_OK(close_range(19, ~0U, CLOSE_RANGE_UNSHARE));
    CHECK(is_open(18) && !is_open(20));
}

CASE(close_range_can_mark_instead) {
    int fd = new_eventfd(0);
    CHECK_OK(close_range(fd, ~0U, CLOSE_RANGE_CLOEXEC));
    CHECK_EQ(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_ERRNO(close_range(5, 4, 0), EINVAL);
    CHECK_ERRNO(close_range(4, 5, 1), EINVAL);
}

CASE(every_creator_stops_at_the_limit) {
    int ends[2];
    set_soft_limit(RLIMIT_NOFILE, 8);
    CHECK_EQ(sysconf(_SC_OPEN_MAX), 8);
    for (int fd = 3; fd < 8; fd++) CHECK_EQ(dup(1), fd);
    CHECK_ERRNO(dup(1), EMFILE);
    CHECK_ERRNO(eventfd(0, 0), EMFILE);
    CHECK_ERRNO(epoll_create1(0), EMFILE);
    CHECK_ERRNO(timerfd_create(CLOCK_MONOTONIC, 0), EMFILE);
    CHECK_ERRNO(signalfd(-1, ONLY(SIGUSR1), 0), EMFILE);
    CHECK_ERRNO(pipe(ends), EMFILE);
    CHECK_ERRNO(fcntl(1, F_DUPFD, 7), EMFILE);
    CHECK_ERRNO(fcntl(1, F_DUPFD, 8), EINVAL);
    CHECK_ERRNO(dup2(1, 8), EBADF);
    CHECK_EQ(dup2(1, 7), 7);
    CHECK_ERRNO(eventfd(0, 2), EINVAL);
}

CASE(failed_pipe_keeps_no_descriptor) {
    int ends[2] = {-7, -7};
    CHECK_ERRNO(pipe(WILD), EFAULT);
    set_soft_limit(RLIMIT_NOFILE, 4);
    CHECK_ERRNO(pipe(ends), EMFILE);
    CHECK_EQ(ends[0], -7);
    CHECK_EQ(dup(1), 3);
}

CASE(lowered_limit_leaves_open_descriptors_usable) {
    CHECK_EQ(dup2(new_eventfd(4), 50), 50);
    set_soft_limit(RLIMIT_NOFILE, 10);
    CHECK_EQ(take_count(50), 4);
    CHECK_EQ(close(50), 0);
}

RUN_CASES
