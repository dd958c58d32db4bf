/* Creating, joining and ending threads, and the state that each has to itself. */
#include "threaded.h"
#include <threads.h>

THREAD(exit_from_depth) {
    if (INT(arg) == 0) pthread_exit(WORD(7));
    return WORD(INT(exit_from_depth(WORD(INT(arg) - 1))) + 1);
}

CASE(join_gives_the_result_of_return_or_exit) {
    CHECK_EQ(in_thread(identity, WORD(42)), 42);
    CHECK_EQ(in_thread(exit_from_depth, WORD(50)), 7);
}

static void takes_nothing(void) { note(WORD('a')); }

static int takes_an_int(int letter) {
    note(WORD(letter));
    return 0;
}

CASE(routine_of_the_wrong_type_runs) {
    in_thread((void *(*)(void *))takes_nothing, NULL);
    in_thread((void *(*)(void *))takes_an_int, WORD('b'));
    CHECK_HISTORY("ab");
}

CASE(join_can_be_tried_and_timed) {
    struct pipe gate = new_pipe(0);
    pthread_t thread = start(read_byte, WORD(gate.reader));
    CHECK_EQ(pthread_tryjoin_np(thread, NULL), EBUSY);
    int64_t began = now();
    CHECK_EQ(pthread_timedjoin_np(thread, NULL, AFTER(CLOCK_REALTIME, 5 * MS)), ETIMEDOUT);
    CHECK_EQ(pthread_clockjoin_np(thread, NULL, CLOCK_MONOTONIC, AFTER(CLOCK_MONOTONIC, 5 * MS)), ETIMEDOUT);
    CHECK_GE(now() - began, 9 * MS);
    CHECK_EQ(pthread_clockjoin_np(thread, NULL, CLOCK_PROCESS_CPUTIME_ID, TIMESPEC(0)), EINVAL);
    put_byte(gate.writer);
    while (pthread_tryjoin_np(thread, NULL) == EBUSY) sched_yield();
}

CASE(self_and_detached_threads_cannot_be_joined) {
    pthread_t thread = start(read_byte, WORD(new_pipe(0).reader));
    CHECK_EQ(pthread_join(pthread_self(), NULL), EDEADLK);
    MUST(pthread_detach(thread));
    CHECK_EQ(pthread_detach(thread), EINVAL);
    CHECK_EQ(pthread_join(thread, NULL), EINVAL);
}

static pthread_t first_thread;
static int report;
static void report_exit(void) { put_byte(report); }

THREAD(join_first_thread) {
    cpu_set_t processors;
    CHECK(finish(first_thread) == 5);
    CHECK_OK(sched_getaffinity(getpid(), sizeof processors, &processors));
    return NULL;
}

CASE(process_outlives_its_first_thread_and_exits_with_the_last) {
    struct pipe ends = new_pipe(O_NONBLOCK);
    report = ends.writer;
    pid_t child = CHILD({
        atexit(report_exit);
        first_thread = pthread_self();
        start(join_first_thread, NULL);
        pthread_exit(WORD(5));
    });
    CHECK_EQ(reap(child), 0);
    take_byte(ends.reader);
}

THREAD(exit_process) { exit(9); }

CASE(exit_in_any_thread_ends_them_all) {
    CHECK_EQ(reap(CHILD(start(read_byte, WORD(new_pipe(0).reader)); start(exit_process, NULL); sleep_forever())), 9);
}

CASE(attributes_have_defaults_and_reject_bad_values) {
    pthread_attr_t attributes;
    int value;
    MUST(pthread_attr_init(&attributes));
    CHECK(pthread_attr_getdetachstate(&attributes, &value) == 0 && value == PTHREAD_CREATE_JOINABLE);
    CHECK(pthread_attr_getinheritsched(&attributes, &value) == 0 && value == PTHREAD_INHERIT_SCHED);
    CHECK(pthread_attr_getschedpolicy(&attributes, &value) == 0 && value == SCHED_OTHER);
    CHECK_EQ(pthread_attr_setdetachstate(&attributes, 9), EINVAL);
    CHECK_EQ(pthread_attr_setinheritsched(&attributes, 9), EINVAL);
    CHECK_EQ(pthread_attr_setschedpolicy(&attributes, 99), EINVAL);
    CHECK_EQ(pthread_attr_setschedparam(&attributes, &(struct sched_param){1}), EINVAL);
    CHECK_EQ(pthread_attr_setscope(&attributes, PTHREAD_SCOPE_PROCESS), ENOTSUP);
    CHECK_EQ(pthread_attr_setstacksize(&attributes, 1024), EINVAL);
}

/* Returns the size of the caller's stack, after it has used `arg` bytes of it. */
THREAD(use_stack) {
    volatile char used[INT(arg)];
    pthread_attr_t attributes;
    char *base;
    size_t size;
    used[0] = used[sizeof used - 1] = 1;
    MUST(pthread_getattr_np(pthread_self(), &attributes));
    MUST(pthread_attr_getstack(&attributes, (void **)&base, &size));
    CHECK(used >= base && used + sizeof used <= base + size);
    return WORD(size);
}

CASE(stack_is_as_large_as_asked_or_the_one_given) {
    pthread_attr_t attributes;
    MUST(pthread_attr_init(&attributes));
    MUST(pthread_attr_setstacksize(&attributes, 2 << 20));
    CHECK_GE(finish(start_with(&attributes, use_stack, WORD(1 << 20))), 2 << 20);
    MUST(pthread_attr_setstack(&attributes, aligned_alloc(4096, 1 << 18), 1 << 18));
    CHECK_EQ(finish(start_with(&attributes, use_stack, WORD(1 << 16))), 1 << 18);
    in_thread(use_stack, WORD(100000));
    use_stack(WORD(1000));
}

THREAD(check_name) {
    char name[16];
    MUST(pthread_getname_np(pthread_self(), name, sizeof name));
    return WORD(strcmp(name, arg));
}

CASE(name_is_inherited_and_can_be_changed) {
    char name[16];
    MUST(pthread_setname_np(pthread_self(), "fifteen letters"));
    CHECK_EQ(in_thread(check_name, "fifteen letters"), 0);
    pthread_t thread = start(read_byte, WORD(new_pipe(0).reader));
    MUST(pthread_setname_np(thread, "worker"));
    CHECK(pthread_getname_np(thread, name, sizeof name) == 0 && strcmp(name, "worker") == 0);
    CHECK_EQ(check_name("fifteen letters"), 0);
    CHECK_EQ(pthread_setname_np(thread, "sixteen letters!"), ERANGE);
    CHECK_EQ(pthread_getname_np(thread, name, 15), ERANGE);
}

static _Thread_local int seeded = 11, zeroed;
static _Thread_local _Alignas(256) char aligned;

THREAD(keep_own_values) {
    CHECK(seeded == 11 && zeroed == 0 && (uintptr_t)&aligned % 256 == 0 && gettid() != getpid());
    seeded = zeroed = INT(arg) + 1;
    if (INT(arg) % 2) close(NOT_OPEN);
    else CHECK(strtol("99999999999999999999", NULL, 10) == LONG_MAX);
    for (int i = 0; i < 10; i++) sched_yield();
    CHECK_EQ(errno, INT(arg) % 2 ? EBADF : ERANGE);
    return WORD(seeded == INT(arg) + 1 && zeroed == seeded);
}

CASE(thread_locals_and_errno_are_fresh_and_private) {
    seeded = zeroed = -1;
    for (int round = 0; round < 2; round++) CHECK_EQ(in_threads(6, keep_own_values), 6);
    CHECK(seeded == -1 && zeroed == -1);
}

static pthread_key_t key;

THREAD(store_in_key) {
    CHECK(!pthread_getspecific(key));
    return WORD(pthread_setspecific(key, arg));
}

static void store_again(void *letter) {
    note(letter);
    CHECK(!pthread_getspecific(key));
    pthread_setspecific(key, WORD(INT(letter) + 1));
}

CASE(key_destructors_repeat_four_times_and_skip_null) {
    MUST(pthread_key_create(&key, store_again));
    MUST(pthread_setspecific(key, &key));
    MUST(in_thread(store_in_key, NULL));
    MUST(in_thread(store_in_key, WORD('a')));
    CHECK_HISTORY("abcd");
    CHECK(pthread_getspecific(key) == &key);
}

CASE(keys_run_out_and_come_back_empty) {
    int count = 0;
    while (pthread_key_create(&key, NULL) == 0) count++;
    CHECK_EQ(count, PTHREAD_KEYS_MAX);
    MUST(pthread_setspecific(key, &key));
    MUST(pthread_key_delete(key));
    CHECK_EQ(pthread_key_delete(key), EINVAL);
    CHECK_EQ(pthread_setspecific(key, &key), EINVAL);
    MUST(pthread_key_create(&key, NULL));
    CHECK(!pthread_getspecific(key));
}

static pthread_once_t once = PTHREAD_ONCE_INIT;
static atomic_int runs;

static void run_slowly(void) {
    nap(3 * MS);
    runs++;
}

THREAD(run_once) {
    pthread_once(&once, run_slowly);
    return WORD(runs);
}

CASE(once_runs_once_and_holds_back_the_others) { CHECK_EQ(in_threads(5, run_once), 5); }

static void never_finish(void) {
    runs++;
    sleep_forever();
}

THREAD(stick_in_once) { return WORD(pthread_once(&once, never_finish)); }

CASE(child_does_not_wait_for_a_once_of_its_parent) {
    start(stick_in_once, NULL);
    await_count(&runs, 1);
    CHECK_EQ(reap(CHILD(CHECK_EQ(run_once(NULL), 2))), 0);
}

THREAD(burn_then_block) {
    while (now_on(CLOCK_THREAD_CPUTIME_ID) < 30 * MS) burn_cpu(MS);
    runs++;
    return read_byte(arg);
}

CASE(cpu_clock_counts_one_thread) {
    clockid_t clock;
    MUST(pthread_getcpuclockid(start(burn_then_block, WORD(new_pipe(0).reader)), &clock));
    await_count(&runs, 1);
    int64_t own = now_on(CLOCK_THREAD_CPUTIME_ID), other = now_on(clock);
    CHECK_GE(other, 30 * MS);
    CHECK_GE(now_on(CLOCK_PROCESS_CPUTIME_ID), own + other - 2 * MS);
}

#define NOTER(letter) static void note_##letter(void) { note(WORD(#letter[0])); }
NOTER(a) NOTER(b) NOTER(p) NOTER(q) NOTER(c) NOTER(d)

CASE(fork_handlers_prepare_backwards_and_finish_forwards) {
    MUST(pthread_atfork(note_a, note_p, note_c));
    MUST(pthread_atfork(NULL, NULL, NULL));
    MUST(pthread_atfork(note_b, note_q, note_d));
    CHECK_EQ(reap(CHILD(CHECK_HISTORY("bacd"))), 0);
    CHECK_HISTORY("bapq");
}

THREAD(fork_and_use_threads) {
    return WORD(reap(CHILD({
        CHECK_EQ(in_threads(4, identity), 6);
        MUST(pthread_kill(pthread_self(), 0));
        pthread_exit(NULL);
    })));
}

CASE(child_of_a_thread_can_start_threads) {
    start(read_byte, WORD(new_pipe(0).reader));
    CHECK_EQ(in_thread(fork_and_use_threads, NULL), 0);
}

static mtx_t c11_mutex;
static cnd_t c11_condition;
static tss_t c11_key;

static int c11_worker(void *letter) {
    static once_flag flag = ONCE_FLAG_INIT;
    call_once(&flag, note_a);
    call_once(&flag, note_a);
    CHECK_EQ(tss_set(c11_key, letter), thrd_success);
    CHECK_EQ(mtx_lock(&c11_mutex), thrd_success);
    runs++;
    CHECK_EQ(cnd_signal(&c11_condition), thrd_success);
    CHECK_EQ(mtx_unlock(&c11_mutex), thrd_success);
    thrd_exit(-3);
}

THREAD(ask_by_own_id) {
    struct rlimit limit;
    CHECK(gettid() != getpid() && getpgid(gettid()) == getpgrp() && getsid(gettid()) == getsid(0));
    return WORD(kill(gettid(), 0) | prlimit(gettid(), RLIMIT_NOFILE, NULL, &limit));
}

CASE(id_of_any_thread_names_its_process) { MUST(in_thread(ask_by_own_id, NULL)); }

CASE(c11_threads) {
    thrd_t thread;
    int result;
    CHECK(mtx_init(&c11_mutex, mtx_timed) == thrd_success && cnd_init(&c11_condition) == thrd_success);
    CHECK_EQ(tss_create(&c11_key, note), thrd_success);
    CHECK_EQ(mtx_lock(&c11_mutex), thrd_success);
    CHECK_EQ(mtx_trylock(&c11_mutex), thrd_busy);
    CHECK_EQ(cnd_timedwait(&c11_condition, &c11_mutex, AFTER(CLOCK_REALTIME, MS)), thrd_timedout);
    CHECK_EQ(thrd_create(&thread, c11_worker, WORD('b')), thrd_success);
    while (!runs) CHECK_EQ(cnd_wait(&c11_condition, &c11_mutex), thrd_success);
    CHECK(!thrd_equal(thread, thrd_current()) && thrd_join(thread, &result) == thrd_success && result == -3);
    CHECK_EQ(thrd_sleep(TIMESPEC(MS), NULL), 0);
    CHECK_HISTORY("ab");
}

THREAD(wait_for_own_children) {
    CHECK_ERRNO(waitpid(-1, NULL, __WNOTHREAD), ECHILD);
    pid_t own = CHILD();
    CHECK_EQ(waitpid(-1, NULL, __WNOTHREAD), own);
    return NULL;
}

CASE(wait_can_leave_out_the_children_of_other_threads) {
    pid_t child = CHILD();
    in_thread(wait_for_own_children, NULL);
    CHECK_EQ(waitpid(-1, NULL, __WNOTHREAD), child);
}

RUN_CASES
