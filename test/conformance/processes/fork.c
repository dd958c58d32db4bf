/* What a child copies, shares and loses, wherever the fork happens; and anonymous memory. */
#include "../fixtures.h"
#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/timerfd.h>

#define PAGE ((size_t)sysconf(_SC_PAGESIZE))

static volatile int global = 1;
static char trail[16];

static char *map(void *address, size_t size, int flags) {
    return mmap(address, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
}

CASE(child_has_its_own_ids_and_a_copy_of_memory) {
    pid_t parent = getpid();
    volatile int local = 2, *heap = malloc(sizeof(int));
    *heap = 3;
    CHECK_EQ(reap(CHILD({
        CHECK(getpid() != parent && getppid() == parent && gettid() == getpid());
        CHECK(global == 1 && local == 2 && *heap == 3);
        global = local = *heap = 9;
    })), 0);
    CHECK(global == 1 && local == 2 && *heap == 3);
}

CASE(child_sees_nothing_of_an_earlier_child) {
    static volatile char untouched[1 << 18];
    for (int round = 0; round < 3; round++)
        CHECK_EQ(reap(CHILD({
            volatile char *fresh = calloc(1 << 20, 1);
            for (int i = 0; i < 1 << 20; i += 1000) CHECK_EQ(fresh[i]++ | untouched[i % sizeof untouched], 0);
            for (int i = 0; i < 1 << 20; i += 1000) untouched[i % sizeof untouched] = 1;
        })), 0);
}

CASE(child_copies_a_grown_heap) {
    size_t size = 24 << 20;
    volatile char *large = malloc(size);
    for (size_t i = 0; i < size; i += 4096) large[i] = i / 4096 % 100;
    CHECK_EQ(reap(CHILD(for (size_t i = 0; i < size; i += 4096) CHECK_EQ(large[i], i / 4096 % 100))), 0);
}

static pid_t forked;

__attribute__((noinline)) static double fork_at_depth(int depth, double weight, int64_t wide) {
    volatile int slot = depth;
    if (depth == 0) return forked = fork(), 0;
    return fork_at_depth(depth - 1, weight, wide + 1) + weight * slot + (wide >> 40);
}

CASE(both_sides_return_through_a_deep_stack) {
    CHECK(fork_at_depth(2000, 0.5, 1LL << 40) == 2000 * 2001 / 4 + 2000);
    if (forked == 0) _exit(3);
    CHECK_EQ(reap(forked), 3);
}

static int compare_and_fork(const void *left, const void *right) {
    if (global) global = 0, forked = fork();
    return *(const int *)left - *(const int *)right;
}

CASE(fork_inside_a_library_callback) {
    int numbers[] = {3, 1, 2};
    qsort(numbers, 3, sizeof(int), compare_and_fork);
    CHECK(numbers[0] == 1 && numbers[1] == 2 && numbers[2] == 3);
    if (forked == 0) _exit(3);
    CHECK_EQ(reap(forked), 3);
}

static void fork_in_handler(int signo) {
    forked = fork();
    CHECK(is_blocked(signo));
    count_signal(signo);
}

CASE(fork_inside_a_handler_that_interrupted_a_loop) {
    handle(SIGALRM, fork_in_handler, 0);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 1000}}, NULL);
    while (!handled[SIGALRM]) continue;
    CHECK(!is_blocked(SIGALRM));
    if (forked == 0) _exit(3);
    CHECK_EQ(reap(forked), 3);
}

static void *keep_posting(void *fd) {
    while (eventfd_write((intptr_t)fd, 1) == 0) nap(MS);
    return NULL;
}

static void *fork_and_return(void *unused) {
    static _Thread_local int own;
    own = 5;
    pid_t child = CHECK_OK(fork());
    if (child) return (void *)(intptr_t)reap(child);
    CHECK(own == 5 && gettid() == getpid());
    return NULL;
}

CASE(child_of_a_thread_has_only_that_thread) {
    pthread_t bystander, forker;
    void *status;
    CHECK_EQ(pthread_create(&bystander, NULL, keep_posting, (void *)(intptr_t)new_eventfd(0)), 0);
    CHECK_EQ(pthread_create(&forker, NULL, fork_and_return, NULL), 0);
    CHECK_EQ(pthread_join(forker, &status), 0);
    CHECK(status == NULL);
}

#define MARKER(name, step) static void name(void) { strcat(trail, step); }
MARKER(prepare_1, "a") MARKER(parent_1, "p") MARKER(child_1, "c")
MARKER(prepare_2, "A") MARKER(parent_2, "P") MARKER(child_2, "C")

CASE(atfork_handlers_prepare_in_reverse) {
    CHECK_EQ(pthread_atfork(prepare_1, parent_1, child_1), 0);
    CHECK_EQ(pthread_atfork(NULL, NULL, NULL), 0);
    CHECK_EQ(pthread_atfork(prepare_2, parent_2, child_2), 0);
    CHECK_EQ(reap(CHILD(CHECK_EQ(strcmp(trail, "AacC"), 0))), 0);
    CHECK_EQ(strcmp(trail, "AapP"), 0);
}

CASE(vfork_holds_the_parent_until_the_child_exits) {
    struct pipe done = new_pipe(O_NONBLOCK);
    pid_t child = vfork();
    if (child == 0) nap(3 * MS), put_byte(done.writer), _exit(6);
    take_byte(done.reader);
    CHECK_EQ(reap(child), 6);
}

static void say_goodbye(void) { printf("b"); }

CASE(exit_runs_handlers_and_flushes_but_underscore_exit_does_not) {
    char text[8] = "";
    struct pipe output = new_pipe(0);
    for (int clean = 0; clean < 2; clean++)
        CHECK_EQ(reap(CHILD(dup2(output.writer, 1); atexit(say_goodbye); printf("a"); (clean ? exit : _exit)(257))), 1);
    CHECK_EQ(read(output.reader, text, sizeof text), 2);
    CHECK_EQ(strcmp(text, "ab"), 0);
}

CASE(descriptions_are_shared_and_tables_are_not) {
    int fd = eventfd(0, 0), marked = eventfd(0, EFD_CLOEXEC);
    CHECK_EQ(reap(CHILD({
        CHECK_EQ(fcntl(marked, F_GETFD), FD_CLOEXEC);
        fcntl(fd, F_SETFL, O_NONBLOCK);
        fcntl(fd, F_SETFD, FD_CLOEXEC);
        post(fd, 4);
        close(fd);
    })), 0);
    CHECK(fcntl(fd, F_GETFL) & O_NONBLOCK);
    CHECK_EQ(fcntl(fd, F_GETFD), 0);
    CHECK_EQ(take_count(fd), 4);
}

CASE(epoll_and_timerfd_are_shared) {
    int epoll = new_epoll(), timer = timerfd_create(CLOCK_MONOTONIC, 0);
    CHECK_EQ(reap(CHILD(watch(epoll, timer, EPOLLIN | EPOLLET); timerfd_settime(timer, 0, SETTING(MS, 0), NULL))), 0);
    CHECK_EQ(reap(CHILD(CHECK_EQ(reported(epoll, -1), EPOLLIN))), 0);
    CHECK_EQ(reported(epoll, 0), 0);
    CHECK_EQ(take_count(timer), 1);
}

CASE(child_keeps_limits_and_umask_and_starts_its_clocks_anew) {
    struct itimerval left;
    set_soft_limit(RLIMIT_NOFILE, 99);
    umask(027);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {1000, 0}}, NULL);
    burn_cpu(60 * MS);
    CHECK_EQ(reap(CHILD({
        CHECK_LE(now_on(CLOCK_PROCESS_CPUTIME_ID), 55 * MS);
        CHECK(sysconf(_SC_OPEN_MAX) == 99 && umask(0) == 027);
        getitimer(ITIMER_PROF, &left);
        CHECK_EQ(from_timeval(left.it_value), 0);
    })), 0);
}

CASE(fork_past_the_process_limit_fails_and_the_parent_goes_on) {
    drop_privileges();
    set_soft_limit(RLIMIT_NPROC, 1);
    CHECK_ERRNO(fork(), EAGAIN);
    nap(MS);
}

static int descend(int generations) { return generations ? reap(CHILD(_exit(descend(generations - 1)))) + 1 : 0; }

CASE(many_generations_and_many_siblings) {
    CHECK_EQ(descend(20), 20);
    for (int i = 0; i < 100; i++) CHECK_EQ(reap(CHILD(_exit(i))), i);
}

CASE(anonymous_memory_is_aligned_zeroed_and_private) {
    for (int round = 0; round < 3; round++) {
        char *memory = map(NULL, 3 * PAGE + 1, 0);
        CHECK(memory != MAP_FAILED && (uintptr_t)memory % PAGE == 0);
        for (size_t i = 0; i < 4 * PAGE; i++) CHECK_EQ(memory[i]++, 0);
        CHECK_EQ(reap(CHILD(CHECK_EQ(memory[0]++, 1))), 0);
        CHECK_EQ(memory[0], 1);
        CHECK_OK(munmap(memory, 3 * PAGE + 1));
    }
}

CASE(part_of_a_mapping_can_be_unmapped_or_replaced) {
    char *memory = memset(map(NULL, 4 * PAGE, 0), 1, 4 * PAGE);
    CHECK_OK(munmap(memory + PAGE, PAGE));
    CHECK(map(memory + 2 * PAGE, PAGE, MAP_FIXED) == memory + 2 * PAGE);
    CHECK(memory[0] == 1 && memory[2 * PAGE] == 0 && memory[3 * PAGE] == 1);
    CHECK_OK(munmap(memory, 4 * PAGE));
}

CASE(unmapped_memory_is_used_again) {
    for (int i = 0; i < 300; i++) {
        char *memory = map(NULL, 1 << 20, 0);
        CHECK(memory != MAP_FAILED);
        CHECK_OK(munmap(memory, 1 << 20));
    }
}

CASE(mmap_checks_its_arguments) {
    CHECK_ERRNO((intptr_t)map(NULL, 0, 0), EINVAL);
    CHECK_ERRNO((intptr_t)map(NULL, -PAGE, 0), ENOMEM);
    CHECK_ERRNO((intptr_t)mmap(NULL, PAGE, PROT_READ, MAP_ANONYMOUS, -1, 0), EINVAL);
    CHECK_ERRNO((intptr_t)mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, NOT_OPEN, 0), EBADF);
    CHECK_ERRNO(munmap(map(NULL, PAGE, 0) + 1, PAGE), EINVAL);
    CHECK_ERRNO(munmap(map(NULL, PAGE, 0), 0), EINVAL);
}

RUN_CASES
