/* Gives each case an empty working directory, and small helpers for files in it. */
#pragma once
#include "../check.h"
#include <fcntl.h>
#include <sys/stat.h>

#define FILE_CASE(name)               \
    static void name##_body(void);    \
    CASE(name) {                      \
        umask(022);                   \
        CHECK_OK(mkdir(#name, 0755)); \
        CHECK_OK(chdir(#name));       \
        name##_body();                \
    }                                 \
    static void name##_body(void)

/* Returns the file open for reading and writing, at offset 0. */
static inline int file_with(const char *path, const char *text) {
    int fd = CHECK_OK(open(path, O_RDWR | O_CREAT | O_TRUNC, 0644));
    CHECK_EQ(pwrite(fd, text, strlen(text), 0), strlen(text));
    return fd;
}

static inline int holds(int fd, const char *bytes, size_t size) {
    char found[256];
    return pread(fd, found, sizeof found, 0) == (ssize_t)size && memcmp(found, bytes, size) == 0;
}

#define CHECK_HOLDS(fd, literal) CHECK(holds(fd, literal, sizeof(literal) - 1))

static inline struct stat status_of(int fd) {
    struct stat status;
    CHECK_OK(fstat(fd, &status));
    return status;
}

static inline struct stat status_at(const char *path) {
    struct stat status;
    CHECK_OK(lstat(path, &status));
    return status;
}
