/* What the epoll calls refuse, and in what order they check. */
#include "../fixtures.h"
#include <limits.h>

static struct epoll_event events[4];

CASE(create_checks_size_and_flags) {
    CHECK_ERRNO(epoll_create(0), EINVAL);
    CHECK_ERRNO(epoll_create(-1), EINVAL);
    CHECK_ERRNO(epoll_create1(O_NONBLOCK), EINVAL);
    CHECK_EQ(fcntl(epoll_create(1), F_GETFD), 0);
    CHECK_EQ(fcntl(epoll_create1(EPOLL_CLOEXEC), F_GETFD), FD_CLOEXEC);
    CHECK_EQ(fcntl(new_epoll(), F_GETFL), O_RDWR);
}

CASE(control_checks_event_then_descriptors_then_operation) {
    int epoll = new_epoll(), fd = new_eventfd(0);
    CHECK_ERRNO(epoll_ctl(NOT_OPEN, EPOLL_CTL_ADD, NOT_OPEN, WILD), EFAULT);
    CHECK_ERRNO(epoll_ctl(epoll, EPOLL_CTL_MOD, fd, NULL), EFAULT);
    CHECK_ERRNO(epoll_ctl(epoll, 99, fd, NULL), EFAULT);
    CHECK_ERRNO(control(NOT_OPEN, 99, fd, 0), EBADF);
    CHECK_ERRNO(control(fd, 99, NOT_OPEN, 0), EBADF);
    CHECK_ERRNO(control(epoll, 99, fd, 0), EINVAL);
    CHECK_ERRNO(watch(fd, epoll, EPOLLIN), EINVAL);
}

CASE(entry_must_exist_to_be_changed) {
    int epoll = new_epoll(), fd = new_eventfd(0);
    CHECK_ERRNO(control(epoll, EPOLL_CTL_MOD, fd, EPOLLIN), ENOENT);
    CHECK_ERRNO(control(epoll, EPOLL_CTL_DEL, fd, 0), ENOENT);
}

CASE(delete_ignores_its_event) {
    int fd = new_eventfd(0);
    CHECK_OK(epoll_ctl(epoll_watching(fd, EPOLLIN), EPOLL_CTL_DEL, fd, NULL));
    CHECK_OK(epoll_ctl(epoll_watching(fd, EPOLLIN), EPOLL_CTL_DEL, fd, WILD));
}

CASE(exclusive_is_only_for_adding_plain_events) {
    int epoll = new_epoll(), fd = new_eventfd(1);
    CHECK_ERRNO(watch(epoll, fd, EPOLLIN | EPOLLEXCLUSIVE | EPOLLONESHOT), EINVAL);
    CHECK_ERRNO(watch(epoll, fd, EPOLLRDHUP | EPOLLEXCLUSIVE), EINVAL);
    CHECK_ERRNO(watch(epoll, fd, EPOLLPRI | EPOLLEXCLUSIVE), EINVAL);
    CHECK_ERRNO(watch(epoll, new_epoll(), EPOLLIN | EPOLLEXCLUSIVE), EINVAL);
    CHECK_ERRNO(control(epoll, EPOLL_CTL_MOD, fd, EPOLLIN | EPOLLEXCLUSIVE), EINVAL);
    CHECK_OK(watch(epoll, fd, EPOLLIN | EPOLLET | EPOLLWAKEUP | EPOLLERR | EPOLLHUP | EPOLLEXCLUSIVE));
    CHECK_ERRNO(control(epoll, EPOLL_CTL_MOD, fd, EPOLLIN), EINVAL);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    CHECK_OK(control(epoll, EPOLL_CTL_DEL, fd, EPOLLEXCLUSIVE));
}

CASE(wakeup_and_unknown_bits_are_accepted) {
    CHECK_EQ(reported(epoll_watching(new_eventfd(1), EPOLLIN | EPOLLWAKEUP | 1 << 20), 0), EPOLLIN);
}

CASE(wait_checks_its_arguments) {
    int epoll = new_epoll();
    CHECK_ERRNO(epoll_wait(NOT_OPEN, events, 1, 0), EBADF);
    CHECK_ERRNO(epoll_wait(new_eventfd(0), events, 1, 0), EINVAL);
    CHECK_ERRNO(epoll_wait(epoll, events, 0, 0), EINVAL);
    CHECK_ERRNO(epoll_wait(epoll, WILD, -1, 0), EINVAL);
    CHECK_ERRNO(epoll_wait(epoll, events, INT_MAX, 0), EINVAL);
    CHECK_ERRNO(epoll_pwait(epoll, events, 1, 0, WILD), EFAULT);
}

CASE(pwait2_checks_its_timeout_first) {
    CHECK_ERRNO(epoll_pwait2(NOT_OPEN, events, 1, &(struct timespec){0, SECOND}, NULL), EINVAL);
    CHECK_ERRNO(epoll_pwait2(NOT_OPEN, events, 1, &(struct timespec){-1, 0}, NULL), EINVAL);
    CHECK_ERRNO(epoll_pwait2(NOT_OPEN, events, 1, WILD, NULL), EFAULT);
}

CASE(faulting_wait_loses_no_event) {
    uint32_t modes[] = {EPOLLET, EPOLLONESHOT};
    for (int i = 0; i < COUNT(modes); i++) {
        int epoll = epoll_watching(new_eventfd(1), EPOLLIN | modes[i]);
        void *volatile null = NULL;
        CHECK_ERRNO(epoll_wait(epoll, WILD, 1, 0), EFAULT);
        CHECK_ERRNO(epoll_wait(epoll, null, 1, 0), EFAULT);
        CHECK_EQ(reported(epoll, 0), EPOLLIN);
    }
}

CASE(data_keeps_all_64_bits_and_follows_modify) {
    int epoll = new_epoll(), fd = new_eventfd(1);
    CHECK_OK(watch(epoll, fd, EPOLLIN));
    CHECK_OK(epoll_ctl(epoll, EPOLL_CTL_MOD, fd, &(struct epoll_event){EPOLLIN, {.u64 = 0xfedcba9876543210}}));
    CHECK_EQ(epoll_wait(epoll, events, 4, 0), 1);
    CHECK_EQ(events[0].data.u64, 0xfedcba9876543210);
}

RUN_CASES
