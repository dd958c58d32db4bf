/* wakefd only: measures Wasm memory and runs into limits. */
#include "threaded.h"
#include <setjmp.h>

#define MANY 10000

static pthread_barrier_t barrier;
static pthread_key_t key;
static atomic_int finished;

static size_t heap_end(void) { return (size_t)sbrk(0); }

static pthread_attr_t *with_stack_of(size_t size) {
    static pthread_attr_t attributes;
    MUST(pthread_attr_init(&attributes));
    MUST(pthread_attr_setstacksize(&attributes, size));
    return &attributes;
}

THREAD(meet) { return WORD(pthread_barrier_wait(&barrier)); }

CASE(ten_thousand_live_threads_leak_nothing) {
    static pthread_t threads[MANY];
    size_t after_first_round = 0;
    MUST(pthread_barrier_init(&barrier, NULL, MANY + 1));
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < MANY; i++) threads[i] = start_with(with_stack_of(PTHREAD_STACK_MIN), meet, NULL);
        meet(NULL);
        for (int i = 0; i < MANY; i++) finish(threads[i]);
        if (round == 0) after_first_round = heap_end();
    }
    CHECK_EQ(heap_end(), after_first_round);
}

CASE(memory_grows_in_few_steps_for_many_stacks) {
    int grows = 0, gate = new_pipe(0).reader;
    for (int i = 0; i < 1000; i++) {
        size_t pages = __builtin_wasm_memory_size(0);
        start(read_byte, WORD(gate));
        grows += __builtin_wasm_memory_size(0) != pages;
    }
    CHECK_LE(grows, 100);
}

/* Uses everything that a thread must give back, and ends in one of three ways. */
THREAD(use_resources) {
    jmp_buf buffer;
    setjmp(buffer);
    MUST(pthread_setspecific(key, malloc(100)));
    finished++;
    if (INT(arg) % 3 == 1) pthread_exit(NULL);
    if (INT(arg) % 3 == 2) {
        pthread_cancel(pthread_self());
        pthread_testcancel();
    }
    return NULL;
}

CASE(threads_that_come_and_go_leak_nothing) {
    size_t settled = 0;
    MUST(pthread_key_create(&key, free));
    for (int i = 0; i < 2 * MANY; i++) {
        pthread_t thread = start(use_resources, WORD(i));
        if (i % 4 == 1) MUST(pthread_detach(thread));
        while (finished <= i) sched_yield();
        if (i % 4 == 3) MUST(pthread_detach(thread));
        if (i % 2 == 0) finish(thread);
        if (i == 100) settled = heap_end();
    }
    /* A thread that is preempted on its way out keeps its stack a little longer. */
    CHECK_LE(heap_end(), settled + 4 * 128 * 1024);
}

CASE(stack_that_does_not_fit_gives_eagain) {
    pthread_t thread;
    CHECK_EQ(pthread_create(&thread, with_stack_of(SIZE_MAX), identity, NULL), EAGAIN);
    CHECK_EQ(in_thread(identity, WORD(1)), 1);
}

CASE(past_the_task_limit_creation_gives_eagain_and_recovers) {
    static pthread_t threads[100];
    struct pipe gate = new_pipe(0);
    int count = 0, error;
    set_soft_limit(RLIMIT_NPROC, 20);
    drop_privileges();
    while ((error = pthread_create(&threads[count], NULL, read_byte, WORD(gate.reader))) == 0) CHECK_LE(++count, 20);
    CHECK_EQ(error, EAGAIN);
    for (int i = 0; i < count; i++) put_byte(gate.writer);
    for (int i = 0; i < count; i++) MUST(finish(threads[i]));
    CHECK_EQ(in_thread(identity, WORD(1)), 1);
}

THREAD(use_stack) {
    volatile char used[INT(arg)];
    used[0] = 1;
    sched_yield();
    return WORD(used[0]);
}

CASE(overflow_of_a_thread_stack_is_a_segmentation_fault) {
    CHECK_EQ(in_thread(use_stack, WORD(120 * 1024)), 1);
    CHECK_EQ(reap(CHILD(in_thread(use_stack, WORD(129 * 1024)))), -SIGSEGV);
}

THREAD(trap) { __builtin_trap(); }

THREAD(recurse) {
    static void *(*volatile again)(void *) = recurse;
    return WORD(INT(again(arg)) + INT(again(arg)));
}

CASE(trap_in_a_thread_ends_its_process_and_no_other) {
    struct pipe gate = new_pipe(0);
    pthread_t bystander = start(read_byte, WORD(gate.reader));
    CHECK_EQ(reap(CHILD(start(read_byte, WORD(gate.reader)); in_thread(trap, NULL))), -SIGILL);
    CHECK_EQ(reap(CHILD(in_thread(recurse, NULL))), -SIGSEGV);
    put_byte(gate.writer);
    MUST(finish(bystander));
}

RUN_CASES
