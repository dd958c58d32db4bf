/* Threads that share the processor, the heap, a stream or an epoll instance. */
#include "threaded.h"
#include <sys/socket.h>

static atomic_int turn, started, stop;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

THREAD(take_turns_by_spinning) {
    for (int round = 0; round < 3; round++) {
        while (turn % 3 != INT(arg)) continue;
        turn++;
    }
    return NULL;
}

CASE(spinning_threads_starve_nobody) {
    in_threads(3, take_turns_by_spinning);
    CHECK_EQ(turn, 9);
}

static int fibonacci(int n) { return n < 2 || stop ? n : fibonacci(n - 1) + fibonacci(n - 2); }

THREAD(recurse_until_stopped) {
    started++;
    return WORD(fibonacci(90));
}

CASE(recursion_is_preempted) {
    pthread_t thread = start(recurse_until_stopped, NULL);
    await_count(&started, 1);
    stop = 1;
    finish(thread);
}

static int bell;

THREAD(answer_bell) {
    for (int i = 0; i < 300; i++) turn += take_count(bell);
    return NULL;
}

CASE(woken_thread_runs_while_its_waker_spins) {
    bell = CHECK_OK(eventfd(0, 0));
    pthread_t thread = start(answer_bell, NULL);
    for (int i = 0; i < 300; i++) {
        post(bell, 1);
        while (turn == i) continue;
    }
    finish(thread);
}

THREAD(hog_mutex) {
    for (started++; !stop;) {
        MUST(pthread_mutex_lock(&mutex));
        for (volatile int i = 0; i < 1000; i++) continue;
        MUST(pthread_mutex_unlock(&mutex));
    }
    return NULL;
}

CASE(busy_owner_does_not_keep_a_mutex_for_ever) {
    pthread_t thread = start(hog_mutex, NULL);
    await_count(&started, 1);
    for (int i = 0; i < 5; i++) {
        pthread_mutex_lock(&mutex);
        pthread_mutex_unlock(&mutex);
        nap(MS);
    }
    stop = 1;
    finish(thread);
}

static _Atomic long long sum;

THREAD(add_atomically) {
    for (int i = 0; i < 300000; i++) {
        long long seen = sum;
        while (!atomic_compare_exchange_weak(&sum, &seen, seen + 1)) continue;
        atomic_fetch_add(&sum, 1LL << 32);
    }
    return NULL;
}

CASE(atomics_lose_nothing) {
    in_threads(3, add_atomically);
    CHECK_EQ(sum, 900000 + (900000LL << 32));
}

/* Goes on until the threads have been switched many times in mid-loop. */
THREAD(churn_heap) {
    static atomic_int last_runner, switches;
    struct { unsigned char *bytes; size_t size; } held[32] = {0};
    for (unsigned i = 0, seed = INT(arg); switches < 20 || i < 1000; i++) {
        if (atomic_exchange(&last_runner, INT(arg)) != INT(arg)) switches++;
        int slot = rand_r(&seed) % COUNT(held), mark = INT(arg) * COUNT(held) + slot;
        for (size_t at = 0; at < held[slot].size; at += 7) CHECK_EQ(held[slot].bytes[at], mark);
        held[slot].size = 1 + rand_r(&seed) % 500;
        if (i % 2) {
            free(held[slot].bytes);
            held[slot].bytes = NULL;
        }
        held[slot].bytes = memset(realloc(held[slot].bytes, held[slot].size), mark, held[slot].size);
    }
    return NULL;
}

CASE(heap_stays_consistent) { in_threads(4, churn_heap); }

enum { WRITERS = 5, LINES = 60, WIDTH = 3000 };
static FILE *input, *output;

/* Each writer has its own letter and its own way to write a line. */
THREAD(write_lines) {
    char line[WIDTH + 2] = {[WIDTH] = '\n'};
    memset(line, 'a' + INT(arg), WIDTH);
    for (int i = 0; i < LINES; i++) {
        if (INT(arg) == 0) fprintf(output, "%.1000s%s", line, line + 1000);
        if (INT(arg) == 1) fputs(line, output);
        if (INT(arg) == 2) {
            fwrite(line, 1, WIDTH + 1, output);
            fflush(output);
        }
        if (INT(arg) == 3) {
            fputs(line, output);
            fflush(NULL);
        }
        if (INT(arg) != 4) continue;
        flockfile(output);
        for (char *at = line; *at; at++) putc(*at, output);
        funlockfile(output);
    }
    return NULL;
}

THREAD(count_whole_lines) {
    char line[WIDTH + 2];
    int count = 0;
    for (; fgets(line, sizeof line, input); count++) CHECK_EQ(strspn(line, (char[]){line[0], 0}), WIDTH);
    return WORD(count);
}

THREAD(count_bytes_and_lines) {
    char line[WIDTH + 1];
    int count = 0;
    for (size_t got = 0, more; (more = read(INT(arg), line + got, sizeof line - got)) > 0;) {
        if ((got += more) < sizeof line) continue;
        CHECK(line[WIDTH] == '\n' && memcmp(line, line + 1, WIDTH - 1) == 0);
        count++;
        got = 0;
    }
    return WORD(count);
}

static int open_narrow_output(void) {
    struct pipe ends = new_pipe(0);
    CHECK_OK(fcntl(ends.writer, F_SETPIPE_SZ, 4096));
    output = fdopen(ends.writer, "w");
    return ends.reader;
}

CASE(lines_stay_whole_when_writers_block_on_a_full_pipe) {
    pthread_t reader = start(count_bytes_and_lines, WORD(open_narrow_output()));
    in_threads(WRITERS, write_lines);
    MUST(fclose(output));
    CHECK_EQ(finish(reader), WRITERS * LINES);
}

CASE(lines_stay_whole_when_readers_block_on_an_empty_pipe) {
    input = fdopen(open_narrow_output(), "r");
    pthread_t first = start(count_whole_lines, NULL), second = start(count_whole_lines, NULL);
    in_threads(3, write_lines);
    MUST(fclose(output));
    CHECK_EQ(finish(first) + finish(second), 3 * LINES);
}

THREAD(try_stream) { return WORD(ftrylockfile(arg) ? EBUSY : (funlockfile(arg), 0)); }

THREAD(hold_stream) {
    flockfile(arg);
    started++;
    sleep_forever();
    return NULL;
}

CASE(stream_lock_nests_and_is_freed_in_a_child) {
    open_narrow_output();
    flockfile(output);
    MUST(ftrylockfile(output));
    funlockfile(output);
    CHECK_EQ(in_thread(try_stream, output), EBUSY);
    funlockfile(output);
    MUST(in_thread(try_stream, output));
    pid_t parent = CHILD({
        start(hold_stream, output);
        await_count(&started, 1);
        _exit(reap(CHILD(MUST(try_stream(output)))));
    });
    CHECK_EQ(reap(parent), 0);
}

static int epolls[4];
static atomic_int woken;

THREAD(wait_for_event) {
    struct epoll_event event;
    started++;
    CHECK_EQ(epoll_wait(epolls[INT(arg)], &event, 1, -1), 1);
    woken++;
    return WORD(event.data.fd);
}

static void start_waiters(int shared_epoll) {
    for (int i = 0; i < COUNT(epolls); i++) {
        if (shared_epoll) epolls[i] = shared_epoll;
        start(wait_for_event, WORD(i));
    }
    await_count(&started, COUNT(epolls));
    nap(20 * MS);
}

static void check_one_wakes_for_each_post(int fd) {
    for (int posts = 1; posts <= COUNT(epolls); posts++) {
        post(fd, 1);
        await_count(&woken, posts);
        nap(3 * MS);
        CHECK_EQ(woken, posts);
    }
}

CASE(edge_wakes_one_waiter) {
    int fd = new_eventfd(0);
    start_waiters(epoll_watching(fd, EPOLLIN | EPOLLET));
    check_one_wakes_for_each_post(fd);
}

CASE(level_wakes_every_waiter) {
    int fd = new_eventfd(0);
    start_waiters(epoll_watching(fd, EPOLLIN));
    post(fd, 1);
    await_count(&woken, COUNT(epolls));
}

THREAD(wait_on_epoll) {
    struct epoll_event event;
    return WORD(epoll_wait(INT(arg), &event, 1, -1) == 1 ? 0 : errno);
}

/* The thread that came last is the one to be woken, and it is not the thread that acts on the signal. */
CASE(waiter_that_is_killed_or_stopped_keeps_no_event_from_another_process) {
    for (int stops = 0; stops < 2; stops++) {
        int fd = new_eventfd(0);
        epolls[0] = epoll_watching(fd, EPOLLIN);
        pid_t survivor = CHILD(CHECK_EQ(reported(epolls[0], -1), EPOLLIN));
        nap(5 * MS);
        pid_t victim = CHILD(start(wait_on_epoll, WORD(epolls[0])); sleep_forever());
        nap(10 * MS);
        CHECK_OK(kill(victim, stops ? SIGSTOP : SIGKILL));
        post(fd, 1);
        CHECK_EQ(reap(survivor), 0);
        kill_and_reap(victim);
    }
}

CASE(one_shot_wakes_one_waiter_until_it_is_armed_again) {
    int fd = new_eventfd(0);
    start_waiters(epoll_watching(fd, EPOLLIN | EPOLLONESHOT));
    post(fd, 1);
    post(fd, 1);
    await_count(&woken, 1);
    nap(3 * MS);
    CHECK_EQ(woken, 1);
    CHECK_OK(control(epolls[0], EPOLL_CTL_MOD, fd, EPOLLIN | EPOLLONESHOT));
    await_count(&woken, 2);
}

/* An instance whose thread has not blocked yet is told as well, so a loaded machine may wake more than one. */
CASE(exclusive_entry_does_not_wake_every_instance) {
    int fd = new_eventfd(0);
    for (int i = 0; i < COUNT(epolls); i++) epolls[i] = epoll_watching(fd, EPOLLIN | EPOLLEXCLUSIVE);
    start_waiters(0);
    post(fd, 1);
    await_count(&woken, 1);
    nap(5 * MS);
    CHECK_LE(woken, COUNT(epolls) - 1);
}

THREAD(await_any_event) { return WORD(reported(INT(arg), -1)); }

CASE(exclusive_entry_does_not_keep_a_wake_up_from_a_blocked_read) {
    int ends[2], bell = new_eventfd(0);
    CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
    int instance = epoll_watching(ends[0], EPOLLIN | EPOLLEXCLUSIVE);
    CHECK_OK(watch(instance, bell, EPOLLIN));
    pthread_t watcher = start_and_settle(await_any_event, WORD(instance));
    pthread_t reader = start_and_settle(read_byte, WORD(ends[0]));
    put_byte(ends[1]);
    MUST(finish(reader));
    post(bell, 1);
    finish(watcher);
}

CASE(entry_added_under_a_waiter_wakes_it) {
    int fd = new_eventfd(1);
    epolls[0] = new_epoll();
    pthread_t waiter = start_and_settle(wait_for_event, WORD(0));
    CHECK_OK(watch(epolls[0], fd, EPOLLIN));
    CHECK_EQ(finish(waiter), fd);
}

CASE(watched_descriptor_closed_under_a_waiter_does_not_wake_it) {
    int closed = new_eventfd(0), other = new_eventfd(0);
    epolls[0] = epoll_watching(closed, EPOLLIN);
    CHECK_OK(watch(epolls[0], other, EPOLLIN));
    pthread_t waiter = start_and_settle(wait_for_event, WORD(0));
    CHECK_OK(close(closed));
    nap(3 * MS);
    post(other, 1);
    CHECK_EQ(finish(waiter), other);
}

/* A thread that starts too late gets EBADF; the attempt is then made again. */
CASE(waiter_keeps_the_descriptor_that_is_closed_under_it) {
    for (int late = 1; late;) {
        struct pipe ends = new_pipe(0), other = new_pipe(0);
        int epoll = epoll_watching(other.reader, EPOLLIN), spare = dup(ends.reader);
        pthread_t reader = start(read_byte, WORD(ends.reader)), waiter = start_and_settle(wait_on_epoll, WORD(epoll));
        CHECK(close(ends.reader) == 0 && close(epoll) == 0);
        put_byte(ends.writer);
        put_byte(other.writer);
        late = finish(reader) | finish(waiter);
        CHECK(late == 0 || late == EBADF);
        if (late) settle_longer();
        close(spare);
    }
}

THREAD(select_on_two) {
    int *fds = arg;
    fd_set set;
    FD_ZERO(&set);
    FD_SET(fds[0], &set);
    FD_SET(fds[1], &set);
    return WORD(select(FD_SETSIZE, &set, NULL, NULL, NULL));
}

CASE(select_takes_a_descriptor_that_is_closed_under_it_as_ready) {
    for (int ready = -1; ready != 2;) {
        int fds[] = {new_eventfd(0), new_eventfd(0)};
        pthread_t waiter = start_and_settle(select_on_two, fds);
        close(fds[0]);
        post(fds[1], 1);
        ready = finish(waiter);
        /* It fails if the descriptor was closed before it began. */
        CHECK(ready == 2 || ready == -1);
        if (ready == -1) settle_longer();
    }
}

THREAD(read_eight_bytes) { return WORD(read(INT(arg), &(uint64_t){0}, 8)); }

/* Makes `reader` non-blocking under a read, wakes it for nothing, and only then feeds it. */
static int read_outlasts_its_mode(int reader, int writer) {
    pthread_t thread = start_and_settle(read_eight_bytes, WORD(reader));
    CHECK_OK(fcntl(reader, F_SETFL, O_NONBLOCK));
    if (reader == writer) post(writer, 0);
    else CHECK_OK(shutdown(reader, SHUT_WR));
    nap(3 * MS);
    post(writer, 1);
    int length = finish(thread);
    close(reader);
    if (writer != reader) close(writer);
    return length == 8;
}

/* A try fails if the thread was too late to block. */
CASE(blocked_read_stays_blocked_when_its_file_becomes_non_blocking) {
    for (;; settle_longer()) {
        int counter = CHECK_OK(eventfd(0, 0));
        if (read_outlasts_its_mode(counter, counter)) break;
    }
    for (int ends[2];; settle_longer()) {
        CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
        if (read_outlasts_its_mode(ends[0], ends[1])) break;
    }
}

RUN_CASES
