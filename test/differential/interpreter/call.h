/* How a call is defined, and what its definition may use. */
#pragma once
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_ARGUMENTS 8
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Scripts use descriptors below SPARE. Those from SPARE up to the limit hold a descriptor while it moves. */
#define SPARE 24
#define DESCRIPTOR_LIMIT 40

/* Any range that starts here wraps around, whatever the size of a pointer. */
static void *volatile WILD = (void *)-1L;

struct call {
    const char *name;
    long (*make)(const int64_t *arg);
};

static struct call calls[96];
static int call_count;

/* Defines a call of the script language. It must never block, and returns as a syscall wrapper does. */
#define CALL(name)                                                 \
    static long make_##name(const int64_t *arg);                   \
    __attribute__((constructor)) static void add_##name(void) {    \
        calls[call_count++] = (struct call){#name, make_##name};   \
    }                                                              \
    static long make_##name(const int64_t *arg)

/* What the current call has observed besides its result. */
static char notes[4096];
static size_t notes_length;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...) {
    int error = errno;
    va_list values;
    va_start(values, format);
    if (notes_length < sizeof notes - 100) notes_length += vsnprintf(notes + notes_length, 100, format, values);
    va_end(values);
    errno = error;
}

/* For a call that a script may not make. */
static long skip(void) { return note(" skipped"), 0; }

/*
 * Moves new descriptors to the numbers that the script chose, closing what was there. So a script names a
 * descriptor without predicting its number, and still makes sense when the shrinker drops calls from it.
 */
static void place(int count, const int *fds, const int64_t *targets) {
    int spares[2], flags[2];
    for (int i = 0; i < count; i++) {
        flags[i] = fcntl(fds[i], F_GETFD) ? O_CLOEXEC : 0;
        spares[i] = fcntl(fds[i], F_DUPFD, SPARE);
        close(fds[i]);
    }
    for (int i = 0; i < count; i++) {
        dup3(spares[i], targets[i], flags[i]);
        close(spares[i]);
    }
}

static long place_one(int fd, int64_t target) {
    if (fd >= 0) place(1, &fd, &target);
    return fd;
}

static long place_pair(int result, const int *fds, const int64_t *targets) {
    if (result < 0) return result;
    note(" [%d %d]", fds[0], fds[1]);
    place(2, fds, targets);
    return result;
}

/* Evaluates a call on `fd` with O_NONBLOCK set for its duration. */
#define WITHOUT_BLOCKING(fd, call)                                        \
    ({                                                                    \
        int flags_ = fcntl(fd, F_GETFL);                                  \
        int blocks_ = flags_ >= 0 && !(flags_ & O_NONBLOCK);              \
        if (blocks_) fcntl(fd, F_SETFL, flags_ | O_NONBLOCK);             \
        long result_ = (call), error_ = errno;                            \
        if (blocks_) fcntl(fd, F_SETFL, flags_);                          \
        errno = error_;                                                   \
        result_;                                                          \
    })

/* The signals that scripts use. Bit `i` of a script's mask stands for `signals[i]`. */
static const int signals[] = {SIGUSR1, SIGSEGV, SIGUSR2, SIGPIPE, SIGCHLD, SIGCONT, SIGTSTP, SIGURG, 40, 41, 64};

static sigset_t to_set(int64_t mask) {
    sigset_t set;
    sigemptyset(&set);
    for (int i = 0; i < COUNT(signals); i++)
        if (mask >> i & 1) sigaddset(&set, signals[i]);
    return set;
}

static unsigned from_set(const sigset_t *set) {
    unsigned mask = 0;
    for (int i = 0; i < COUNT(signals); i++) mask |= sigismember(set, signals[i]) << i;
    return mask;
}

#define SET(mask) ((sigset_t[]){to_set(mask)})
#define SET_OR_NULL(mask) ((mask) < 0 ? NULL : SET(mask))
