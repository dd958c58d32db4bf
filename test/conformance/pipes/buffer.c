/* A pipe holds sixteen pages: how writes use them, and what each end sees of the other. */
#include "../fixtures.h"
#include <limits.h>
#include <sys/ioctl.h>

#define PAGE 4096
static char buffer[64 * PAGE];

static int unread(int fd) {
    int count;
    CHECK_OK(ioctl(fd, FIONREAD, &count));
    return count;
}

static int writes_that_fit(int size) {
    int writer = new_pipe(O_NONBLOCK).writer, count = 0;
    while (write(writer, buffer, size) == size) count++;
    CHECK_EQ(errno, EAGAIN);
    return count;
}

CASE(pipe2_takes_its_flags) {
    struct pipe pipe = new_pipe(O_CLOEXEC | O_NONBLOCK);
    CHECK_EQ(fcntl(pipe.writer, F_GETFD), FD_CLOEXEC);
    CHECK_ERRNO(read(pipe.reader, buffer, 1), EAGAIN);
    CHECK_ERRNO(pipe2(WILD, O_APPEND), EINVAL);
}

CASE(small_write_never_straddles_two_pages) {
    CHECK_EQ(writes_that_fit(1), 16 * PAGE);
    CHECK_EQ(writes_that_fit(1000), 16 * 4);
    CHECK_EQ(writes_that_fit(PAGE / 2), 16 * 2);
    CHECK_EQ(writes_that_fit(PAGE / 2 + 1), 16);
}

CASE(page_is_free_only_when_all_of_it_is_read) {
    struct pipe pipe = new_pipe(O_NONBLOCK);
    CHECK_EQ(write(pipe.writer, buffer, sizeof buffer), 16 * PAGE);
    CHECK_EQ(read(pipe.reader, buffer, PAGE - 1), PAGE - 1);
    CHECK_ERRNO(write(pipe.writer, buffer, 1), EAGAIN);
    take_byte(pipe.reader);
    CHECK_EQ(readiness(pipe.writer), POLLOUT);
    CHECK_EQ(write(pipe.writer, buffer, 2 * PAGE), PAGE);
}

CASE(last_page_takes_writes_though_poll_says_full) {
    struct pipe pipe = new_pipe(O_NONBLOCK);
    CHECK_EQ(write(pipe.writer, buffer, 15 * PAGE + 1), 15 * PAGE + 1);
    CHECK_EQ(readiness(pipe.writer), 0);
    CHECK_ERRNO(write(pipe.writer, buffer, PIPE_BUF), EAGAIN);
    CHECK_EQ(write(pipe.writer, buffer, 100), 100);
    CHECK_EQ(write(pipe.writer, buffer, PAGE + 7), 7);
}

CASE(fionread_counts_from_either_end) {
    struct pipe pipe = new_pipe(0);
    CHECK_EQ(write(pipe.writer, buffer, 5000), 5000);
    take_byte(pipe.reader);
    CHECK_EQ(unread(pipe.reader), 4999);
    CHECK_EQ(unread(pipe.writer), 4999);
    CHECK_ERRNO(ioctl(pipe.reader, FIONREAD, WILD), EFAULT);
}

CASE(size_rounds_up_to_a_power_of_two_pages) {
    struct pipe pipe = new_pipe(O_NONBLOCK);
    CHECK_EQ(fcntl(pipe.reader, F_GETPIPE_SZ), 16 * PAGE);
    CHECK_EQ(fcntl(pipe.reader, F_SETPIPE_SZ, 0), PAGE);
    CHECK_EQ(fcntl(pipe.reader, F_SETPIPE_SZ, 2 * PAGE + 1), 4 * PAGE);
    CHECK_EQ(fcntl(pipe.writer, F_GETPIPE_SZ), 4 * PAGE);
    CHECK_EQ(write(pipe.writer, buffer, sizeof buffer), 4 * PAGE);
    CHECK_ERRNO(fcntl(pipe.reader, F_SETPIPE_SZ, -1), EINVAL);
    CHECK_ERRNO(fcntl(new_eventfd(0), F_GETPIPE_SZ), EBADF);
}

CASE(plain_user_gets_at_most_a_mebibyte) {
    drop_privileges();
    int fd = new_pipe(0).reader;
    CHECK_EQ(fcntl(fd, F_SETPIPE_SZ, 1 << 20), 1 << 20);
    CHECK_ERRNO(fcntl(fd, F_SETPIPE_SZ, (1 << 20) + 1), EPERM);
}

CASE(resizing_keeps_the_data) {
    struct pipe pipe = new_pipe(0);
    CHECK_EQ(write(pipe.writer, buffer, PAGE), PAGE);
    CHECK_EQ(write(pipe.writer, "end", 4), 4);
    CHECK_EQ(read(pipe.reader, buffer, PAGE - 1), PAGE - 1);
    CHECK_ERRNO(fcntl(pipe.reader, F_SETPIPE_SZ, PAGE), EBUSY);
    CHECK_EQ(fcntl(pipe.reader, F_SETPIPE_SZ, 2 * PAGE), 2 * PAGE);
    CHECK_EQ(read(pipe.reader, buffer, PAGE), 5);
    CHECK(!strcmp(buffer + 1, "end"));
}

CASE(growing_wakes_a_blocked_writer) {
    struct pipe pipe = new_pipe(0);
    pid_t child = SOON(CHECK_OK(fcntl(pipe.reader, F_SETPIPE_SZ, 32 * PAGE)));
    CHECK_EQ(write(pipe.writer, buffer, 20 * PAGE), 20 * PAGE);
    CHECK_EQ(reap(child), 0);
}

CASE(large_write_arrives_whole_and_in_order) {
    struct pipe pipe = new_pipe(0);
    pid_t child = CHILD({
        for (int i = 0; i < COUNT(buffer); i++) buffer[i] = i % 127;
        CHECK_EQ(write(pipe.writer, buffer, sizeof buffer), sizeof buffer);
    });
    close(pipe.writer);
    int total = 0;
    for (int count; (count = CHECK_OK(read(pipe.reader, buffer, 3001)));)
        for (int i = 0; i < count; i++) CHECK_EQ(buffer[i], total++ % 127);
    CHECK_EQ(total, sizeof buffer);
    CHECK_EQ(reap(child), 0);
}

CASE(writes_up_to_pipe_buf_do_not_interleave) {
    enum { RECORD = 3000, RECORDS = 40, WRITERS = 3 };
    struct pipe pipe = new_pipe(0);
    for (int writer = 0; writer < WRITERS; writer++)
        CHILD({
            memset(buffer, 'a' + writer, RECORD);
            for (int i = 0; i < RECORDS; i++) CHECK_EQ(write(pipe.writer, buffer, RECORD), RECORD);
        });
    for (int i = 0; i < RECORDS * WRITERS; i++) {
        CHECK_EQ(read(pipe.reader, buffer, 1000), 1000);
        CHECK_EQ(read(pipe.reader, buffer + 1000, RECORD - 1000), RECORD - 1000);
        CHECK(!memcmp(buffer, buffer + 1, RECORD - 1));
    }
    while (wait(NULL) > 0) continue;
}

CASE(reader_drains_then_sees_the_end) {
    struct pipe pipe = new_pipe(0);
    put_byte(pipe.writer);
    close(pipe.writer);
    CHECK_EQ(readiness(pipe.reader), POLLIN | POLLHUP);
    take_byte(pipe.reader);
    CHECK_EQ(readiness(pipe.reader), POLLHUP);
    CHECK_EQ(read(pipe.reader, buffer, 1), 0);
}

CASE(broken_pipe_raises_sigpipe_and_fails) {
    struct pipe pipe = new_pipe(0);
    close(pipe.reader);
    CHECK_EQ(readiness(pipe.writer), POLLOUT | POLLERR);
    CHECK_EQ(reap(CHILD(put_byte(pipe.writer))), -SIGPIPE);
    block(SIGPIPE);
    CHECK_EQ(write(pipe.writer, buffer, 0), 0);
    CHECK(!is_pending(SIGPIPE));
    CHECK_ERRNO(write(pipe.writer, buffer, 1), EPIPE);
    siginfo_t info = take_signal(SIGPIPE);
    CHECK_EQ(info.si_code, SI_USER);
    CHECK_EQ(info.si_pid, getpid());
}

CASE(write_broken_midway_gives_its_count) {
    struct pipe pipe = new_pipe(0);
    pid_t child = CHILD(take_byte(pipe.reader));
    close(pipe.reader);
    handle(SIGPIPE, count_signal, 0);
    CHECK_EQ(write(pipe.writer, buffer, sizeof buffer), 16 * PAGE);
    CHECK_EQ(handled[SIGPIPE], 1);
    CHECK_EQ(reap(child), 0);
}

CASE(only_a_read_from_a_full_pipe_is_an_edge_for_writers) {
    struct pipe pipe = new_pipe(O_NONBLOCK);
    int epoll = epoll_watching(pipe.writer, EPOLLOUT | EPOLLET);
    CHECK_EQ(reported(epoll, 0), EPOLLOUT);
    CHECK_EQ(write(pipe.writer, buffer, sizeof buffer), 16 * PAGE);
    CHECK_EQ(read(pipe.reader, buffer, PAGE), PAGE);
    CHECK_EQ(reported(epoll, 0), EPOLLOUT);
    CHECK_EQ(read(pipe.reader, buffer, PAGE), PAGE);
    CHECK_EQ(reported(epoll, 0), 0);
}

CASE(one_write_serves_every_blocked_reader_that_can_run) {
    struct pipe jobs = new_pipe(0);
    pid_t readers[5];
    for (int i = 0; i < 5; i++) readers[i] = CHILD(take_byte(jobs.reader));
    nap(5 * MS);
    CHECK_OK(kill(readers[0], SIGSTOP));
    CHECK(WIFSTOPPED(next_status(readers[0], WUNTRACED)));
    /* The second may take a byte before it dies, or only the wake-up. */
    CHECK_EQ(write(jobs.writer, "abcd", 4), 4);
    CHECK_OK(kill(readers[1], SIGKILL));
    for (int i = 2; i < 5; i++) CHECK_EQ(reap(readers[i]), 0);
    kill_and_reap(readers[0]);
}

RUN_CASES
