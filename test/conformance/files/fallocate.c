#include "scratch.h"

enum { BLOCK = 4096 };

/* A file with one block of each letter. */
static int blocks(const char *letters) {
    char block[BLOCK];
    int fd = file_with("a", "");
    for (; *letters; letters++) CHECK_EQ(write(fd, memset(block, *letters, BLOCK), BLOCK), BLOCK);
    return fd;
}

/* A dot stands for a block of zeros. */
static int has_blocks(int fd, const char *letters) {
    char block[BLOCK], wanted[BLOCK];
    for (size_t i = 0; letters[i]; i++) {
        memset(wanted, letters[i] == '.' ? 0 : letters[i], BLOCK);
        if (pread(fd, block, BLOCK, i * BLOCK) != BLOCK || memcmp(block, wanted, BLOCK) != 0) return 0;
    }
    return status_of(fd).st_size == (off_t)strlen(letters) * BLOCK;
}

/* Some of Linux's file systems, such as tmpfs, lack some modes. wakefd must have them all. */
static void allocate_or_skip(int fd, int mode, off_t offset, off_t length) {
    int result = fallocate(fd, mode, offset, length);
#ifndef __wasm__
    if (result < 0 && errno == EOPNOTSUPP) exit(0);
#endif
    CHECK_OK(result);
}

FILE_CASE(mode_0_only_grows) {
    int fd = file_with("a", "abc");
    CHECK_OK(fallocate(fd, 0, 0, 2));
    CHECK_HOLDS(fd, "abc");
    CHECK_EQ(posix_fallocate(fd, 4, 2), 0);
    CHECK_HOLDS(fd, "abc\0\0\0");
}

FILE_CASE(keep_size_reserves_blocks) {
    int fd = file_with("a", "abc");
    CHECK_OK(fallocate(fd, FALLOC_FL_KEEP_SIZE, 0, 16 * BLOCK));
    CHECK_HOLDS(fd, "abc");
    CHECK_GE(status_of(fd).st_blocks, 16 * BLOCK / 512);
}

FILE_CASE(punch_hole) {
    int fd = file_with("a", "abcdef");
    allocate_or_skip(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 1, 2);
    allocate_or_skip(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 5, 100);
    CHECK_HOLDS(fd, "a\0\0de\0");
}

FILE_CASE(zero_range) {
    int fd = file_with("a", "abcd");
    allocate_or_skip(fd, FALLOC_FL_ZERO_RANGE | FALLOC_FL_KEEP_SIZE, 3, 5);
    CHECK_HOLDS(fd, "abc\0");
    allocate_or_skip(fd, FALLOC_FL_ZERO_RANGE, 1, 5);
    CHECK_HOLDS(fd, "a\0\0\0\0\0");
}

FILE_CASE(collapse_range) {
    int fd = blocks("abcde");
    allocate_or_skip(fd, FALLOC_FL_COLLAPSE_RANGE, BLOCK, 2 * BLOCK);
    CHECK(has_blocks(fd, "ade"));
    CHECK_ERRNO(fallocate(fd, FALLOC_FL_COLLAPSE_RANGE, 1, BLOCK), EINVAL);
    CHECK_ERRNO(fallocate(fd, FALLOC_FL_COLLAPSE_RANGE, 2 * BLOCK, BLOCK), EINVAL);
}

FILE_CASE(insert_range) {
    int fd = blocks("abc");
    allocate_or_skip(fd, FALLOC_FL_INSERT_RANGE, BLOCK, BLOCK);
    allocate_or_skip(fd, FALLOC_FL_INSERT_RANGE, 3 * BLOCK, 2 * BLOCK);
    CHECK(has_blocks(fd, "a.b..c"));
    CHECK_ERRNO(fallocate(fd, FALLOC_FL_INSERT_RANGE, 0, 1), EINVAL);
    CHECK_ERRNO(fallocate(fd, FALLOC_FL_INSERT_RANGE, 6 * BLOCK, BLOCK), EINVAL);
}

FILE_CASE(errors) {
    int fd = file_with("a", "abc"), ends[2];
    CHECK_OK(pipe(ends));
    CHECK_ERRNO(fallocate(99, 0, 0, 1), EBADF);
    CHECK_ERRNO(fallocate(fd, 0, -1, 1), EINVAL);
    CHECK_ERRNO(fallocate(fd, 0, 0, 0), EINVAL);
    CHECK_ERRNO(fallocate(fd, FALLOC_FL_PUNCH_HOLE, 0, 1), EOPNOTSUPP);
    CHECK_ERRNO(fallocate(fd, 0x4000, 0, 1), EOPNOTSUPP);
    CHECK_ERRNO(fallocate(fd, 0, 0x7fffffffffffffff, 1), EFBIG);
    CHECK_ERRNO(fallocate(open("a", O_RDONLY), 0, 0, 1), EBADF);
    CHECK_ERRNO(fallocate(ends[0], 0, 0, 1), EBADF);
    CHECK_ERRNO(fallocate(ends[1], 0, 0, 1), ESPIPE);
    CHECK_ERRNO(fallocate(open("/dev/null", O_WRONLY), 0, 0, 1), ENODEV);
    CHECK_EQ(posix_fallocate(ends[1], 0, 1), ESPIPE);
}

RUN_CASES
