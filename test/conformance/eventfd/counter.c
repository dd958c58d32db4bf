/* The eventfd counter: its flags, its limit, and who blocks when. */
#include "../fixtures.h"
#include <sys/uio.h>

#define MOST (UINT64_MAX - 1)

CASE(read_takes_the_sum_and_resets) {
    int fd = new_eventfd(0xffffffff);
    eventfd_t count;
    CHECK_OK(eventfd_write(fd, 2));
    CHECK_OK(eventfd_read(fd, &count));
    CHECK_EQ(count, 0x100000001);
    CHECK_ERRNO(eventfd_read(fd, &count), EAGAIN);
}

CASE(flags_show_in_fcntl) {
    int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK | EFD_SEMAPHORE);
    CHECK_EQ(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_EQ(fcntl(fd, F_GETFL), O_RDWR | O_NONBLOCK);
    CHECK_ERRNO(eventfd(0, 2), EINVAL);
    CHECK_ERRNO(eventfd(0, -1), EINVAL);
}

CASE(transfers_are_eight_bytes) {
    int fd = new_eventfd(1);
    uint64_t counts[2] = {1, 99};
    CHECK_ERRNO(read(fd, counts, 7), EINVAL);
    CHECK_ERRNO(read(fd, counts, 0), EINVAL);
    CHECK_ERRNO(write(fd, counts, 7), EINVAL);
    CHECK_EQ(read(fd, counts, 16), 8);
    CHECK_EQ(counts[1], 99);
    CHECK_ERRNO(read(fd, counts, 7), EINVAL);
}

CASE(readv_may_split_the_count) {
    uint32_t low, high;
    int fd = new_eventfd(0);
    post(fd, 0x200000003);
    CHECK_EQ(readv(fd, (struct iovec[]){{&low, 4}, {&high, 4}}, 2), 8);
    CHECK_EQ(low + high, 5);
}

CASE(writev_posts_each_vector) {
    uint64_t first = 1, second = 2;
    int fd = new_eventfd(0);
    CHECK_EQ(writev(fd, (struct iovec[]){{&first, 8}, {&second, 8}}, 2), 16);
    CHECK_EQ(take_count(fd), 3);
    CHECK_EQ(writev(fd, (struct iovec[]){{&first, 8}, {&first, 0}, {&second, 8}}, 3), 16);
    CHECK_ERRNO(writev(fd, (struct iovec[]){{&first, 0}, {&second, 8}}, 2), EINVAL);
}

CASE(writing_zero_leaves_it_unreadable) {
    int fd = new_eventfd(0);
    post(fd, 0);
    CHECK_EQ(readiness(fd), POLLOUT);
}

CASE(counter_stops_one_short_of_all_ones) {
    int fd = new_eventfd(0);
    CHECK_ERRNO(eventfd_write(fd, UINT64_MAX), EINVAL);
    post(fd, MOST - 1);
    CHECK_EQ(readiness(fd), POLLIN | POLLOUT);
    CHECK_ERRNO(eventfd_write(fd, 2), EAGAIN);
    post(fd, 1);
    post(fd, 0);
    CHECK_EQ(readiness(fd), POLLIN);
    CHECK_EQ(take_count(fd), MOST);
}

CASE(faulting_read_loses_no_count) {
    int fd = new_eventfd(5);
    CHECK_ERRNO(read(fd, WILD, 8), EFAULT);
    CHECK_ERRNO(write(fd, WILD, 8), EFAULT);
    CHECK_EQ(take_count(fd), 5);
}

CASE(reader_blocks_until_a_write) {
    int fd = eventfd(0, 0);
    pid_t child = SOON(post(fd, 9));
    CHECK_EQ(take_count(fd), 9);
    CHECK_EQ(reap(child), 0);
}

CASE(writer_blocks_until_there_is_room) {
    int fd = eventfd(0, 0);
    post(fd, MOST);
    pid_t child = SOON(CHECK_EQ(take_count(fd), MOST));
    post(fd, 4);
    CHECK_EQ(reap(child), 0);
    CHECK_EQ(take_count(fd), 4);
}

CASE(semaphore_writer_waits_for_enough_reads) {
    int fd = eventfd(0, EFD_SEMAPHORE);
    post(fd, MOST);
    pid_t child = CHILD(post(fd, 2));
    CHECK_EQ(take_count(fd), 1);
    nap(5 * MS);
    CHECK_EQ(waitpid(child, NULL, WNOHANG), 0);
    CHECK_EQ(take_count(fd), 1);
    CHECK_EQ(reap(child), 0);
}

CASE(one_semaphore_write_releases_that_many_readers) {
    int fd = eventfd(0, EFD_SEMAPHORE);
    pid_t children[3];
    for (int i = 0; i < 3; i++) children[i] = CHILD(CHECK_EQ(take_count(fd), 1));
    nap(5 * MS);
    post(fd, 3);
    for (int i = 0; i < 3; i++) CHECK_EQ(reap(children[i]), 0);
    CHECK_EQ(readiness(fd), POLLOUT);
}

CASE(read_is_an_edge_for_writers) {
    int fd = new_eventfd(1), epoll = epoll_watching(fd, EPOLLOUT | EPOLLET);
    CHECK_EQ(reported(epoll, 0), EPOLLOUT);
    post(fd, 1);
    CHECK_EQ(reported(epoll, 0), 0);
    take_count(fd);
    CHECK_EQ(reported(epoll, 0), EPOLLOUT);
}

CASE(ping_pong_loses_no_wakeup) {
    int ping = eventfd(0, 0), pong = eventfd(0, 0);
    pid_t child = CHILD(for (int i = 0; i < 200; i++) post(pong, take_count(ping)));
    for (int i = 1; i <= 200; i++) {
        post(ping, i);
        CHECK_EQ(take_count(pong), i);
    }
    CHECK_EQ(reap(child), 0);
}

RUN_CASES
