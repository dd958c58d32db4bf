/* wakefd only: changes scheduling, and relies on there being one core. */
#include "threaded.h"
#include <sys/socket.h>
#include <sys/sysinfo.h>
#include <sys/un.h>

static pthread_mutex_t *outer, *inner;
static sem_t semaphore;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;

static void become(int policy, int priority) {
    MUST(pthread_setschedparam(pthread_self(), policy, &(struct sched_param){priority}));
}

static int try_start_at(pthread_t *thread, int priority, void *(*routine)(void *), void *argument) {
    pthread_attr_t attributes;
    MUST(pthread_attr_init(&attributes));
    MUST(pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED));
    MUST(pthread_attr_setschedpolicy(&attributes, SCHED_FIFO));
    MUST(pthread_attr_setschedparam(&attributes, &(struct sched_param){priority}));
    return pthread_create(thread, &attributes, routine, argument);
}

static pthread_t start_at(int priority, void *(*routine)(void *), void *argument) {
    pthread_t thread;
    MUST(try_start_at(&thread, priority, routine, argument));
    return thread;
}

/* As the kernel sees it, boosts included. */
THREAD(effective_priority) {
    struct sched_param parameters;
    CHECK_OK(sched_getparam(0, &parameters));
    return WORD(parameters.sched_priority);
}

THREAD(note_letter) {
    note(arg);
    return NULL;
}

CASE(higher_priority_runs_at_once_and_lower_waits) {
    become(SCHED_FIFO, 10);
    pthread_t low = start_at(5, note_letter, WORD('c'));
    start_at(20, note_letter, WORD('a'));
    burn_cpu(20 * MS);
    sched_yield();
    note(WORD('b'));
    finish(low);
    CHECK_HISTORY("abc");
}

CASE(scheduling_is_inherited_unless_it_is_given) {
    become(SCHED_RR, 10);
    CHECK_EQ(in_thread(effective_priority, NULL), 10);
    CHECK_EQ(finish(start_at(3, effective_priority, NULL)), 3);
    MUST(pthread_setschedprio(pthread_self(), 12));
    CHECK_EQ(sched_getscheduler(0), SCHED_RR);
    CHECK_EQ(pthread_setschedprio(pthread_self(), 100), EINVAL);
    CHECK_EQ(effective_priority(NULL), 12);
}

CASE(refused_scheduling_starts_no_thread) {
    pthread_t thread;
    set_soft_limit(RLIMIT_RTPRIO, 0);
    drop_privileges();
    CHECK_EQ(try_start_at(&thread, 10, note_letter, WORD('x')), EPERM);
    nap(2 * MS);
    CHECK_HISTORY("");
}

THREAD(note_after_lock) {
    pthread_mutex_lock(outer);
    note(arg);
    return WORD(pthread_mutex_unlock(outer));
}

THREAD(note_after_post) {
    sem_wait(&semaphore);
    note(arg);
    return NULL;
}

THREAD(note_after_signal) {
    MUST(pthread_mutex_lock(outer));
    MUST(pthread_cond_wait(&condition, outer));
    note(arg);
    return WORD(pthread_mutex_unlock(outer));
}

static void start_three(void *(*routine)(void *)) {
    start_at(20, routine, WORD('c'));
    start_at(40, routine, WORD('a'));
    start_at(30, routine, WORD('b'));
}

CASE(waiters_wake_in_order_of_priority) {
    become(SCHED_FIFO, 10);
    outer = mutex_of_type(PTHREAD_MUTEX_NORMAL);
    MUST(pthread_mutex_lock(outer));
    start_three(note_after_lock);
    MUST(pthread_mutex_unlock(outer));
    CHECK_OK(sem_init(&semaphore, 0, 0));
    start_three(note_after_post);
    for (int i = 0; i < 3; i++) CHECK_OK(sem_post(&semaphore));
    start_three(note_after_signal);
    for (int i = 0; i < 3; i++) MUST(pthread_cond_signal(&condition));
    CHECK_HISTORY("abcabcabc");
}

enum source { UNNAMED, NAMED, PIPE, LISTENER, SOURCES };

static enum source source;
static sem_t *named;
static struct pipe jobs;
static int listener;
static struct sockaddr_un address = {AF_UNIX, "\0jobs"};

THREAD(serve_twice) {
    for (int job = 0; job < 2; job++) {
        if (source == PIPE) take_byte(jobs.reader);
        else if (source == LISTENER) CHECK_OK(accept(listener, NULL, NULL));
        else CHECK_OK(sem_wait(source == NAMED ? named : &semaphore));
        note(arg);
    }
    return NULL;
}

static void offer_job(void) {
    if (source == PIPE) put_byte(jobs.writer);
    else if (source == LISTENER) CHECK_OK(connect(socket(AF_UNIX, SOCK_STREAM, 0), (void *)&address, sizeof address));
    else CHECK_OK(sem_post(source == NAMED ? named : &semaphore));
}

/* The workers' higher priority makes each block before the next step. */
CASE(blocked_workers_take_turns_in_order_of_arrival) {
    become(SCHED_FIFO, 10);
    CHECK_OK(sem_init(&semaphore, 0, 0));
    named = sem_open("/jobs", O_CREAT, 0600, 0);
    jobs = new_pipe(0);
    listener = CHECK_OK(socket(AF_UNIX, SOCK_STREAM, 0));
    CHECK_OK(bind(listener, (void *)&address, sizeof address));
    CHECK_OK(listen(listener, 1));
    for (source = 0; source < SOURCES; source++) {
        for (int worker = 'a'; worker <= 'c'; worker++) start_at(20, serve_twice, WORD(worker));
        for (int job = 0; job < 6; job++) offer_job();
    }
    CHECK_HISTORY("abcabcabcabcabcabcabcabc");
}

CASE(a_named_semaphore_serves_the_highest_priority_first) {
    become(SCHED_FIFO, 10);
    named = sem_open("/ranked", O_CREAT, 0600, 0);
    source = NAMED;
    start_at(20, serve_twice, WORD('a'));
    start_at(30, serve_twice, WORD('b'));
    start_at(25, serve_twice, WORD('c'));
    for (int job = 0; job < 6; job++) offer_job();
    CHECK_HISTORY("bbccaa");
}

static atomic_int peer_has_run;

THREAD(report_running) { return WORD(peer_has_run = 1); }

CASE(round_robin_passes_the_turn_no_sooner_than_it_reports) {
    struct timespec interval;
    become(SCHED_RR, 10);
    CHECK_OK(sched_rr_get_interval(0, &interval));
    int64_t began = now();
    nap(MS);
    start(report_running, NULL);
    while (!peer_has_run) continue;
    CHECK_GE(now() - began, from_timespec(interval));
}

THREAD(hold_outer_and_take_inner) {
    MUST(pthread_mutex_lock(outer));
    MUST(pthread_mutex_lock(inner));
    MUST(pthread_mutex_unlock(inner));
    return WORD(pthread_mutex_unlock(outer));
}

CASE(owner_inherits_priority_along_a_chain) {
    int policy;
    struct sched_param own;
    outer = new_mutex(PTHREAD_MUTEX_NORMAL, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_INHERIT);
    inner = new_mutex(PTHREAD_MUTEX_NORMAL, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_INHERIT);
    become(SCHED_FIFO, 10);
    MUST(pthread_mutex_lock(inner));
    start_at(20, hold_outer_and_take_inner, NULL);
    start_at(40, note_after_lock, WORD('a'));
    start_at(30, note_letter, WORD('b'));
    CHECK_EQ(effective_priority(NULL), 40);
    CHECK(pthread_getschedparam(pthread_self(), &policy, &own) == 0 && own.sched_priority == 10);
    CHECK_HISTORY("");
    MUST(pthread_mutex_unlock(inner));
    CHECK_HISTORY("ab");
    CHECK_EQ(effective_priority(NULL), 10);
}

THREAD(give_up_on_lock) { return WORD(pthread_mutex_timedlock(outer, AFTER(CLOCK_REALTIME, 5 * MS))); }

CASE(waiter_that_gives_up_takes_its_priority_back) {
    outer = new_mutex(PTHREAD_MUTEX_NORMAL, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_INHERIT);
    MUST(pthread_mutex_lock(outer));
    CHECK_EQ(finish(start_at(20, give_up_on_lock, NULL)), ETIMEDOUT);
    CHECK_EQ(sched_getscheduler(0), SCHED_OTHER);
}

CASE(ceiling_raises_the_owner_and_refuses_a_higher_thread) {
    int old;
    outer = new_mutex(PTHREAD_MUTEX_NORMAL, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_PROTECT);
    CHECK(pthread_mutex_setprioceiling(outer, 30, &old) == 0 && old == 1);
    become(SCHED_FIFO, 10);
    MUST(pthread_mutex_lock(outer));
    CHECK_EQ(effective_priority(NULL), 30);
    CHECK_EQ(in_thread(effective_priority, NULL), 10);
    MUST(pthread_mutex_unlock(outer));
    CHECK_EQ(effective_priority(NULL), 10);
    become(SCHED_FIFO, 31);
    CHECK_EQ(pthread_mutex_lock(outer), EINVAL);
}

CASE(killed_process_ends_though_a_realtime_thread_spins) {
    pid_t child = CHILD(sleep_forever());
    become(SCHED_FIFO, 99);
    CHECK_OK(kill(child, SIGKILL));
    for (int looks = 0; waitpid(child, NULL, WNOHANG) != child; looks++) CHECK_LE(looks, 10000);
}

CASE(there_is_one_processor) {
    cpu_set_t set;
    MUST(pthread_getaffinity_np(pthread_self(), sizeof set, &set));
    CHECK(CPU_COUNT(&set) == 1 && CPU_ISSET(0, &set) && sched_getcpu() == 0 && get_nprocs() == 1);
    CPU_SET(5, &set);
    CHECK_OK(sched_setaffinity(0, sizeof set, &set));
    CPU_CLR(0, &set);
    CHECK_ERRNO(sched_setaffinity(0, sizeof set, &set), EINVAL);
}

RUN_CASES
