/* Reading and writing regular files, and their place in the descriptor table. */
#include "scratch.h"
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <sys/uio.h>

FILE_CASE(write_overwrites_and_a_gap_reads_as_zeros) {
    int fd = file_with("a", "hello");
    CHECK_EQ(write(fd, "J", 1), 1);
    CHECK_EQ(lseek(fd, 2, SEEK_END), 7);
    CHECK_EQ(status_of(fd).st_size, 5);
    CHECK_EQ(write(fd, "!", 1), 1);
    CHECK_HOLDS(fd, "Jello\0\0!");
    close(fd);
    CHECK_HOLDS(open("a", O_RDONLY), "Jello\0\0!");
}

FILE_CASE(dup_and_fork_share_the_offset_but_open_does_not) {
    char byte;
    int fd = file_with("a", "abcd"), status;
    CHECK_EQ(read(dup(fd), &byte, 1), 1);
    if (fork() == 0) _exit(read(fd, &byte, 1) != 1 || byte != 'b');
    CHECK_OK(wait(&status));
    CHECK_EQ(status, 0);
    CHECK_EQ(lseek(fd, 0, SEEK_CUR), 2);
    CHECK_EQ(lseek(open("a", O_RDONLY), 0, SEEK_CUR), 0);
}

FILE_CASE(append_goes_to_the_end_each_time) {
    int plain = file_with("a", "1"), appending = open("a", O_WRONLY | O_APPEND);
    CHECK_EQ(lseek(appending, 0, SEEK_CUR), 0);
    CHECK_EQ(pwrite(plain, "2", 1, 1), 1);
    CHECK_EQ(write(appending, "3", 1), 1);
    CHECK_EQ(pwrite(appending, "4", 1, 0), 1);
    CHECK_EQ(lseek(appending, 0, SEEK_CUR), 3);
    CHECK_OK(fcntl(appending, F_SETFL, 0));
    CHECK_EQ(pwrite(appending, "0", 1, 0), 1);
    CHECK_HOLDS(plain, "0234");
}

FILE_CASE(vectors_and_large_transfers) {
    static char out[700001], in[sizeof out];
    for (size_t i = 0; i < sizeof out; i++) out[i] = i % 251;
    int fd = file_with("a", "");
    struct iovec from[] = {{out, 3}, {out, 0}, {out + 3, sizeof out - 3}}, to[] = {{in, 70000}, {in + 70000, 630001}};
    CHECK_EQ(writev(fd, from, 3), sizeof out);
    CHECK_EQ(preadv(fd, to, 2, 1), sizeof out - 1);
    CHECK(memcmp(in, out + 1, sizeof out - 1) == 0);
    CHECK_EQ(read(fd, in, 1), 0);
}

FILE_CASE(seek_bounds) {
    int fd = file_with("a", "abc");
    char byte;
    CHECK_ERRNO(lseek(fd, -4, SEEK_END), EINVAL);
    CHECK_ERRNO(lseek(fd, 0, 9), EINVAL);
    CHECK_ERRNO(pread(fd, &byte, 1, -1), EINVAL);
    CHECK_EQ(lseek(fd, 1, SEEK_DATA), 1);
    CHECK_EQ(lseek(fd, 1, SEEK_HOLE), 3);
    CHECK_ERRNO(lseek(fd, 3, SEEK_DATA), ENXIO);
    CHECK_EQ(lseek(fd, 5000000000, SEEK_SET), 5000000000);
    CHECK_EQ(read(fd, &byte, 1), 0);
}

FILE_CASE(access_modes) {
    char byte;
    close(file_with("a", "abc"));
    int reading = open("a", O_RDONLY), writing = open("a", O_WRONLY | O_CLOEXEC), path = open("a", O_PATH);
    CHECK_ERRNO(write(reading, "x", 1), EBADF);
    CHECK_ERRNO(read(writing, &byte, 1), EBADF);
    CHECK_ERRNO(read(path, &byte, 1), EBADF);
    CHECK_ERRNO(fsync(path), EBADF);
    CHECK_ERRNO(ftruncate(reading, 0), EINVAL);
    CHECK_EQ(status_of(path).st_size, 3);
    CHECK_EQ(fcntl(writing, F_GETFL) & (O_ACCMODE | O_CREAT), O_WRONLY);
    CHECK_EQ(fcntl(writing, F_GETFD), FD_CLOEXEC);
    CHECK_EQ(fcntl(reading, F_GETFD), 0);
}

FILE_CASE(the_access_mode_with_both_bits_moves_no_data) {
    char byte = 0;
    close(file_with("a", "abc"));
    int fd = CHECK_OK(open("a", O_ACCMODE));
    CHECK_ERRNO(read(fd, &byte, 1), EBADF);
    CHECK_ERRNO(write(fd, &byte, 1), EBADF);
    CHECK_ERRNO(ftruncate(fd, 0), EINVAL);
}

FILE_CASE(a_path_descriptor_only_names_its_file) {
    close(file_with("a", "abc"));
    int path = CHECK_OK(open("a", O_PATH)), count;
    struct epoll_event event = {EPOLLIN};
    struct itimerspec setting;
    CHECK_ERRNO(fchmod(path, 0600), EBADF);
    CHECK_ERRNO(fchown(path, -1, -1), EBADF);
    CHECK_ERRNO(futimens(path, NULL), EBADF);
    CHECK_ERRNO(fcntl(path, F_SETFL, O_APPEND), EBADF);
    CHECK_ERRNO(ioctl(path, FIONREAD, &count), EBADF);
    CHECK_ERRNO(listen(path, 1), EBADF);
    CHECK_ERRNO(timerfd_gettime(path, &setting), EBADF);
    CHECK_ERRNO(epoll_ctl(epoll_create1(0), EPOLL_CTL_ADD, path, &event), EBADF);
    CHECK_ERRNO(epoll_wait(path, &event, 1, 0), EBADF);
    CHECK_ERRNO(fchdir(path), ENOTDIR);
    CHECK_OK(fcntl(path, F_SETFD, FD_CLOEXEC));
    CHECK_OK(fchownat(path, "", -1, -1, AT_EMPTY_PATH));
    CHECK_EQ(status_of(path).st_mode, S_IFREG | 0644);
}

FILE_CASE(truncation_drops_bytes_for_good) {
    int fd = file_with("a", "abcdef"), ends[2];
    CHECK_EQ(pwrite(fd, "DE", 2, 3), 2);
    CHECK_OK(ftruncate(fd, 2));
    CHECK_OK(truncate("a", 5));
    CHECK_HOLDS(fd, "ab\0\0\0");
    CHECK_ERRNO(ftruncate(fd, -1), EINVAL);
    CHECK_OK(open("a", O_WRONLY | O_TRUNC));
    CHECK_HOLDS(fd, "");
    CHECK_OK(fsync(fd));
    CHECK_OK(fdatasync(fd));
    CHECK_EQ(posix_fadvise(fd, 0, 0, POSIX_FADV_SEQUENTIAL), 0);
    CHECK_EQ(posix_fadvise(fd, 0, 0, 99), EINVAL);
    CHECK_OK(pipe(ends));
    CHECK_ERRNO(ftruncate(ends[1], 0), EINVAL);
    CHECK_ERRNO(fsync(ends[1]), EINVAL);
    CHECK_EQ(posix_fadvise(ends[0], 0, 0, POSIX_FADV_NORMAL), ESPIPE);
}

FILE_CASE(an_open_file_outlives_its_name) {
    int fd = file_with("a", "old");
    CHECK_OK(unlink("a"));
    CHECK_EQ(status_of(fd).st_nlink, 0);
    int other = file_with("a", "new");
    CHECK_EQ(pwrite(fd, "er", 2, 3), 2);
    CHECK_HOLDS(fd, "older");
    CHECK_HOLDS(other, "new");
}

FILE_CASE(poll_finds_a_file_ready_and_epoll_refuses_it) {
    int fd = file_with("a", "abc"), epoll = epoll_create1(0), unread;
    struct pollfd watched = {fd, POLLIN | POLLOUT | POLLPRI};
    struct epoll_event event = {EPOLLIN};
    CHECK_EQ(poll(&watched, 1, -1), 1);
    CHECK_EQ(watched.revents, POLLIN | POLLOUT);
    CHECK_ERRNO(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event), EPERM);
    CHECK_ERRNO(epoll_ctl(epoll, EPOLL_CTL_ADD, open(".", O_RDONLY), &event), EPERM);
    CHECK_EQ(lseek(fd, 1, SEEK_SET), 1);
    CHECK_OK(ioctl(fd, FIONREAD, &unread));
    CHECK_EQ(unread, 2);
    CHECK(!isatty(fd));
}

FILE_CASE(size_limit_shortens_a_write_and_then_signals) {
    int fd = file_with("a", "");
    struct rlimit before, limit;
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGXFSZ);
    sigprocmask(SIG_BLOCK, &set, NULL);
    getrlimit(RLIMIT_FSIZE, &before);
    limit = (struct rlimit){4, before.rlim_max};
    CHECK_OK(setrlimit(RLIMIT_FSIZE, &limit));
    struct timespec zero = {0};
    CHECK_EQ(write(fd, "abcdef", 6), 4);
    CHECK_ERRNO(sigtimedwait(&set, NULL, &zero), EAGAIN);
    CHECK_ERRNO(write(fd, "ef", 2), EFBIG);
    CHECK_EQ(sigtimedwait(&set, NULL, &zero), SIGXFSZ);
    CHECK_ERRNO(ftruncate(fd, 5), EFBIG);
    CHECK_EQ(sigtimedwait(&set, NULL, &zero), SIGXFSZ);
    CHECK_OK(setrlimit(RLIMIT_FSIZE, &before));
}

FILE_CASE(stdio_streams) {
    char line[16];
    FILE *stream = fopen("a", "w+");
    fputs("one\ntwo\n", stream);
    rewind(stream);
    CHECK(fgets(line, sizeof line, stream) && strcmp(line, "one\n") == 0);
    CHECK_EQ(fclose(stream), 0);
    CHECK(!fopen("a", "wx") && errno == EEXIST);
    stream = tmpfile();
    CHECK(stream && fputs("x", stream) >= 0 && fflush(stream) == 0);
}

RUN_CASES
