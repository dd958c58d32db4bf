/* Signals that change where a program runs: busy loops, jumps, alternate stacks and faults. */
#include "../fixtures.h"
#include <assert.h>
#include <limits.h>
#include <setjmp.h>

static jmp_buf plain;
static sigjmp_buf landing;
static char alternate[1 << 16];
static volatile int zero, minus_one = -1, sink;

static void jump_out(int signo) { siglongjmp(landing, signo); }
static void exit_with_signal(int signo) { _exit(signo); }
static void alarm_soon(void) { CHECK_OK(setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 2000}}, NULL)); }
static void use_alternate_stack(void) { CHECK_OK(sigaltstack(&(stack_t){.ss_sp = alternate, .ss_size = sizeof alternate}, NULL)); }

static int stack_flags(void) {
    stack_t stack;
    CHECK_OK(sigaltstack(NULL, &stack));
    return stack.ss_flags;
}

/* Takes for ever with neither a loop nor a deep stack. */
static int branch(int depth) { return depth == zero || handled[SIGALRM] ? 1 : branch(depth - 1) ^ branch(depth - 1) * 3; }

CASE(busy_loop_sees_its_signal) {
    handle(SIGALRM, count_signal, 0);
    alarm_soon();
    while (!handled[SIGALRM]) continue;
}

CASE(busy_recursion_sees_its_signal) {
    handle(SIGALRM, count_signal, 0);
    alarm_soon();
    sink = branch(100);
    CHECK_EQ(handled[SIGALRM], 1);
}

CASE(busy_child_can_be_stopped_and_killed) {
    pid_t looping = CHILD(for (;;) continue), recursing = CHILD(sink = branch(100));
    nap(3 * MS);
    kill(looping, SIGSTOP);
    CHECK(WIFSTOPPED(next_status(looping, WUNTRACED)));
    kill_and_reap(looping);
    kill(recursing, SIGTERM);
    CHECK_EQ(reap(recursing), -SIGTERM);
}

static void spin_for_alarm(int signo) {
    alarm_soon();
    while (!handled[SIGALRM]) continue;
}

CASE(busy_handler_sees_another_signal) {
    handle(SIGALRM, count_signal, 0);
    handle(SIGUSR1, spin_for_alarm, 0);
    raise(SIGUSR1);
}

static void scribble(int signo) {
    volatile char junk[512];
    for (int i = 0; i < COUNT(junk); i++) junk[i] = -1;
    count_signal(signo);
}

/* A leaf may keep its locals below the stack pointer. */
__attribute__((noinline)) static int count_in_a_leaf(void) {
    volatile unsigned counters[8] = {0};
    unsigned rounds = 0;
    for (; handled[SIGALRM] < 5; rounds++)
        for (int i = 0; i < 8; i++) counters[i]++;
    for (int i = 0; i < 8; i++)
        if (counters[i] != rounds) return 0;
    return 1;
}

CASE(handler_leaves_the_interrupted_frame_intact) {
    handle(SIGALRM, scribble, 0);
    start_ticking();
    CHECK(count_in_a_leaf());
}

__attribute__((noinline)) static void jump_from_depth(int depth, int value) {
    volatile char frame[64] = {0};
    if (depth) jump_from_depth(depth - 1, value);
    else if (!zero) longjmp(plain, value);
    sink = frame[0];
}

CASE(longjmp_gives_its_value_and_never_zero) {
    volatile int passes = 0;
    switch (setjmp(plain)) {
    case 0: passes++, jump_from_depth(50, 7);
    case 7: passes++, jump_from_depth(0, 0);
    case 1: passes++;
    }
    CHECK_EQ(passes, 3);
}

CASE(jumps_give_the_stack_back) {
    volatile int jumps = 0;
    setjmp(plain);
    if (++jumps < 5000) jump_from_depth(40, 1);
}

static int compare_by_jumping(const void *left, const void *right) { longjmp(plain, 1); }

CASE(longjmp_leaves_a_library_callback) {
    if (setjmp(plain)) return;
    qsort((int[]){2, 1}, 2, sizeof(int), compare_by_jumping);
    CHECK(!"reached");
}

CASE(only_sigsetjmp_with_a_flag_restores_the_mask) {
    handle(SIGUSR1, jump_out, 0);
    if (sigsetjmp(landing, 1) == 0) raise(SIGUSR1), CHECK(!"reached");
    CHECK(!is_blocked(SIGUSR1));
    if (sigsetjmp(landing, 0) == 0) raise(SIGUSR1), CHECK(!"reached");
    CHECK(is_blocked(SIGUSR1));
    if (setjmp(plain) == 0) block(SIGHUP), longjmp(plain, 1);
    CHECK(is_blocked(SIGHUP));
}

CASE(handler_jumps_out_of_a_loop_and_of_blocking_calls) {
    struct pipe empty = new_pipe(0);
    handle(SIGALRM, jump_out, SA_RESTART);
    if (sigsetjmp(landing, 1) == 0)
        for (alarm_soon();;) continue;
    if (sigsetjmp(landing, 1) == 0) alarm_soon(), take_byte(empty.reader);
    if (sigsetjmp(landing, 1) == 0) alarm_soon(), nap(HOUR);
    put_byte(empty.writer);
    take_byte(empty.reader);
    nap(MS);
}

CASE(both_sides_of_a_fork_jump_back) {
    volatile pid_t child = -1;
    if (setjmp(plain) == 0) child = fork(), jump_from_depth(3, 1);
    if (child == 0) _exit(4);
    CHECK_EQ(reap(child), 4);
}

static void note_stack(int signo) {
    volatile char local;
    int inside = (uintptr_t)&local - (uintptr_t)alternate < sizeof alternate;
    CHECK_EQ(stack_flags(), inside ? SS_ONSTACK : 0);
    if (inside) CHECK_ERRNO(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL), EPERM);
    if (signo == SIGUSR1) raise(SIGUSR2);
    handled[signo] = inside;
}

CASE(only_sa_onstack_moves_to_the_alternate_stack) {
    use_alternate_stack();
    handle(SIGUSR2, note_stack, 0);
    for (int on = 0; on < 2; on++) {
        handle(SIGUSR1, note_stack, on ? SA_ONSTACK : 0);
        raise(SIGUSR1);
        CHECK(handled[SIGUSR1] == on && handled[SIGUSR2] == on);
    }
    CHECK_EQ(stack_flags(), 0);
}

CASE(sigaltstack_checks_its_arguments) {
    stack_t old;
    CHECK_EQ(stack_flags(), SS_DISABLE);
    CHECK_ERRNO(sigaltstack(&(stack_t){.ss_sp = alternate, .ss_size = 100}, NULL), ENOMEM);
    CHECK_ERRNO(sigaltstack(&(stack_t){.ss_sp = alternate, .ss_size = sizeof alternate, .ss_flags = 77}, NULL), EINVAL);
    CHECK_ERRNO(sigaltstack(WILD, NULL), EFAULT);
    use_alternate_stack();
    CHECK_EQ(reap(CHILD(CHECK_EQ(stack_flags(), 0))), 0);
    CHECK_OK(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, &old));
    CHECK(old.ss_sp == alternate && old.ss_size == sizeof alternate && stack_flags() == SS_DISABLE);
}

CASE(jump_leaves_the_alternate_stack) {
    use_alternate_stack();
    handle(SIGUSR1, jump_out, SA_ONSTACK);
    for (volatile int i = 0; i < 100; i++)
        if (sigsetjmp(landing, 1) == 0) raise(SIGUSR1);
    CHECK_EQ(stack_flags(), 0);
}

static void write_wildly(void) { *(volatile int *)WILD = 1; }
static void call_null(void) { ((void (*)(void))(intptr_t)zero)(); }

static int overflow_with_data(int depth) {
    volatile char frame[4096];
    frame[depth % 4096] = 1;
    return zero ? 0 : overflow_with_data(depth + 1) + frame[0];
}

static int overflow_with_calls(int depth) {
    if (!zero) sink = overflow_with_calls(depth + 1);
    return sink;
}

/* Runs the statement in a child that leaves no core file and no message. Gives what `reap` gives. */
#define CRASH(...) reap(CHILD(set_soft_limit(RLIMIT_CORE, 0); close(STDERR_FILENO); __VA_ARGS__))

CASE(each_fault_is_its_signal) {
    CHECK_EQ(CRASH(write_wildly()), -SIGSEGV);
    CHECK_EQ(CRASH(call_null()), -SIGSEGV);
    CHECK_EQ(CRASH(assert(zero)), -SIGABRT);
    /* Other processors neither trap on division nor agree on the signal of a trap instruction. */
#if defined(__x86_64__) || defined(__wasm__)
    CHECK_EQ(CRASH(sink = minus_one / zero), -SIGFPE);
    CHECK_EQ(CRASH(sink = INT_MIN; sink = sink / minus_one), -SIGFPE);
    CHECK_EQ(CRASH(__builtin_trap()), -SIGILL);
#endif
}

CASE(stack_overflow_is_a_segmentation_fault) {
    set_soft_limit(RLIMIT_STACK, 1 << 20);
    CHECK_EQ(CRASH(overflow_with_data(0)), -SIGSEGV);
    CHECK_EQ(CRASH(overflow_with_calls(0)), -SIGSEGV);
}

CASE(fault_cannot_be_blocked_or_ignored) {
    CHECK_EQ(CRASH(signal(SIGSEGV, SIG_IGN); write_wildly()), -SIGSEGV);
    CHECK_EQ(CRASH(signal(SIGSEGV, exit_with_signal); block(SIGSEGV); write_wildly()), -SIGSEGV);
}

static void fault_again(int signo) { write_wildly(); }

CASE(fault_runs_its_handler) {
    set_soft_limit(RLIMIT_STACK, 1 << 20);
    CHECK_EQ(CRASH(signal(SIGSEGV, exit_with_signal); write_wildly()), SIGSEGV);
    CHECK_EQ(CRASH(handle(SIGSEGV, count_signal, SA_RESETHAND); write_wildly()), -SIGSEGV);
    CHECK_EQ(CRASH(signal(SIGSEGV, fault_again); write_wildly()), -SIGSEGV);
    CHECK_EQ(CRASH(use_alternate_stack(); handle(SIGSEGV, exit_with_signal, SA_ONSTACK); overflow_with_data(0)), SIGSEGV);
}

CASE(handler_jumps_away_from_a_fault) {
    handle(SIGSEGV, jump_out, 0);
    for (volatile int i = 0; i < 3; i++)
        if (sigsetjmp(landing, 1) == 0) write_wildly(), CHECK(!"reached");
}

RUN_CASES
