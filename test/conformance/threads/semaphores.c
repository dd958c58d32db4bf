/* Semaphores, and the futex beneath them. */
#include "threaded.h"
#include <linux/futex.h>
#include <sys/syscall.h>

static sem_t semaphore;

static int value_of(sem_t *counted) {
    int value;
    CHECK_OK(sem_getvalue(counted, &value));
    return value;
}

/* Has the pid in it, because a native run shares its names with the machine. */
static const char *own_name(void) {
    static char name[32];
    if (!*name) snprintf(name, sizeof name, "/wakefd-test-%d", getpid());
    return name;
}

static sem_t *new_named(unsigned value) {
    sem_t *opened = sem_open(own_name(), O_CREAT | O_EXCL, 0600, value);
    CHECK(opened != SEM_FAILED);
    return opened;
}

/* Runs the statements for an unnamed semaphore and for a named one, as `each`. Both start at 0. */
#define FOR_BOTH_KINDS(...)                                  \
    sem_t *kinds[] = {&semaphore, new_named(0)};             \
    CHECK_OK(sem_unlink(own_name()));                        \
    CHECK_OK(sem_init(&semaphore, 0, 0));                    \
    for (int kind = 0; kind < COUNT(kinds); kind++) {        \
        sem_t *each = kinds[kind];                           \
        __VA_ARGS__;                                         \
    }

CASE(posts_are_counted) {
    FOR_BOTH_KINDS({
        CHECK_ERRNO(sem_trywait(each), EAGAIN);
        CHECK(sem_post(each) == 0 && sem_post(each) == 0);
        CHECK_EQ(value_of(each), 2);
        CHECK(sem_wait(each) == 0 && sem_timedwait(each, TIMESPEC(0)) == 0);
        CHECK_EQ(value_of(each), 0);
    })
}

CASE(wait_times_out_on_either_clock) {
    FOR_BOTH_KINDS({
        int64_t end = now() + 3 * MS;
        CHECK_ERRNO(sem_clockwait(each, CLOCK_MONOTONIC, TIMESPEC(end)), ETIMEDOUT);
        CHECK_GE(now(), end);
        CHECK_ERRNO(sem_timedwait(each, AFTER(CLOCK_REALTIME, MS)), ETIMEDOUT);
        CHECK_ERRNO(sem_timedwait(each, TIMESPEC(-SECOND)), ETIMEDOUT);
        CHECK_ERRNO(sem_timedwait(each, MALFORMED), EINVAL);
        CHECK_ERRNO(sem_clockwait(each, CLOCK_BOOTTIME, TIMESPEC(0)), EINVAL);
    })
}

THREAD(take) { return WORD(sem_wait(arg)); }

CASE(each_post_releases_one_waiter) {
    FOR_BOTH_KINDS({
        pthread_t threads[3];
        for (int i = 0; i < 3; i++) threads[i] = start_and_settle(take, each);
        CHECK_EQ(value_of(each), 0);
        for (int i = 0; i < 4; i++) CHECK_OK(sem_post(each));
        for (int i = 0; i < 3; i++) MUST(finish(threads[i]));
        CHECK_EQ(value_of(each), 1);
    })
}

static sem_t *posted_by_handler;
static void post_on_third_tick(int signo) {
    if (++handled[signo] == 3) sem_post(posted_by_handler);
}

CASE(handler_interrupts_a_wait_unless_it_restarts) {
    FOR_BOTH_KINDS({
        handle(SIGALRM, count_signal, 0);
        start_ticking();
        CHECK_ERRNO(sem_wait(each), EINTR);
        handle(SIGALRM, count_signal, SA_RESTART);
        CHECK_ERRNO(sem_timedwait(each, AFTER(CLOCK_REALTIME, HOUR)), EINTR);
        stop_ticking();
        handled[SIGALRM] = 0;
        posted_by_handler = each;
        handle(SIGALRM, post_on_third_tick, SA_RESTART);
        start_ticking();
        CHECK_OK(sem_wait(each));
    })
}

CASE(value_has_a_maximum) {
    CHECK_ERRNO(sem_init(&semaphore, 0, SEM_VALUE_MAX + 1U), EINVAL);
    CHECK_OK(sem_init(&semaphore, 0, SEM_VALUE_MAX));
    CHECK_ERRNO(sem_post(&semaphore), EOVERFLOW);
    sem_t *named = new_named(SEM_VALUE_MAX);
    CHECK_OK(sem_unlink(own_name()));
    CHECK_ERRNO(sem_post(named), EOVERFLOW);
}

#define CHECK_OPEN_FAILS(error, ...) CHECK_ERRNO(sem_open(__VA_ARGS__) == SEM_FAILED ? -1 : 0, error)

CASE(bad_names_and_flags_are_refused) {
    char long_name[300] = "/";
    memset(long_name + 1, 'x', sizeof long_name - 2);
    CHECK_OPEN_FAILS(ENOENT, own_name(), 0);
    CHECK_OPEN_FAILS(EINVAL, own_name(), O_CREAT, 0600, SEM_VALUE_MAX + 1U);
    CHECK_OPEN_FAILS(EINVAL, "/", O_CREAT, 0600, 0);
    CHECK_OPEN_FAILS(EINVAL, "/a/b", O_CREAT, 0600, 0);
    CHECK_ERRNO(sem_unlink(own_name()), ENOENT);
    CHECK_ERRNO(sem_close(&semaphore), EINVAL);
    new_named(0);
    CHECK_OPEN_FAILS(EEXIST, own_name(), O_CREAT | O_EXCL, 0600, 0);
    CHECK_OK(sem_unlink(own_name()));
    /* glibc's errno for this has changed between releases. */
    CHECK(sem_open(long_name, O_CREAT, 0600, 0) == SEM_FAILED);
}

CASE(name_gives_one_address_and_outlives_its_opens) {
    sem_t *first = new_named(3);
    CHECK(sem_open(own_name(), O_CREAT, 0600, 9) == first);
    CHECK_OK(sem_close(first));
    CHECK_OK(sem_wait(first));
    CHECK_OK(sem_close(first));
    sem_t *reopened = sem_open(own_name(), 0);
    CHECK_OK(sem_unlink(own_name()));
    sem_t *successor = new_named(7);
    CHECK_OK(sem_unlink(own_name()));
    CHECK(value_of(reopened) == 2 && value_of(successor) == 7);
}

CASE(named_semaphore_is_shared_between_processes) {
    sem_t *shared = new_named(0);
    pid_t heir = SOON(CHECK_OK(sem_post(shared)));
    pid_t opener = SOON(CHECK_OK(sem_close(shared)); CHECK_OK(sem_post(sem_open(own_name(), 0))));
    CHECK(sem_wait(shared) == 0 && sem_wait(shared) == 0);
    CHECK_OK(sem_unlink(own_name()));
    CHECK(reap(heir) == 0 && reap(opener) == 0);
}

static int words[2];

static long futex(int *word, int operation, int value, const void *timeout, int *other, int third) {
    return syscall(SYS_futex, word, operation | FUTEX_PRIVATE_FLAG, value, timeout, other, third);
}

THREAD(wait_for_bits) { return WORD(futex(words, FUTEX_WAIT_BITSET, 0, NULL, NULL, INT(arg))); }

CASE(futex_checks_its_arguments) {
    CHECK_ERRNO(futex(words, FUTEX_WAIT, 1, NULL, NULL, 0), EAGAIN);
    CHECK_ERRNO(futex(words, FUTEX_WAIT, 0, TIMESPEC(MS), NULL, 0), ETIMEDOUT);
    CHECK_ERRNO(futex(words, FUTEX_WAIT, 0, MALFORMED, NULL, 0), EINVAL);
    CHECK_ERRNO(futex(words, FUTEX_WAIT_BITSET, 0, NULL, NULL, 0), EINVAL);
    CHECK_ERRNO(futex((int *)((char *)words + 1), FUTEX_WAKE, 1, NULL, NULL, 0), EINVAL);
    CHECK_ERRNO(futex(WILD, FUTEX_WAIT, 0, NULL, NULL, 0), EFAULT);
    CHECK_ERRNO(futex(words, FUTEX_CMP_REQUEUE, 1, WORD(1), words + 1, 5), EAGAIN);
    CHECK_ERRNO(futex(words, 99, 0, NULL, NULL, 0), ENOSYS);
}

CASE(futex_requeues_and_wakes_by_bits) {
    pthread_t low = start(wait_for_bits, WORD(1)), high = start(wait_for_bits, WORD(2));
    for (int moved = 0; moved < 2; nap(MS))
        moved += CHECK_OK(futex(words, FUTEX_CMP_REQUEUE, 0, WORD(9), words + 1, 0));
    CHECK_EQ(futex(words, FUTEX_WAKE, 9, NULL, NULL, 0), 0);
    CHECK_EQ(futex(words + 1, FUTEX_WAKE_BITSET, 9, NULL, NULL, 2), 1);
    MUST(finish(high));
    CHECK_EQ(futex(words + 1, FUTEX_WAKE, 9, NULL, NULL, 0), 1);
    MUST(finish(low));
}

RUN_CASES
