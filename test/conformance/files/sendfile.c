#include "scratch.h"
#include <pthread.h>
#include <signal.h>
#include <sys/sendfile.h>
#include <sys/socket.h>

static char pattern[3000000], received[sizeof pattern];

static int large_file(void) {
    int fd = file_with("large", "");
    for (size_t i = 0; i < sizeof pattern; i++) pattern[i] = i % 251;
    CHECK_EQ(pwrite(fd, pattern, sizeof pattern, 0), sizeof pattern);
    return fd;
}

FILE_CASE(an_offset_leaves_the_position_alone) {
    int in = file_with("in", "abcdef"), out = file_with("out", "");
    off_t offset = 4;
    CHECK_EQ(sendfile(out, in, &offset, 100), 2);
    CHECK_EQ(offset, 6);
    CHECK_EQ(sendfile(out, in, &offset, 100), 0);
    CHECK_EQ(sendfile(out, in, NULL, 0), 0);
    CHECK_EQ(sendfile(out, in, NULL, 3), 3);
    CHECK_EQ(lseek(in, 0, SEEK_CUR), 3);
    CHECK_HOLDS(out, "efabc");
}

FILE_CASE(errors) {
    int in = file_with("in", "abc"), out = file_with("out", ""), ends[2];
    off_t negative = -1, zero = 0;
    CHECK_OK(pipe(ends));
    CHECK_ERRNO(sendfile(out, 99, NULL, 1), EBADF);
    CHECK_ERRNO(sendfile(out, open("in", O_WRONLY), NULL, 1), EBADF);
    CHECK_ERRNO(sendfile(open("out", O_RDONLY), in, NULL, 1), EBADF);
    CHECK_ERRNO(sendfile(open("out", O_WRONLY | O_APPEND), in, NULL, 1), EINVAL);
    CHECK_ERRNO(sendfile(out, in, &negative, 1), EINVAL);
    CHECK_ERRNO(sendfile(out, open(".", O_RDONLY), NULL, 1), EINVAL);
    CHECK_ERRNO(sendfile(out, ends[0], &zero, 1), ESPIPE);
    CHECK_ERRNO(sendfile(out, ends[0], NULL, 1), EINVAL);
    signal(SIGPIPE, SIG_IGN);
    close(ends[0]);
    CHECK_ERRNO(sendfile(ends[1], in, NULL, 1), EPIPE);
    CHECK_EQ(lseek(in, 0, SEEK_CUR), 0);
}

static void send_in_short_steps(int reader, int writer) {
    int in = large_file();
    CHECK_OK(fcntl(writer, F_SETFL, O_NONBLOCK));
    for (size_t done = 0, sent = 0; done < sizeof pattern;) {
        ssize_t count;
        while ((count = sendfile(writer, in, NULL, sizeof pattern)) > 0) sent += count;
        CHECK(count == 0 ? sent == sizeof pattern : errno == EAGAIN);
        CHECK(done > 0 || sent < sizeof pattern);
        CHECK_EQ(lseek(in, 0, SEEK_CUR), sent);
        done += CHECK_OK(read(reader, received + done, 50001));
    }
    CHECK(memcmp(pattern, received, sizeof pattern) == 0);
}

FILE_CASE(a_full_pipe_takes_part) {
    int ends[2];
    CHECK_OK(pipe(ends));
    send_in_short_steps(ends[0], ends[1]);
}

FILE_CASE(a_full_socket_takes_part) {
    int ends[2];
    CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
    send_in_short_steps(ends[0], ends[1]);
}

FILE_CASE(a_blocking_socket_takes_all) {
    int in = large_file(), ends[2], status;
    off_t offset = 0;
    CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
    if (fork() == 0) _exit(sendfile(ends[1], in, &offset, sizeof pattern + 1) != sizeof pattern || offset != sizeof pattern);
    CHECK_EQ(recv(ends[0], received, sizeof received, MSG_WAITALL), sizeof received);
    CHECK(memcmp(pattern, received, sizeof pattern) == 0);
    CHECK(wait(&status) > 0 && status == 0);
}

static int source, pair[2];

static void *close_source_and_receive(void *unused) {
    CHECK_EQ(read(pair[0], received, 1), 1);
    close(source);
    CHECK_EQ(open("/dev/zero", O_RDONLY), source);
    CHECK_EQ(recv(pair[0], received + 1, sizeof received - 1, MSG_WAITALL), sizeof received - 1);
    return unused;
}

FILE_CASE(a_blocked_call_keeps_its_source) {
    pthread_t thread;
    source = large_file();
    CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, pair));
    CHECK_EQ(pthread_create(&thread, NULL, close_source_and_receive, NULL), 0);
    CHECK_EQ(sendfile(pair[1], source, NULL, sizeof pattern), sizeof pattern);
    pthread_join(thread, NULL);
    CHECK(memcmp(pattern, received, sizeof pattern) == 0);
}

RUN_CASES
