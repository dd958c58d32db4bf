/* Mutexes, condition variables, read-write locks, barriers and spin locks. */
#include "threaded.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spin;
static pthread_barrier_t barrier;
static atomic_int arrived;
static int total;

THREAD(lock) { return WORD(pthread_mutex_lock(arg)); }
THREAD(try_lock) { return WORD(pthread_mutex_trylock(arg)); }
THREAD(unlock) { return WORD(pthread_mutex_unlock(arg)); }

/* Loses counts unless a lock keeps the other threads out. */
static void add_slowly(void) {
    int seen = total;
    if (seen % 8 == 0) sched_yield();
    total = seen + 1;
}

THREAD(add_under_mutex) {
    for (int i = 0; i < 100; i++) {
        pthread_mutex_lock(&mutex);
        add_slowly();
        pthread_mutex_unlock(&mutex);
    }
    return NULL;
}

THREAD(add_under_spin) {
    for (int i = 0; i < 20; i++) {
        pthread_spin_lock(&spin);
        add_slowly();
        pthread_spin_unlock(&spin);
    }
    return NULL;
}

THREAD(add_or_read_under_rwlock) {
    for (int i = 0; i < 50; i++) {
        pthread_rwlock_wrlock(&rwlock);
        add_slowly();
        pthread_rwlock_unlock(&rwlock);
        MUST(pthread_rwlock_rdlock(&rwlock));
        int seen = total;
        if (i % 8 == 0) sched_yield();
        CHECK_EQ(total, seen);
        MUST(pthread_rwlock_unlock(&rwlock));
    }
    return NULL;
}

CASE(each_kind_of_lock_excludes) {
    MUST(pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE));
    in_threads(4, add_under_mutex);
    in_threads(3, add_under_spin);
    in_threads(4, add_or_read_under_rwlock);
    CHECK_EQ(total, 400 + 60 + 200);
    MUST(pthread_spin_trylock(&spin));
    CHECK_EQ(pthread_spin_trylock(&spin), EBUSY);
}

CASE(normal_mutex_blocks_its_owner_until_the_deadline) {
    MUST(pthread_mutex_timedlock(&mutex, MALFORMED));
    CHECK_EQ(pthread_mutex_trylock(&mutex), EBUSY);
    CHECK_EQ(pthread_mutex_destroy(&mutex), EBUSY);
    CHECK_EQ(pthread_mutex_timedlock(&mutex, MALFORMED), EINVAL);
    CHECK_EQ(pthread_mutex_timedlock(&mutex, TIMESPEC(-SECOND)), ETIMEDOUT);
    int64_t end = now() + 5 * MS;
    CHECK_EQ(pthread_mutex_clocklock(&mutex, CLOCK_MONOTONIC, TIMESPEC(end)), ETIMEDOUT);
    CHECK_GE(now(), end);
}

CASE(error_checking_mutex_knows_its_owner) {
    pthread_mutex_t checked = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    CHECK_EQ(pthread_mutex_unlock(&checked), EPERM);
    CHECK_EQ(pthread_cond_wait(&condition, &checked), EPERM);
    MUST(pthread_mutex_lock(&checked));
    CHECK_EQ(pthread_mutex_lock(&checked), EDEADLK);
    CHECK_EQ(pthread_mutex_trylock(&checked), EBUSY);
    CHECK_EQ(in_thread(unlock, &checked), EPERM);
    MUST(pthread_mutex_unlock(&checked));
    MUST(in_thread(lock, &checked));
    CHECK_EQ(in_thread(unlock, &checked), EPERM);
}

CASE(recursive_mutex_counts) {
    pthread_mutex_t *recursive = mutex_of_type(PTHREAD_MUTEX_RECURSIVE);
    MUST(pthread_mutex_lock(recursive));
    MUST(pthread_mutex_trylock(recursive));
    MUST(pthread_mutex_unlock(recursive));
    CHECK_EQ(in_thread(try_lock, recursive), EBUSY);
    MUST(pthread_mutex_unlock(recursive));
    CHECK_EQ(pthread_mutex_unlock(recursive), EPERM);
    MUST(in_thread(try_lock, recursive));
}

THREAD(lock_and_die_soon) {
    pthread_mutex_lock(arg);
    arrived++;
    nap(3 * MS);
    return NULL;
}

CASE(robust_mutex_reports_a_dead_owner_and_can_be_repaired) {
    for (int protocol = PTHREAD_PRIO_NONE; protocol <= PTHREAD_PRIO_INHERIT; protocol++) {
        pthread_mutex_t *robust = new_mutex(PTHREAD_MUTEX_NORMAL, PTHREAD_MUTEX_ROBUST, protocol);
        CHECK_EQ(pthread_mutex_consistent(robust), EINVAL);
        start(lock_and_die_soon, robust);
        await_count(&arrived, protocol + 1);
        CHECK_EQ(pthread_mutex_lock(robust), EOWNERDEAD);
        CHECK_EQ(in_thread(unlock, robust), EPERM);
        MUST(pthread_mutex_consistent(robust));
        MUST(pthread_mutex_unlock(robust));
        MUST(pthread_mutex_lock(robust));
    }
}

CASE(robust_mutex_that_is_not_repaired_is_lost_to_all) {
    pthread_mutex_t *robust = new_mutex(PTHREAD_MUTEX_RECURSIVE, PTHREAD_MUTEX_ROBUST, PTHREAD_PRIO_NONE);
    MUST(in_thread(lock, robust));
    CHECK_EQ(in_thread(lock, robust), EOWNERDEAD);
    CHECK_EQ(pthread_mutex_trylock(robust), EOWNERDEAD);
    pthread_t waiter = start_and_settle(lock, robust);
    MUST(pthread_mutex_unlock(robust));
    CHECK_EQ(finish(waiter), ENOTRECOVERABLE);
    CHECK_EQ(pthread_mutex_lock(robust), ENOTRECOVERABLE);
}

CASE(lock_attributes_reject_bad_values) {
    pthread_mutexattr_t of_mutex;
    pthread_condattr_t of_condition;
    int ceiling;
    MUST(pthread_mutexattr_init(&of_mutex));
    MUST(pthread_condattr_init(&of_condition));
    CHECK_EQ(pthread_mutexattr_settype(&of_mutex, 9), EINVAL);
    CHECK_EQ(pthread_mutexattr_setrobust(&of_mutex, 9), EINVAL);
    CHECK_EQ(pthread_mutexattr_setprotocol(&of_mutex, 9), EINVAL);
    CHECK_EQ(pthread_mutexattr_setpshared(&of_mutex, 9), EINVAL);
    CHECK_EQ(pthread_mutexattr_setprioceiling(&of_mutex, 100), EINVAL);
    CHECK(pthread_mutexattr_getprioceiling(&of_mutex, &ceiling) == 0 && ceiling == 1);
    CHECK_EQ(pthread_mutex_getprioceiling(&mutex, &ceiling), EINVAL);
    CHECK_EQ(pthread_condattr_setclock(&of_condition, CLOCK_PROCESS_CPUTIME_ID), EINVAL);
    CHECK_EQ(pthread_barrier_init(&barrier, NULL, 0), EINVAL);
}

CASE(handlers_do_not_end_a_wait_for_a_lock) {
    handle(SIGALRM, count_signal, 0);
    start_ticking();
    MUST(pthread_mutex_lock(&mutex));
    CHECK_EQ(pthread_mutex_timedlock(&mutex, AFTER(CLOCK_REALTIME, 15 * MS)), ETIMEDOUT);
    CHECK_EQ(pthread_cond_timedwait(&condition, &mutex, AFTER(CLOCK_REALTIME, 15 * MS)), ETIMEDOUT);
    CHECK_GE(handled[SIGALRM], 1);
}

CASE(condition_times_out_on_its_clock_and_takes_the_mutex_back) {
    pthread_mutex_t *checked = mutex_of_type(PTHREAD_MUTEX_ERRORCHECK);
    pthread_condattr_t attributes;
    MUST(pthread_condattr_init(&attributes));
    for (clockid_t clock = CLOCK_REALTIME; clock <= CLOCK_MONOTONIC; clock++) {
        MUST(pthread_condattr_setclock(&attributes, clock));
        MUST(pthread_cond_init(&condition, &attributes));
        MUST(pthread_cond_signal(&condition));
        MUST(pthread_mutex_lock(checked));
        int64_t end = now_on(clock) + 5 * MS;
        CHECK_EQ(pthread_cond_timedwait(&condition, checked, TIMESPEC(end)), ETIMEDOUT);
        CHECK_GE(now_on(clock), end);
        CHECK_EQ(pthread_cond_clockwait(&condition, checked, !clock, AFTER(!clock, MS)), ETIMEDOUT);
        CHECK_EQ(pthread_cond_timedwait(&condition, checked, MALFORMED), EINVAL);
        MUST(pthread_mutex_unlock(checked));
        MUST(pthread_cond_destroy(&condition));
    }
}

/* Half of the threads give tokens and half take them. Some waits time out, to race with the signals. */
THREAD(trade_tokens) {
    for (int i = 0; i < 500; i++) {
        MUST(pthread_mutex_lock(&mutex));
        if (INT(arg) % 2) total++;
        else {
            if (total == 0 && i % 3 == 0) pthread_cond_timedwait(&condition, &mutex, AFTER(CLOCK_REALTIME, 1000));
            while (total == 0) MUST(pthread_cond_wait(&condition, &mutex));
            total--;
        }
        MUST(pthread_mutex_unlock(&mutex));
        if (INT(arg) % 2) pthread_cond_signal(&condition);
        if (INT(arg) % 2 && i % 8 == 0) sched_yield();
    }
    return NULL;
}

CASE(no_signal_is_lost) {
    in_threads(8, trade_tokens);
    CHECK_EQ(total, 0);
}

THREAD(wait_for_total) {
    MUST(pthread_mutex_lock(&mutex));
    arrived++;
    while (total == 0) MUST(pthread_cond_wait(&condition, &mutex));
    return unlock(&mutex);
}

CASE(condition_can_be_destroyed_right_after_a_broadcast) {
    pthread_t threads[8];
    for (int i = 0; i < COUNT(threads); i++) threads[i] = start(wait_for_total, NULL);
    await_count(&arrived, COUNT(threads));
    MUST(pthread_mutex_lock(&mutex));
    total = 1;
    MUST(pthread_cond_broadcast(&condition));
    MUST(pthread_cond_destroy(&condition));
    memset(&condition, 0, sizeof condition);
    MUST(pthread_mutex_unlock(&mutex));
    for (int i = 0; i < COUNT(threads); i++) MUST(finish(threads[i]));
    CHECK(memcmp(&condition, &(pthread_cond_t){0}, sizeof condition) == 0);
}

#define IN_MS(count) AFTER(CLOCK_REALTIME, INT(count) * MS)

static int unlocking(int error) { return error ? error : pthread_rwlock_unlock(&rwlock); }
THREAD(try_read) { return WORD(unlocking(pthread_rwlock_tryrdlock(&rwlock))); }
THREAD(read_within) { return WORD(unlocking(pthread_rwlock_timedrdlock(&rwlock, IN_MS(arg)))); }
THREAD(write_within) { return WORD(unlocking(pthread_rwlock_timedwrlock(&rwlock, IN_MS(arg)))); }

CASE(rwlock_has_many_readers_or_one_writer) {
    MUST(pthread_rwlock_rdlock(&rwlock));
    CHECK_EQ(pthread_rwlock_trywrlock(&rwlock), EBUSY);
    CHECK_EQ(in_thread(write_within, WORD(2)), ETIMEDOUT);
    pthread_t writer = start_and_settle(write_within, WORD(60000));
    MUST(in_thread(try_read, NULL));
    MUST(pthread_rwlock_unlock(&rwlock));
    MUST(finish(writer));
    MUST(pthread_rwlock_wrlock(&rwlock));
    CHECK_EQ(pthread_rwlock_rdlock(&rwlock), EDEADLK);
    CHECK_EQ(pthread_rwlock_wrlock(&rwlock), EDEADLK);
    CHECK_EQ(in_thread(try_read, NULL), EBUSY);
    CHECK_EQ(in_thread(read_within, WORD(2)), ETIMEDOUT);
}

CASE(rwlock_that_prefers_writers_holds_readers_back) {
    rwlock = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    MUST(pthread_rwlock_rdlock(&rwlock));
    pthread_t impatient = start_and_settle(write_within, WORD(15));
    MUST(in_thread(read_within, WORD(60000)));
    CHECK_EQ(finish(impatient), ETIMEDOUT);
    pthread_t writer = start(write_within, WORD(60000));
    while (in_thread(try_read, NULL) != EBUSY) nap(MS);
    MUST(pthread_rwlock_unlock(&rwlock));
    MUST(finish(writer));
}

/* Returns how often this thread was the chosen one. That of the last round destroys the barrier at once. */
THREAD(meet_repeatedly) {
    int chosen = 0, result = 0;
    for (int round = 1; round <= 50; round++) {
        arrived++;
        result = pthread_barrier_wait(&barrier);
        CHECK_GE(arrived, 5 * round);
        chosen += result == PTHREAD_BARRIER_SERIAL_THREAD;
    }
    if (result) CHECK(pthread_barrier_destroy(&barrier) == 0 && memset(&barrier, 0xff, sizeof barrier));
    return WORD(chosen);
}

CASE(barrier_releases_all_and_chooses_one) {
    MUST(pthread_barrier_init(&barrier, NULL, 5));
    CHECK_EQ(in_threads(5, meet_repeatedly), 50);
}

RUN_CASES
