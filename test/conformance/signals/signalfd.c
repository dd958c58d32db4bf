/* Reading signals from a descriptor. */
#include "../fixtures.h"
#include <sys/signalfd.h>

static struct signalfd_siginfo records[4];

static int signalfd_for(int signo, int flags) {
    block(signo);
    return CHECK_OK(signalfd(-1, ONLY(signo), flags));
}

static int read_records(int fd) { return CHECK_OK(read(fd, records, sizeof records)) / sizeof *records; }

CASE(signalfd_checks_its_arguments) {
    int fd = signalfd_for(SIGUSR1, SFD_NONBLOCK | SFD_CLOEXEC);
    CHECK_EQ(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_EQ(fcntl(fd, F_GETFL), O_RDWR | O_NONBLOCK);
    CHECK_ERRNO(signalfd(-1, ONLY(0), 1), EINVAL);
    CHECK_ERRNO(signalfd(NOT_OPEN, ONLY(0), 0), EBADF);
    CHECK_ERRNO(signalfd(new_eventfd(0), ONLY(0), 0), EINVAL);
    CHECK_ERRNO(signalfd(-1, WILD, 0), EFAULT);
    CHECK_ERRNO(read(fd, records, 127), EINVAL);
    CHECK_ERRNO(read(fd, records, 128), EAGAIN);
    CHECK_ERRNO(write(fd, records, 128), EINVAL);
}

CASE(signalfd_reads_as_many_whole_records_as_fit) {
    int fd = signalfd_for(SIGRTMIN, 0);
    CHECK_EQ(sizeof *records, 128);
    for (int i = 0; i < 4; i++) queue(getpid(), SIGRTMIN, i);
    CHECK_EQ(read(fd, records, 255), 128);
    CHECK_EQ(read_records(fd), 3);
    for (int i = 0; i < 3; i++) {
        CHECK(records[i].ssi_signo == SIGRTMIN && records[i].ssi_code == SI_QUEUE && records[i].ssi_int == i + 1);
        CHECK(records[i].ssi_pid == getpid() && records[i].ssi_uid == getuid());
    }
    CHECK(!is_pending(SIGRTMIN));
}

CASE(signalfd_describes_a_timer) {
    timer_t timer;
    int fd = signalfd_for(SIGUSR1, 0);
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1, .sigev_value.sival_ptr = &timer};
    CHECK_OK(timer_create(CLOCK_REALTIME, &event, &timer));
    CHECK_OK(timer_settime(timer, TIMER_ABSTIME, SETTING(now_on(CLOCK_REALTIME) - 5 * HOUR / 2, HOUR), NULL));
    CHECK_EQ(read_records(fd), 1);
    CHECK(records->ssi_code == SI_TIMER && records->ssi_ptr == (uintptr_t)&timer);
    CHECK_EQ(records->ssi_overrun, 2);
}

CASE(signalfd_mask_is_replaced) {
    int fd = signalfd_for(SIGUSR1, SFD_NONBLOCK), epoll = epoll_watching(fd, EPOLLIN);
    block(SIGUSR2);
    raise(SIGUSR2);
    CHECK_EQ(reported(epoll, 0), 0);
    CHECK_EQ(signalfd(fd, ONLY(SIGUSR2), 0), fd);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    raise(SIGUSR1);
    CHECK_EQ(read_records(fd), 1);
    CHECK_EQ(records->ssi_signo, SIGUSR2);
    CHECK_ERRNO(read(fd, records, 128), EAGAIN);
}

CASE(signalfd_wakes_read_poll_and_epoll) {
    int fd = signalfd_for(SIGUSR1, 0), epoll = epoll_watching(fd, EPOLLIN | EPOLLET);
    for (int way = 0; way < 3; way++) {
        CHECK_EQ(readiness(fd), 0);
        pid_t child = SOON(kill(getppid(), SIGUSR1));
        if (way == 1) CHECK_EQ(poll(&(struct pollfd){fd, POLLIN}, 1, -1), 1);
        if (way == 2) CHECK_EQ(reported(epoll, -1), EPOLLIN);
        CHECK_EQ(read_records(fd), 1);
        CHECK_EQ(records->ssi_pid, child);
        reap(child);
    }
}

CASE(signalfds_share_one_queue) {
    int first = signalfd_for(SIGUSR1, 0), second = signalfd_for(SIGUSR1, 0);
    raise(SIGUSR1);
    CHECK(readiness(first) == POLLIN && readiness(second) == POLLIN);
    CHECK_EQ(read_records(second), 1);
    CHECK_EQ(readiness(first), 0);
}

CASE(inherited_signalfd_reads_the_childs_signals) {
    int fd = signalfd_for(SIGUSR1, SFD_NONBLOCK), epoll = epoll_watching(fd, EPOLLIN);
    CHECK_EQ(reap(CHILD({
        queue(getpid(), SIGUSR1, 2);
        /* The entry listens to the process that added it. */
        CHECK_EQ(reported(epoll, 0), 0);
        queue(getppid(), SIGUSR1, 1);
        CHECK(read_records(fd) == 1 && records->ssi_int == 2);
    })), 0);
    CHECK(read_records(fd) == 1 && records->ssi_int == 1);
}

CASE(signalfd_entry_outlives_the_process_that_added_it) {
    int fd = signalfd_for(SIGUSR1, SFD_NONBLOCK), epoll = new_epoll();
    CHECK_EQ(reap(CHILD(CHECK_OK(watch(epoll, fd, EPOLLIN)))), 0);
    CHECK_EQ(reported(epoll, 0), 0);
    CHECK_OK(control(epoll, EPOLL_CTL_DEL, fd, 0));
}

RUN_CASES
