/* Sending, queueing and waiting: what arrives, in what order, with what information. */
#include "../fixtures.h"

static siginfo_t last;

static void keep_info(int signo, siginfo_t *info, void *context) { last = *info; }
static int try_take(int signo) { return sigtimedwait(ONLY(signo), &last, TIMESPEC(0)); }

/* Linux counts queued signals for each user, so only a user with no other process can count on the whole limit. */
static int become_a_new_user(void) { return geteuid() == 0 && setuid(40000 + getpid() % 20000) == 0; }

CASE(each_sender_fills_in_the_information) {
    handle_with_info(SIGUSR1, keep_info, 0);
    CHECK_OK(kill(getpid(), SIGUSR1));
    CHECK(last.si_signo == SIGUSR1 && last.si_code == SI_USER && last.si_errno == 0);
    CHECK(last.si_pid == getpid() && last.si_uid == getuid());
    CHECK_EQ(raise(SIGUSR1), 0);
    CHECK(last.si_code == SI_TKILL && last.si_pid == getpid());
    CHECK_OK(sigqueue(getpid(), SIGUSR1, (union sigval){.sival_ptr = &last}));
    CHECK(last.si_code == SI_QUEUE && last.si_pid == getpid() && last.si_uid == getuid() && last.si_ptr == &last);
}

CASE(broken_pipe_signal_comes_from_the_writer) {
    struct pipe broken = new_pipe(0);
    handle_with_info(SIGPIPE, keep_info, 0);
    close(broken.reader);
    CHECK_ERRNO(write(broken.writer, "x", 1), EPIPE);
    CHECK(last.si_signo == SIGPIPE && last.si_code == SI_USER && last.si_pid == getpid());
}

CASE(signal_zero_only_looks) {
    CHECK_OK(kill(getpid(), 0));
    CHECK_OK(queue(getpid(), 0, 0));
    CHECK_ERRNO(kill(NO_SUCH_PID, 0), ESRCH);
    CHECK_ERRNO(kill(-NO_SUCH_PID, 0), ESRCH);
    CHECK_ERRNO(kill(NO_SUCH_PID, 99), ESRCH);
    CHECK_ERRNO(queue(NO_SUCH_PID, 0, 0), ESRCH);
}

CASE(another_user_may_only_send_continue) {
    pid_t parent = getpid();
    if (geteuid() != 0) return;
    CHECK_EQ(reap(CHILD({
        drop_privileges();
        CHECK_ERRNO(kill(parent, 0), EPERM);
        CHECK_ERRNO(queue(parent, SIGUSR1, 0), EPERM);
        CHECK_OK(kill(parent, SIGCONT));
        setsid();
        CHECK_ERRNO(kill(parent, SIGCONT), EPERM);
    })), 0);
}

CASE(standard_signals_coalesce_and_keep_the_first_value) {
    block(SIGUSR1);
    for (int i = 1; i <= 3; i++) CHECK_OK(queue(getpid(), SIGUSR1, i));
    CHECK_EQ(take_signal(SIGUSR1).si_int, 1);
    CHECK_ERRNO(try_take(SIGUSR1), EAGAIN);
}

CASE(thread_and_process_each_hold_a_standard_signal) {
    block(SIGUSR1);
    queue(getpid(), SIGUSR1, 0);
    raise(SIGUSR1);
    CHECK(take_signal(SIGUSR1).si_code != SI_QUEUE);
    CHECK_EQ(take_signal(SIGUSR1).si_code, SI_QUEUE);
}

CASE(fault_signals_come_before_lower_numbers) {
    int order[] = {SIGILL, SIGSEGV, SIGHUP, SIGTERM, SIGRTMIN}, signo;
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    for (int i = COUNT(order); i--;) kill(getpid(), order[i]);
    for (int i = 0; i < COUNT(order); i++) {
        CHECK_EQ(sigwait(&all, &signo), 0);
        CHECK_EQ(signo, order[i]);
    }
}

CASE(kill_queues_realtime_signals_too) {
    handle(SIGRTMIN, count_signal, 0);
    block(SIGRTMIN);
    for (int i = 0; i < 100; i++) kill(getpid(), SIGRTMIN);
    unblock(SIGRTMIN);
    CHECK_EQ(handled[SIGRTMIN], 100);
}

CASE(sysconf_reports_the_limits) {
    CHECK_GE(sysconf(_SC_RTSIG_MAX), SIGRTMAX - SIGRTMIN + 1);
    CHECK_EQ(SIGRTMAX, 64);
    CHECK_GE(sysconf(_SC_DELAYTIMER_MAX), 32);
    set_soft_limit(RLIMIT_SIGPENDING, 77);
    CHECK_EQ(sysconf(_SC_SIGQUEUE_MAX), 77);
}

CASE(queue_stops_at_the_limit) {
    int alone = become_a_new_user(), queued = 0;
    block(SIGRTMIN);
    set_soft_limit(RLIMIT_SIGPENDING, 200);
    while (queued <= 200 && queue(getpid(), SIGRTMIN, queued) == 0) queued++;
    CHECK_EQ(errno, EAGAIN);
    CHECK(alone ? queued == 200 : queued <= 200);
    for (int i = 0; i < queued; i++) CHECK_EQ(take_signal(SIGRTMIN).si_int, i);
    if (alone) CHECK_OK(queue(getpid(), SIGRTMIN, 0));
}

CASE(past_the_limit_kill_loses_only_the_information) {
    timer_t timer;
    block(SIGRTMIN);
    block(SIGUSR1);
    set_soft_limit(RLIMIT_SIGPENDING, 0);
    CHECK_ERRNO(queue(getpid(), SIGRTMIN, 0), EAGAIN);
    CHECK_ERRNO(timer_create(CLOCK_MONOTONIC, NULL, &timer), EAGAIN);
    CHECK_OK(kill(getpid(), SIGRTMIN));
    CHECK_OK(kill(getpid(), SIGRTMIN));
    CHECK_EQ(take_signal(SIGRTMIN).si_pid, 0);
    CHECK_ERRNO(try_take(SIGRTMIN), EAGAIN);
    CHECK_OK(kill(getpid(), SIGUSR1));
    CHECK_EQ(take_signal(SIGUSR1).si_pid, getpid());
}

CASE(waiting_takes_the_signal_from_its_handler) {
    handle(SIGUSR1, count_signal, 0);
    block(SIGUSR1);
    pid_t child = SOON(queue(getppid(), SIGUSR1, 42));
    siginfo_t info = take_signal(SIGUSR1);
    CHECK(info.si_pid == child && info.si_int == 42);
    unblock(SIGUSR1);
    CHECK_EQ(handled[SIGUSR1], 0);
    reap(child);
}

CASE(timed_wait_checks_and_keeps_its_timeout) {
    int64_t start = now();
    block(SIGUSR1);
    CHECK_ERRNO(sigtimedwait(ONLY(SIGUSR1), NULL, TIMESPEC(5 * MS)), EAGAIN);
    CHECK_GE(now() - start, 5 * MS);
    raise(SIGUSR1);
    CHECK_ERRNO(sigtimedwait(ONLY(SIGUSR1), NULL, &(struct timespec){0, SECOND}), EINVAL);
    CHECK_ERRNO(sigtimedwait(ONLY(SIGUSR1), NULL, &(struct timespec){-1, 0}), EINVAL);
    CHECK_ERRNO(sigtimedwait(ONLY(SIGUSR1), NULL, WILD), EFAULT);
    CHECK_EQ(sigtimedwait(ONLY(SIGUSR1), NULL, NULL), SIGUSR1);
}

CASE(waiting_for_kill_does_not_catch_it) {
    pid_t child = CHILD(sigwaitinfo(ONLY(SIGKILL), NULL));
    nap(3 * MS);
    kill_and_reap(child);
}

CASE(sigsuspend_swaps_the_mask_for_one_handler) {
    handle(SIGUSR1, count_signal, SA_RESTART);
    handle(SIGUSR2, count_signal, 0);
    block(SIGUSR1);
    pid_t child = SOON(kill(getppid(), SIGURG); kill(getppid(), SIGUSR1));
    CHECK_ERRNO(sigsuspend(ONLY(SIGUSR2)), EINTR);
    CHECK_EQ(handled[SIGUSR1], 1);
    CHECK(is_blocked(SIGUSR1) && !is_blocked(SIGUSR2));
    CHECK_ERRNO(sigsuspend(WILD), EFAULT);
    reap(child);
}

CASE(signal_ping_pong_loses_nothing) {
    block(SIGUSR1);
    pid_t child = CHILD(for (int i = 0; i < 500; i++) queue(getppid(), SIGUSR1, take_signal(SIGUSR1).si_int + 1));
    for (int i = 0; i < 500; i++) {
        queue(child, SIGUSR1, i);
        CHECK_EQ(take_signal(SIGUSR1).si_int, i + 1);
    }
    CHECK_EQ(reap(child), 0);
}

static void exit_with_number(int signo) { _exit(signo); }
static void exit_with_value(int signo, siginfo_t *info, void *context) { _exit(info->si_int); }

CASE(parent_ends_a_suspended_child_with_kill) {
    block(SIGUSR1);
    pid_t child = CHILD(handle(SIGUSR1, exit_with_number, 0); sigsuspend(ONLY(0)));
    nap(2 * MS);
    CHECK_OK(kill(child, SIGUSR1));
    CHECK_EQ(reap(child), SIGUSR1);
}

CASE(parent_hands_a_value_to_a_childs_handler) {
    block(SIGRTMIN + 1);
    pid_t child = CHILD(handle_with_info(SIGRTMIN + 1, exit_with_value, 0); sigsuspend(ONLY(0)));
    nap(2 * MS);
    CHECK_OK(queue(child, SIGRTMIN + 1, 21));
    CHECK_EQ(reap(child), 21);
}

CASE(parent_hands_a_value_to_a_waiting_child) {
    block(SIGRTMIN + 1);
    pid_t child = CHILD(_exit(take_signal(SIGRTMIN + 1).si_int));
    nap(2 * MS);
    CHECK_OK(queue(child, SIGRTMIN + 1, 22));
    CHECK_EQ(reap(child), 22);
}

CASE(child_sends_as_many_signals_as_sysconf_allows) {
    set_soft_limit(RLIMIT_SIGPENDING, 1000);
    int most = sysconf(_SC_SIGQUEUE_MAX);
    block(SIGRTMIN);
    pid_t child = CHILD(for (int sent = 0; sent < most;) sent += queue(getppid(), SIGRTMIN, sent) == 0);
    for (int i = 0; i < most; i++) {
        siginfo_t info = take_signal(SIGRTMIN);
        CHECK(info.si_int == i && info.si_pid == child && info.si_uid == getuid());
    }
    CHECK_EQ(reap(child), 0);
}

RUN_CASES
