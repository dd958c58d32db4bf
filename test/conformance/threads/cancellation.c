/* Cancellation and cleanup handlers. */
#include "threaded.h"
#include <setjmp.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <termios.h>

#define CANCELLED INT(PTHREAD_CANCELED)

static pthread_mutex_t mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static atomic_int stage;

static int cancel_and_finish(pthread_t thread) {
    MUST(pthread_cancel(thread));
    return finish(thread);
}

static struct pipe empty, full;
static int sockets[2], listener, epoll;
static sem_t semaphore;
static pthread_t sleeper;
static pid_t sleeping_child;

static void unlock(void *locked) { MUST(pthread_mutex_unlock(locked)); }

static void wait_on_condition(const struct timespec *deadline) {
    MUST(pthread_mutex_lock(&mutex));
    pthread_cleanup_push(unlock, &mutex);
    for (;;) deadline ? pthread_cond_timedwait(&condition, &mutex, deadline) : pthread_cond_wait(&condition, &mutex);
    pthread_cleanup_pop(0);
}

enum { BLOCKING_CALLS = 28 };

static long block_in(int call) {
    static char byte;
    struct iovec vector = {&byte, 1};
    struct epoll_event event;
    siginfo_t info;
    switch (call) {
    case 0: return read(empty.reader, &byte, 1);
    case 1: return readv(empty.reader, &vector, 1);
    case 2: return write(full.writer, &byte, 1);
    case 3: return writev(full.writer, &vector, 1);
    case 4: return poll(NULL, 0, -1);
    case 5: return ppoll(NULL, 0, NULL, NULL);
    case 6: return select(0, NULL, NULL, NULL, NULL);
    case 7: return pselect(0, NULL, NULL, NULL, NULL, NULL);
    case 8: return epoll_wait(epoll, &event, 1, -1);
    case 9: return sleep(3600);
    case 10: return usleep(INT_MAX);
    case 11: return nanosleep(TIMESPEC(HOUR), NULL);
    case 12: return clock_nanosleep(CLOCK_MONOTONIC, 0, TIMESPEC(HOUR), NULL);
    case 13: return pause();
    case 14: return sigsuspend(ONLY(0));
    case 15: return sigwait(ONLY(SIGUSR1), &call);
    case 16: return sigtimedwait(ONLY(SIGUSR1), &info, TIMESPEC(HOUR));
    case 17: return waitpid(sleeping_child, NULL, 0);
    case 18: return waitid(P_PID, sleeping_child, &info, WEXITED);
    case 19: return sem_wait(&semaphore);
    case 20: return sem_timedwait(&semaphore, AFTER(CLOCK_REALTIME, HOUR));
    case 21: return pthread_join(sleeper, NULL);
    case 22: return wait_on_condition(NULL), 0;
    case 23: return wait_on_condition(AFTER(CLOCK_REALTIME, HOUR)), 0;
    case 24: return recv(sockets[0], &byte, 1, 0);
    case 25: return recvmsg(sockets[0], &(struct msghdr){.msg_iov = &vector, .msg_iovlen = 1}, 0);
    case 26: return accept(listener, NULL, NULL);
    default: return fgetc(fdopen(empty.reader, "r"));
    }
}

THREAD(block_in_call) {
    block_in(INT(arg));
    return arg;
}

THREAD(cancel_self_and_block) {
    pthread_cancel(pthread_self());
    return block_in_call(arg);
}

CASE(every_blocking_call_is_a_cancellation_point) {
    empty = new_pipe(0);
    full = new_pipe(0);
    epoll = new_epoll();
    int capacity = CHECK_OK(fcntl(full.writer, F_GETPIPE_SZ));
    CHECK_EQ(write(full.writer, calloc(1, capacity), capacity), capacity);
    CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets));
    listener = CHECK_OK(socket(AF_UNIX, SOCK_STREAM, 0));
    CHECK_OK(bind(listener, &(struct sockaddr){AF_UNIX}, sizeof(sa_family_t)));
    CHECK_OK(listen(listener, 1));
    CHECK_OK(sem_init(&semaphore, 0, 0));
    sleeping_child = CHILD(sleep_forever());
    sleeper = start(read_byte, WORD(empty.reader));
    for (int call = 0; call < BLOCKING_CALLS; call++) {
        CHECK_EQ(cancel_and_finish(start_and_settle(block_in_call, WORD(call))), CANCELLED);
        CHECK_EQ(in_thread(cancel_self_and_block, WORD(call)), CANCELLED);
    }
    put_byte(empty.writer);
    MUST(finish(sleeper));
    kill_and_reap(sleeping_child);
}

enum { PROMPT_CALLS = 18 };

/* Each but sigpause would fail at once. */
static long fail_in(int call) {
    char byte = 0;
    switch (call) {
    case 0: return close(NOT_OPEN);
    case 1: return open("", O_RDONLY);
    case 2: return openat(NOT_OPEN, "", O_RDONLY);
    case 3: return creat("", 0);
    case 4: return pread(NOT_OPEN, &byte, 1, 0);
    case 5: return pwrite(NOT_OPEN, &byte, 1, 0);
    case 6: return fsync(NOT_OPEN);
    case 7: return fdatasync(NOT_OPEN);
    case 8: return msync(&byte, 1, -1);
    case 9: return tcdrain(NOT_OPEN);
    case 10: return connect(NOT_OPEN, NULL, 0);
    case 11: return send(NOT_OPEN, &byte, 1, 0);
    case 12: return sendto(NOT_OPEN, &byte, 1, 0, NULL, 0);
    case 13: return sendmsg(NOT_OPEN, &(struct msghdr){0}, 0);
    case 14: return recvfrom(NOT_OPEN, &byte, 1, 0, NULL, NULL);
    case 15: return sigwaitinfo(WILD, NULL);
    case 16: return sigpause(SIGUSR1);
    default: return wait(NULL);
    }
}

THREAD(cancel_self_and_fail) {
    pthread_cancel(pthread_self());
    fail_in(INT(arg));
    return arg;
}

CASE(listed_calls_act_on_a_request_even_if_they_would_not_block) {
    for (int call = 0; call < PROMPT_CALLS; call++) CHECK_EQ(in_thread(cancel_self_and_fail, WORD(call)), CANCELLED);
}

THREAD(pass_other_calls) {
    MUST(pthread_cancel(pthread_self()));
    getppid();
    sched_yield();
    dup(0);
    free(malloc(1));
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    note(WORD('a'));
    if (arg) close(NOT_OPEN);
    else pthread_testcancel();
    return NULL;
}

CASE(deferred_request_waits_for_a_cancellation_point) {
    CHECK_EQ(in_thread(pass_other_calls, NULL), CANCELLED);
    CHECK_EQ(in_thread(pass_other_calls, WORD(1)), CANCELLED);
    CHECK_HISTORY("aa");
}

THREAD(lock_then_test) {
    MUST(pthread_mutex_lock(&mutex));
    note(WORD('a'));
    pthread_testcancel();
    return NULL;
}

CASE(wait_for_a_mutex_is_not_cancelled) {
    MUST(pthread_mutex_lock(&mutex));
    pthread_t thread = start_and_settle(lock_then_test, NULL);
    MUST(pthread_cancel(thread));
    nap(2 * MS);
    MUST(pthread_mutex_unlock(&mutex));
    CHECK_EQ(finish(thread), CANCELLED);
    CHECK_HISTORY("a");
}

THREAD(poll_by_number) { return WORD(syscall(SYS_poll, &(struct pollfd){INT(arg), POLLIN, 0}, 1, -1)); }

CASE(call_by_number_is_not_disturbed) {
    struct pipe gate = new_pipe(0);
    pthread_t thread = start_and_settle(poll_by_number, WORD(gate.reader));
    MUST(pthread_cancel(thread));
    nap(2 * MS);
    put_byte(gate.writer);
    CHECK_EQ(finish(thread), 1);
}

THREAD(sleep_while_disabled) {
    int old;
    CHECK(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &old) == 0 && old == PTHREAD_CANCEL_ENABLE);
    CHECK(pthread_setcanceltype(INT(arg), &old) == 0 && old == PTHREAD_CANCEL_DEFERRED);
    stage = 1;
    while (stage < 2) CHECK_OK(nanosleep(TIMESPEC(2 * MS), NULL));
    note(WORD('a'));
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    note(WORD('b'));
    pthread_testcancel();
    return NULL;
}

CASE(request_is_held_while_disabled) {
    for (int type = PTHREAD_CANCEL_DEFERRED; type <= PTHREAD_CANCEL_ASYNCHRONOUS; type++) {
        stage = 0;
        pthread_t thread = start(sleep_while_disabled, WORD(type));
        await_count(&stage, 1);
        MUST(pthread_cancel(thread));
        stage = 2;
        finish(thread);
    }
    CHECK_HISTORY("aba");
    CHECK_EQ(pthread_setcancelstate(9, NULL), EINVAL);
    CHECK_EQ(pthread_setcanceltype(9, NULL), EINVAL);
}

THREAD(spin_asynchronously) {
    sigset_t everything;
    memset(&everything, 0xff, sizeof everything);
    MUST(pthread_sigmask(SIG_BLOCK, &everything, NULL));
    pthread_cleanup_push(note, WORD('a'));
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    for (;;) stage = 1;
    pthread_cleanup_pop(0);
}

CASE(asynchronous_request_stops_a_loop_whatever_the_mask) {
    pthread_t thread = start(spin_asynchronously, NULL);
    await_count(&stage, 1);
    CHECK_EQ(cancel_and_finish(thread), CANCELLED);
    CHECK_HISTORY("a");
}

static void sleep_and_note(void *letter) {
    usleep(100);
    note(letter);
}

THREAD(nest_cleanups) {
    pthread_key_t key;
    MUST(pthread_key_create(&key, sleep_and_note));
    MUST(pthread_setspecific(key, WORD('d')));
    pthread_cleanup_push(sleep_and_note, WORD('c'));
    pthread_cleanup_push(sleep_and_note, WORD('b'));
    pthread_cleanup_push(note, WORD('a'));
    pthread_cleanup_push(note, WORD('x'));
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(1);
    if (arg) pthread_exit(arg);
    sleep_forever();
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
    return NULL;
}

CASE(cleanups_run_innermost_first_and_before_key_destructors) {
    CHECK_EQ(cancel_and_finish(start(nest_cleanups, NULL)), CANCELLED);
    CHECK_EQ(in_thread(nest_cleanups, WORD(3)), 3);
    CHECK_HISTORY("abcdabcd");
}

THREAD(await_stage) {
    MUST(pthread_mutex_lock(&mutex));
    pthread_cleanup_push((void (*)(void *))pthread_mutex_unlock, &mutex);
    while (!stage) pthread_cond_wait(&condition, &mutex);
    pthread_cleanup_pop(1);
    return NULL;
}

CASE(cancelled_waiter_takes_no_signal_with_it) {
    pthread_t doomed = start_and_settle(await_stage, NULL), other = start_and_settle(await_stage, NULL);
    MUST(pthread_mutex_lock(&mutex));
    MUST(pthread_cancel(doomed));
    stage = 1;
    MUST(pthread_cond_signal(&condition));
    MUST(pthread_mutex_unlock(&mutex));
    if (finish(doomed) != CANCELLED) MUST(pthread_cond_signal(&condition));
    MUST(finish(other));
    MUST(pthread_cond_destroy(&condition));
}

static pthread_once_t once = PTHREAD_ONCE_INIT;
static void block_the_first_time(void) { if (stage++ == 0) sleep_forever(); }
THREAD(run_once) { return WORD(pthread_once(&once, block_the_first_time)); }

CASE(cancelled_once_passes_to_the_next_caller) {
    pthread_t first = start(run_once, NULL);
    await_count(&stage, 1);
    pthread_t second = start_and_settle(run_once, NULL);
    CHECK_EQ(cancel_and_finish(first), CANCELLED);
    MUST(finish(second));
    CHECK_EQ(stage, 2);
}

THREAD(read_from_stream) { return WORD(fgetc(arg)); }

CASE(cancelled_reader_gives_up_its_stream) {
    struct pipe ends = new_pipe(0);
    FILE *stream = fdopen(ends.reader, "r");
    CHECK_EQ(cancel_and_finish(start_and_settle(read_from_stream, stream)), CANCELLED);
    put_byte(ends.writer);
    CHECK_EQ(fgetc(stream), 'x');
}

static sigjmp_buf escape;
static void jump_away(int signo) { siglongjmp(escape, signo); }

THREAD(jump_out_of_a_wait_then_exit) {
    pthread_cleanup_push(note, WORD('a'));
    if (!sigsetjmp(escape, 0)) {
        unblock(SIGALRM);
        start_ticking();
        sem_wait(&semaphore);
    }
    pthread_exit(NULL);
    pthread_cleanup_pop(0);
}

CASE(jump_out_of_a_wait_leaves_the_cleanups_intact) {
    CHECK_OK(sem_init(&semaphore, 0, 0));
    handle(SIGALRM, jump_away, 0);
    block(SIGALRM);
    in_thread(jump_out_of_a_wait_then_exit, NULL);
    CHECK_HISTORY("a");
}

CASE(finished_thread_keeps_its_result) {
    pthread_t thread = start_and_settle(identity, WORD(4));
    CHECK_EQ(cancel_and_finish(thread), 4);
}

RUN_CASES
