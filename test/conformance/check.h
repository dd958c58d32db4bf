/* Named cases and checks for conformance programs, in C or C++. Include it first. */
#pragma once
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* A failed check prints its line, its expression, the actual value and errno, and ends the process. */
#define CHECK(condition) check_true(!!(condition), #condition, __FILE__, __LINE__)
#define CHECK_EQ(actual, expected) CHECK_RANGE(actual, ==, expected)
#define CHECK_GE(actual, least) CHECK_RANGE(actual, >=, least)
#define CHECK_LE(actual, most) CHECK_RANGE(actual, <=, most)
/* The call returns -1 and sets errno to `error`. */
#define CHECK_ERRNO(call, error) (errno = 0, check_errno((long long)(call), error, #call, #error, __FILE__, __LINE__))
/* The call returns no negative number. Gives the result. */
#define CHECK_OK(call) check_ok((long long)(call), #call, __FILE__, __LINE__)

#define CHECK_RANGE(actual, relation, bound)                                                            \
    do {                                                                                                \
        long long actual_ = (long long)(actual), bound_ = (long long)(bound);                           \
        if (!(actual_ relation bound_))                                                                 \
            check_failed(__FILE__, __LINE__, #actual, actual_, #relation " " #bound, bound_);           \
    } while (0)

static inline void check_failed(const char *file, int line, const char *expression, long long actual,
                                const char *wanted, long long value) {
    int error = errno;
    const char *slash = strrchr(file, '/');
    printf("%s:%d: %s is %lld, errno %d (%s); wanted %s (%lld)\n", slash ? slash + 1 : file, line, expression, actual,
           error, strerror(error), wanted, value);
    fflush(stdout);
    _exit(1);
}

static inline void check_true(int holds, const char *expression, const char *file, int line) {
    if (!holds) check_failed(file, line, expression, 0, "true", 1);
}

static inline void check_errno(long long result, int error, const char *call, const char *name, const char *file,
                               int line) {
    if (result != -1 || errno != error) check_failed(file, line, call, result, name, error);
}

static inline long long check_ok(long long result, const char *call, const char *file, int line) {
    if (result < 0) check_failed(file, line, call, result, "success", 0);
    return result;
}

struct test_case {
    const char *name;
    void (*run)(void);
    int line;
    struct test_case *next;
};

static struct test_case *test_cases;

/* Constructors run in no promised order, so the list is kept sorted by line. */
static inline void add_case(struct test_case *added) {
    struct test_case **link = &test_cases;
    while (*link && (*link)->line < added->line) link = &(*link)->next;
    added->next = *link;
    *link = added;
}

#define CASE(name)                                                      \
    static void name(void);                                             \
    __attribute__((constructor)) static void add_##name(void) {         \
        static struct test_case entry = {#name, name, __LINE__, NULL};  \
        add_case(&entry);                                               \
    }                                                                   \
    static void name(void)

static inline int run_forked(struct test_case *one) {
    int status;
    pid_t child = CHECK_OK(fork());
    if (child == 0) {
        one->run();
        exit(0);
    }
    CHECK_EQ(waitpid(child, &status, 0), child);
    return status;
}

/* Runs each case in a process of its own, so none has to clean up. With an argument, runs that case, unforked. */
static inline int run_cases(int argc, char **argv) {
    int failed = 0;
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (struct test_case *one = test_cases; one; one = one->next) {
        if (argc > 1 && strcmp(argv[1], one->name) != 0) continue;
        int status = argc > 1 ? (one->run(), 0) : run_forked(one);
        if (status == 0) printf("ok %s\n", one->name);
        else printf("FAILED %s (wait status %#x)\n", one->name, status);
        failed |= status != 0;
    }
    return failed;
}

#define RUN_CASES int main(int argc, char **argv) { return run_cases(argc, argv); }
