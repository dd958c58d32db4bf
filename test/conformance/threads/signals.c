/* Which thread a signal or a timer reaches. */
#include "threaded.h"

static atomic_int ready, notified;
static volatile pid_t handled_by;
static volatile siginfo_t last_info;

static void record(int signo, siginfo_t *info, void *context) {
    (void)signo;
    (void)context;
    last_info = *info;
    handled_by = gettid();
}

THREAD(swap_masks) {
    CHECK(is_blocked(SIGUSR1) && !is_pending(SIGUSR1));
    unblock(SIGUSR1);
    block(SIGUSR2);
    return NULL;
}

CASE(mask_is_inherited_and_private_and_pending_signals_are_not_inherited) {
    block(SIGUSR1);
    CHECK_OK(raise(SIGUSR1));
    in_thread(swap_masks, NULL);
    CHECK(is_blocked(SIGUSR1) && is_pending(SIGUSR1) && !is_blocked(SIGUSR2));
}

THREAD(await_blocked_signal) {
    CHECK(!is_blocked(SIGUSR2));
    return WORD(take_signal(SIGUSR1).si_pid);
}

CASE(thread_can_start_with_a_mask_of_its_own) {
    pthread_attr_t attributes;
    block(SIGUSR2);
    MUST(pthread_attr_init(&attributes));
    MUST(pthread_attr_setsigmask_np(&attributes, ONLY(SIGUSR1)));
    pthread_t thread = start_with(&attributes, await_blocked_signal, NULL);
    MUST(pthread_kill(thread, SIGUSR1));
    CHECK_EQ(finish(thread), getpid());
    CHECK(is_blocked(SIGUSR2) && !is_blocked(SIGUSR1));
}

/* Unblocks the given signal and spins. Returns whether this thread ran the handler. */
THREAD(spin_until_handled) {
    unblock(INT(arg));
    ready++;
    while (!handled_by) continue;
    return WORD(handled_by == gettid());
}

THREAD(alternate_stack_flags) {
    stack_t stack;
    CHECK_OK(sigaltstack(NULL, &stack));
    return WORD(stack.ss_flags);
}

CASE(alternate_stack_goes_to_a_child_but_not_to_a_new_thread) {
    static char bytes[65536];
    CHECK_OK(sigaltstack(&(stack_t){.ss_sp = bytes, .ss_size = sizeof bytes}, NULL));
    CHECK_EQ(in_thread(alternate_stack_flags, NULL), SS_DISABLE);
    CHECK_EQ(reap(CHILD(_exit(INT(alternate_stack_flags(NULL))))), 0);
}

CASE(pthread_kill_reaches_the_thread_that_it_names) {
    handle_with_info(SIGUSR1, record, 0);
    pthread_t bystander = start(spin_until_handled, NULL), target = start(spin_until_handled, NULL);
    MUST(pthread_kill(target, 0));
    CHECK_EQ(pthread_kill(target, 65), EINVAL);
    CHECK_EQ(pthread_kill(target, SIGRTMIN - 1), EINVAL);
    MUST(pthread_kill(target, SIGUSR1));
    CHECK(finish(target) && !finish(bystander));
    CHECK(last_info.si_code == SI_TKILL && last_info.si_pid == getpid());
}

CASE(pthread_sigqueue_carries_a_value) {
    handle_with_info(SIGRTMIN, record, 0);
    pthread_t target = start(spin_until_handled, NULL);
    MUST(pthread_sigqueue(target, SIGRTMIN, (union sigval){.sival_int = 77}));
    CHECK(finish(target));
    CHECK(last_info.si_code == SI_QUEUE && last_info.si_value.sival_int == 77 && last_info.si_pid == getpid());
}

CASE(signal_for_a_thread_stays_with_it_and_ends_with_it) {
    struct pipe gate = new_pipe(0);
    block(SIGUSR1);
    pthread_t thread = start(read_byte, WORD(gate.reader));
    MUST(pthread_kill(thread, SIGUSR1));
    CHECK(!is_pending(SIGUSR1));
    unblock(SIGUSR1);
    put_byte(gate.writer);
    MUST(finish(thread));
}

CASE(signal_for_the_process_prefers_the_first_thread) {
    handle_with_info(SIGUSR1, record, 0);
    start_and_settle(read_byte, WORD(new_pipe(0).reader));
    CHECK_OK(kill(getpid(), SIGUSR1));
    CHECK_EQ(handled_by, getpid());
}

THREAD(signal_by_own_id) {
    CHECK_OK(kill(gettid(), SIGUSR1));
    return spin_until_handled(NULL);
}

CASE(signal_for_the_process_prefers_the_thread_whose_id_was_given) {
    handle_with_info(SIGUSR1, record, 0);
    CHECK(in_thread(signal_by_own_id, NULL));
}

THREAD(fork_and_spin) {
    CHILD();
    return spin_until_handled(NULL);
}

CASE(sigchld_prefers_the_thread_that_forked) {
    handle_with_info(SIGCHLD, record, 0);
    CHECK(in_thread(fork_and_spin, NULL));
}

THREAD(fork_and_take_sigchld) {
    block(SIGCHLD);
    pid_t child = SOON();
    /* If the child ends before the wait begins, the first thread may discard the signal. */
    while (sigtimedwait(ONLY(SIGCHLD), NULL, TIMESPEC(500 * MS)) != SIGCHLD) {
        MUST(reap(child));
        child = SOON();
    }
    return WORD(reap(child));
}

CASE(mask_of_the_thread_that_forked_keeps_an_ignored_sigchld) { MUST(in_thread(fork_and_take_sigchld, NULL)); }

THREAD(spin_under_cpu_timer) {
    timer_t timer;
    handled_by = 0;
    nap(MS);
    if (INT(arg) == SIGALRM) {
        CHECK_OK(timer_create(CLOCK_PROCESS_CPUTIME_ID, NULL, &timer));
        CHECK_OK(timer_settime(timer, 0, SETTING(5 * MS, 0), NULL));
    } else {
        CHECK_OK(setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {0, 5000}}, NULL));
    }
    return spin_until_handled(NULL);
}

CASE(cpu_timer_prefers_the_thread_that_used_the_time) {
    handle_with_info(SIGALRM, record, 0);
    handle_with_info(SIGPROF, record, 0);
    CHECK(in_thread(spin_under_cpu_timer, WORD(SIGALRM)));
    CHECK(in_thread(spin_under_cpu_timer, WORD(SIGPROF)));
}

CASE(signal_for_the_process_finds_a_thread_that_takes_it) {
    handle_with_info(SIGUSR1, record, 0);
    block(SIGUSR1);
    pthread_t blocker = start(spin_until_handled, NULL), taker = start(spin_until_handled, WORD(SIGUSR1));
    await_count(&ready, 2);
    CHECK_OK(kill(getpid(), SIGUSR1));
    CHECK(finish(taker) && !finish(blocker));
}

CASE(signal_that_all_block_waits_for_any_thread) {
    handle_with_info(SIGUSR1, record, 0);
    block(SIGUSR1);
    CHECK_OK(kill(getpid(), SIGUSR1));
    CHECK(in_thread(spin_until_handled, WORD(SIGUSR1)));
    pthread_t waiter = start_and_settle(await_blocked_signal, NULL);
    CHECK_OK(kill(getpid(), SIGUSR1));
    CHECK_EQ(finish(waiter), getpid());
}

CASE(handler_interrupts_only_its_own_thread) {
    struct pipe gate = new_pipe(0);
    void *result;
    handle(SIGUSR1, count_signal, 0);
    pthread_t bystander = start(read_byte, WORD(gate.reader)), target = start(read_byte, WORD(gate.reader));
    do MUST(pthread_kill(target, SIGUSR1));
    while (pthread_timedjoin_np(target, &result, AFTER(CLOCK_REALTIME, 2 * MS)) != 0);
    CHECK_EQ(INT(result), EINTR);
    put_byte(gate.writer);
    MUST(finish(bystander));
}

CASE(fatal_signal_for_one_thread_ends_the_process) {
    CHECK_EQ(reap(CHILD(pthread_kill(start(read_byte, WORD(new_pipe(0).reader)), SIGTERM); sleep_forever())), -SIGTERM);
}

THREAD(arm_own_timer) {
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGUSR1, .sigev_value.sival_int = 5};
    event._sigev_un._tid = gettid();
    CHECK_OK(timer_create(CLOCK_MONOTONIC, &event, &timer));
    CHECK_OK(timer_settime(timer, 0, SETTING(MS, 0), NULL));
    return spin_until_handled(NULL);
}

CASE(timer_signals_the_thread_that_it_names) {
    handle_with_info(SIGUSR1, record, 0);
    CHECK(in_thread(arm_own_timer, NULL));
    CHECK(last_info.si_code == SI_TIMER && last_info.si_value.sival_int == 5);
}

static void add_value(union sigval value) {
    CHECK(gettid() != getpid() && is_blocked(SIGUSR1));
    notified += value.sival_int;
}

static void add_value_and_block(union sigval value) {
    add_value(value);
    sleep_forever();
}

static timer_t start_thread_timer(void (*function)(union sigval), int value, int64_t period) {
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = function};
    event.sigev_value.sival_int = value;
    CHECK_OK(timer_create(CLOCK_MONOTONIC, &event, &timer));
    CHECK_OK(timer_settime(timer, 0, SETTING(MS, period), NULL));
    return timer;
}

CASE(timers_call_their_functions_in_threads) {
    start_thread_timer(add_value, 1, 0);
    timer_t timer = start_thread_timer(add_value, 10, 0);
    await_count(&notified, 11);
    CHECK_EQ(notified, 11);
    CHECK_OK(timer_delete(timer));
}

CASE(each_expiry_has_a_thread_of_its_own) {
    timer_t timer = start_thread_timer(add_value_and_block, 1, MS);
    await_count(&notified, 3);
    CHECK_OK(timer_delete(timer));
}

CASE(child_can_have_thread_timers_of_its_own) {
    start_thread_timer(add_value, 1, 0);
    await_count(&notified, 1);
    CHECK_EQ(reap(CHILD(start_thread_timer(add_value, 1, 0); await_count(&notified, 2))), 0);
}

RUN_CASES
