/* read, write, their vector forms and fstat: what they accept, and in what order they check. */
#include "../fixtures.h"
#include <limits.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/uio.h>

static char buffer[64];

CASE(descriptor_and_direction_are_checked_before_the_buffer) {
    struct pipe pipe = new_pipe(0);
    CHECK_ERRNO(read(NOT_OPEN, WILD, 1), EBADF);
    CHECK_ERRNO(write(-1, WILD, 1), EBADF);
    CHECK_ERRNO(read(pipe.writer, WILD, 1), EBADF);
    CHECK_ERRNO(write(pipe.reader, WILD, 0), EBADF);
    CHECK_ERRNO(readv(NOT_OPEN, WILD, 1), EBADF);
    CHECK_ERRNO(writev(pipe.reader, WILD, 1), EBADF);
}

CASE(faulting_transfer_moves_nothing) {
    struct pipe pipe = new_pipe(0);
    CHECK_EQ(write(pipe.writer, "abc", 3), 3);
    CHECK_ERRNO(write(pipe.writer, WILD, 3), EFAULT);
    CHECK_ERRNO(read(pipe.reader, WILD, 3), EFAULT);
    CHECK_ERRNO(readv(pipe.reader, WILD, 1), EFAULT);
    CHECK_ERRNO(readv(pipe.reader, &(struct iovec){WILD, 3}, 1), EFAULT);
    CHECK_ERRNO(writev(pipe.writer, &(struct iovec){WILD, 3}, 1), EFAULT);
    CHECK_EQ(read(pipe.reader, buffer, sizeof buffer), 3);
}

CASE(null_buffer_faults) {
    struct pipe pipe = new_pipe(0);
    void *volatile null = NULL;
    put_byte(pipe.writer);
    CHECK_ERRNO(read(pipe.reader, null, 1), EFAULT);
    CHECK_ERRNO(write(pipe.writer, null, 1), EFAULT);
    CHECK_EQ(write(pipe.writer, null, 0), 0);
    take_byte(pipe.reader);
}

CASE(range_that_wraps_around_faults) {
    struct pipe pipe = new_pipe(0);
    volatile size_t huge = SIZE_MAX;
    CHECK_ERRNO(write(pipe.writer, buffer, huge), EFAULT);
    CHECK_ERRNO(write(pipe.writer, WILD, 8192), EFAULT);
}

CASE(vectors_gather_and_scatter_in_order) {
    struct pipe pipe = new_pipe(0);
    char head[3] = "", tail[9] = "";
    struct iovec out[] = {{"one", 3}, {NULL, 0}, {"two", 3}}, in[] = {{head, 2}, {NULL, 0}, {tail, 8}};
    CHECK_EQ(writev(pipe.writer, out, 3), 6);
    CHECK_EQ(readv(pipe.reader, in, 3), 6);
    CHECK(!strcmp(head, "on") && !strcmp(tail, "etwo"));
}

CASE(vector_count_and_lengths_are_bounded) {
    static struct iovec vectors[IOV_MAX + 1];
    struct pipe pipe = new_pipe(0);
    for (int i = 0; i <= IOV_MAX; i++) vectors[i] = (struct iovec){buffer, 1};
    CHECK_EQ(writev(pipe.writer, vectors, IOV_MAX), IOV_MAX);
    CHECK_ERRNO(writev(pipe.writer, vectors, IOV_MAX + 1), EINVAL);
    CHECK_ERRNO(writev(pipe.writer, vectors, -1), EINVAL);
    CHECK_ERRNO(readv(pipe.reader, &(struct iovec){buffer, SIZE_MAX}, 1), EINVAL);
}

CASE(empty_transfer_does_not_block) {
    struct pipe pipe = new_pipe(0);
    CHECK_EQ(read(pipe.reader, buffer, 0), 0);
    CHECK_EQ(readv(pipe.reader, NULL, 0), 0);
    CHECK_EQ(readv(eventfd(0, 0), &(struct iovec){buffer, 0}, 1), 0);
}

CASE(epoll_cannot_be_read_or_written) {
    int epoll = new_epoll();
    CHECK_ERRNO(read(epoll, buffer, 8), EINVAL);
    CHECK_ERRNO(write(epoll, buffer, 8), EINVAL);
}

CASE(pipes_do_not_seek) {
    struct pipe pipe = new_pipe(0);
    CHECK_ERRNO(lseek(pipe.reader, 0, SEEK_SET), ESPIPE);
    CHECK_ERRNO(pread(pipe.reader, buffer, 1, 0), ESPIPE);
    CHECK_ERRNO(pwrite(pipe.writer, buffer, 1, 0), ESPIPE);
    CHECK_ERRNO(pread(pipe.reader, buffer, 1, -1), EINVAL);
    CHECK_ERRNO(lseek(NOT_OPEN, 0, SEEK_SET), EBADF);
}

CASE(fstat_gives_both_ends_of_a_pipe_one_inode) {
    struct pipe pipe = new_pipe(0);
    struct stat reader, writer, other;
    CHECK_OK(fstat(pipe.reader, &reader));
    CHECK_OK(fstat(pipe.writer, &writer));
    CHECK_OK(fstat(new_pipe(0).reader, &other));
    CHECK_EQ(reader.st_mode, S_IFIFO | 0600);
    CHECK_EQ(reader.st_nlink, 1);
    CHECK_EQ(reader.st_blksize, 4096);
    CHECK_EQ(reader.st_ino, writer.st_ino);
    CHECK(reader.st_ino != other.st_ino);
}

CASE(fstat_gives_an_eventfd_no_file_type) {
    struct stat status;
    int fd = new_eventfd(0);
    CHECK_OK(fstat(fd, &status));
    CHECK_EQ(status.st_mode, 0600);
    CHECK_ERRNO(fstat(NOT_OPEN, WILD), EBADF);
    CHECK_ERRNO(fstat(fd, WILD), EFAULT);
}

CASE(pipe_is_no_terminal) {
    CHECK_EQ(isatty(new_pipe(0).reader), 0);
    CHECK_EQ(errno, ENOTTY);
    CHECK_EQ(isatty(NOT_OPEN), 0);
    CHECK_EQ(errno, EBADF);
}

CASE(stdio_works_on_any_descriptor) {
    struct pipe pipe = new_pipe(0);
    FILE *out = fdopen(pipe.writer, "w"), *in = fdopen(pipe.reader, "r");
    int number;
    fprintf(out, "%d\n", 42);
    CHECK_EQ(fclose(out), 0);
    CHECK_EQ(fscanf(in, "%d\n", &number), 1);
    CHECK_EQ(number, 42);
    CHECK_EQ(fgetc(in), EOF);
}

CASE(stdio_reports_the_same_errno_as_read) {
    FILE *in = fdopen(new_pipe(O_NONBLOCK).reader, "r");
    CHECK_ERRNO(fgetc(in), EAGAIN);
}

CASE(empty_stdin_is_readable_and_ends) {
    CHECK_EQ(poll(&(struct pollfd){0, POLLIN, 0}, 1, -1), 1);
    CHECK_EQ(read(0, buffer, 1), 0);
}

CASE(getrandom_fills_its_buffer) {
    CHECK_EQ(getrandom(buffer, 64, 0), 64);
    CHECK(memcmp(buffer, buffer + 32, 32) != 0);
    CHECK_ERRNO(getrandom(buffer, 1, 0x100), EINVAL);
    CHECK_ERRNO(getrandom(WILD, 1, 0), EFAULT);
}

RUN_CASES
