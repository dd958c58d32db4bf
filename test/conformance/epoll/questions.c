/* The ten questions that epoll(7) answers, in its order. */
#include "../fixtures.h"
#include <sys/select.h>
#include <sys/socket.h>

static struct epoll_event events[4];

CASE(q0_key_is_number_and_description) {
    int first = new_eventfd(1), epoll = epoll_watching(first, EPOLLIN), keeper = dup(first);
    CHECK_EQ(dup2(new_eventfd(1), first), first);
    CHECK_ERRNO(control(epoll, EPOLL_CTL_MOD, first, EPOLLIN), ENOENT);
    CHECK_ERRNO(control(epoll, EPOLL_CTL_DEL, keeper, 0), ENOENT);
    CHECK_OK(watch(epoll, first, EPOLLIN));
    CHECK_EQ(epoll_wait(epoll, events, 4, 0), 2);
}

CASE(q1_second_registration_needs_a_duplicate) {
    int fd = new_eventfd(1), epoll = epoll_watching(fd, EPOLLIN);
    CHECK_ERRNO(watch(epoll, fd, EPOLLOUT), EEXIST);
    CHECK_OK(watch(epoll, dup(fd), EPOLLOUT));
    CHECK_EQ(epoll_wait(epoll, events, 4, 0), 2);
    CHECK_EQ(events[0].events, EPOLLIN);
    CHECK_EQ(events[1].events, EPOLLOUT);
}

CASE(q2_every_instance_gets_the_event) {
    int fd = new_eventfd(0);
    int first = epoll_watching(fd, EPOLLIN | EPOLLET), second = epoll_watching(fd, EPOLLIN | EPOLLET);
    post(fd, 1);
    CHECK_EQ(reported(first, 0), EPOLLIN);
    CHECK_EQ(reported(second, 0), EPOLLIN);
}

CASE(q3_instance_is_readable_while_it_has_events) {
    int fd = new_eventfd(0), epoll = epoll_watching(fd, EPOLLIN);
    fd_set set;
    CHECK_EQ(readiness(epoll), 0);
    post(fd, 1);
    CHECK_EQ(readiness(epoll), POLLIN);
    FD_ZERO(&set);
    FD_SET(epoll, &set);
    CHECK_EQ(select(epoll + 1, &set, NULL, NULL, NULL), 1);
    take_count(fd);
    CHECK_EQ(readiness(epoll), 0);
}

CASE(q4_instance_cannot_watch_itself) {
    int epoll = new_epoll();
    CHECK_ERRNO(watch(epoll, epoll, EPOLLIN), EINVAL);
    CHECK_ERRNO(watch(epoll, dup(epoll), EPOLLIN), EINVAL);
    CHECK_OK(watch(new_epoll(), epoll, EPOLLIN));
}

static union {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(int))];
} rights;
static char byte;
static struct iovec payload = {&byte, 1};
static struct msghdr message = {
    .msg_iov = &payload, .msg_iovlen = 1, .msg_control = &rights, .msg_controllen = sizeof rights};

CASE(q5_instance_can_be_sent_over_a_socket) {
    int pair[2], epoll;
    CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, pair));
    pid_t child = CHILD({
        CHECK_EQ(recvmsg(pair[1], &message, 0), 1);
        memcpy(&epoll, CMSG_DATA(&rights.header), sizeof epoll);
        CHECK_EQ(reported(epoll, 0), EPOLLIN);
    });
    epoll = epoll_watching(new_eventfd(1), EPOLLIN);
    rights.header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof epoll), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(&rights.header), &epoll, sizeof epoll);
    CHECK_EQ(sendmsg(pair[0], &message, 0), 1);
    CHECK_EQ(reap(child), 0);
}

CASE(q6_entry_goes_with_the_last_duplicate) {
    int fd = new_eventfd(1), epoll = epoll_watching(fd, EPOLLIN), copy = dup(fd);
    close(fd);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    CHECK_ERRNO(control(epoll, EPOLL_CTL_DEL, fd, 0), EBADF);
    close(copy);
    CHECK_EQ(reported(epoll, 0), 0);
}

CASE(q6_a_childs_copy_keeps_the_entry) {
    int fd = new_eventfd(1), epoll = epoll_watching(fd, EPOLLIN);
    pid_t child = CHILD(sleep_forever());
    close(fd);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    kill_and_reap(child);
    CHECK_EQ(reported(epoll, 0), 0);
}

CASE(q7_events_between_waits_are_combined) {
    struct pipe pipe = new_pipe(0);
    int epoll = epoll_watching(pipe.reader, EPOLLIN | EPOLLET);
    put_byte(pipe.writer);
    put_byte(pipe.writer);
    close(pipe.writer);
    CHECK_EQ(reported(epoll, 0), EPOLLIN | EPOLLHUP);
    CHECK_EQ(reported(epoll, 0), 0);
}

CASE(q8_delete_drops_and_modify_looks_again) {
    int fd = new_eventfd(1), epoll = epoll_watching(fd, EPOLLIN | EPOLLET);
    CHECK_OK(control(epoll, EPOLL_CTL_MOD, fd, EPOLLOUT | EPOLLET));
    CHECK_EQ(reported(epoll, 0), EPOLLOUT);
    CHECK_OK(control(epoll, EPOLL_CTL_MOD, fd, EPOLLIN | EPOLLET));
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    post(fd, 1);
    CHECK_OK(control(epoll, EPOLL_CTL_DEL, fd, 0));
    CHECK_EQ(reported(epoll, 0), 0);
}

CASE(q9_unread_data_brings_no_second_edge) {
    struct pipe pipe = new_pipe(O_NONBLOCK);
    int epoll = epoll_watching(pipe.reader, EPOLLIN | EPOLLET);
    CHECK_EQ(write(pipe.writer, "ab", 2), 2);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
    take_byte(pipe.reader);
    CHECK_EQ(reported(epoll, 2), 0);
    take_byte(pipe.reader);
    CHECK_ERRNO(read(pipe.reader, &byte, 1), EAGAIN);
    put_byte(pipe.writer);
    CHECK_EQ(reported(epoll, 0), EPOLLIN);
}

RUN_CASES
