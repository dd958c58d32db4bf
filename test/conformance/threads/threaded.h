/* Shorthand for cases with threads. Include it first. */
#pragma once
#include "../fixtures.h"
#include <limits.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

/* A pthread call succeeds. */
#define MUST(call) CHECK_EQ(call, 0)

#define WORD(value) ((void *)(intptr_t)(value))
#define INT(pointer) ((int)(intptr_t)(pointer))

/* Defines a thread routine, whose parameter is `arg`. */
#define THREAD(name) static void *name(void *arg __attribute__((unused)))

/* An absolute time. */
#define AFTER(clock, delay) TIMESPEC(now_on(clock) + (delay))
#define MALFORMED (&(struct timespec){0, SECOND})

static inline pthread_t start_with(const pthread_attr_t *attributes, void *(*routine)(void *), void *argument) {
    pthread_t thread;
    MUST(pthread_create(&thread, attributes, routine, argument));
    return thread;
}

static inline pthread_t start(void *(*routine)(void *), void *argument) { return start_with(NULL, routine, argument); }

static int64_t settling_time = 3 * MS;

/* As `start`, and pauses so that the thread most likely blocks. A case must pass either way. */
static inline pthread_t start_and_settle(void *(*routine)(void *), void *argument) {
    pthread_t thread = start(routine, argument);
    nap(settling_time);
    return thread;
}

/* For a case whose thread had not blocked yet. A fixed pause can fall in step with the scheduler and miss every time. */
static inline void settle_longer(void) { CHECK_LE(settling_time *= 2, 4 * SECOND); }

static inline int finish(pthread_t thread) {
    void *result;
    MUST(pthread_join(thread, &result));
    return INT(result);
}

static inline int in_thread(void *(*routine)(void *), void *argument) { return finish(start(routine, argument)); }

/* Runs `count` threads, each given its index, and returns the sum of their results. */
static inline int in_threads(int count, void *(*routine)(void *)) {
    pthread_t threads[count];
    int sum = 0;
    for (int i = 0; i < count; i++) threads[i] = start(routine, WORD(i));
    for (int i = 0; i < count; i++) sum += finish(threads[i]);
    return sum;
}

static inline void await_count(atomic_int *count, int least) {
    while (*count < least) nap(MS / 5);
}

static inline void *identity(void *value) { return value; }

static inline void *read_byte(void *fd) {
    char byte;
    return WORD(read(INT(fd), &byte, 1) == 1 ? 0 : errno);
}

static inline pthread_mutex_t *new_mutex(int type, int robustness, int protocol) {
    pthread_mutexattr_t attributes;
    pthread_mutex_t *mutex = malloc(sizeof *mutex);
    MUST(pthread_mutexattr_init(&attributes));
    MUST(pthread_mutexattr_settype(&attributes, type));
    MUST(pthread_mutexattr_setrobust(&attributes, robustness));
    MUST(pthread_mutexattr_setprotocol(&attributes, protocol));
    MUST(pthread_mutex_init(mutex, &attributes));
    return mutex;
}

static inline pthread_mutex_t *mutex_of_type(int type) {
    return new_mutex(type, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_NONE);
}

/* The order in which things happened, one letter each. */
static char history[64];
static inline void note(void *letter) {
    static atomic_int length;
    history[length++] = INT(letter);
}
#define CHECK_HISTORY(expected) (strcmp(history, expected) ? (void)(puts(history), CHECK(!expected)) : (void)0)
