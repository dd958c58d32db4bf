/* What a signal does when it arrives: sets, masks, default actions and handlers. */
#include "../fixtures.h"

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

static const int bad_numbers[] = {-1, 65, 1000};
static char trail[16];

static void mark(char step) { trail[strlen(trail)] = step; }

CASE(sets_hold_every_signal) {
    sigset_t set = set_of(0), both;
    CHECK(sigisemptyset(&set));
    for (int signo = 1; signo <= SIGRTMAX; signo = signo == SIGSYS ? SIGRTMIN : signo + 1) {
        CHECK_EQ(sigismember(&set, signo), 0);
        CHECK_OK(sigaddset(&set, signo));
        CHECK_EQ(sigismember(&set, signo), 1);
    }
    CHECK_OK(sigfillset(&set));
    CHECK_OK(sigdelset(&set, SIGRTMAX));
    CHECK_OK(sigandset(&both, &set, ONLY(SIGRTMAX)));
    CHECK(sigisemptyset(&both));
    CHECK_OK(sigorset(&both, ONLY(SIGHUP), ONLY(SIGRTMAX)));
    CHECK(sigismember(&both, SIGHUP) && sigismember(&both, SIGRTMAX));
}

CASE(bad_signal_numbers_are_invalid) {
    sigset_t set = set_of(0);
    for (int i = 0; i < COUNT(bad_numbers); i++) {
        CHECK_ERRNO(sigaddset(&set, bad_numbers[i]), EINVAL);
        CHECK_ERRNO(sigdelset(&set, bad_numbers[i]), EINVAL);
        CHECK_ERRNO(sigismember(&set, bad_numbers[i]), EINVAL);
        CHECK_ERRNO(sigaction(bad_numbers[i], NULL, NULL), EINVAL);
        CHECK_ERRNO(kill(getpid(), bad_numbers[i]), EINVAL);
        CHECK_ERRNO(queue(getpid(), bad_numbers[i], 0), EINVAL);
        CHECK_ERRNO(sighold(bad_numbers[i]), EINVAL);
        CHECK(raise(bad_numbers[i]) != 0);
        CHECK(signal(bad_numbers[i], SIG_IGN) == SIG_ERR);
    }
    CHECK_ERRNO(sigaction(0, NULL, NULL), EINVAL);
    CHECK_ERRNO(sigaddset(&set, 0), EINVAL);
}

CASE(kill_and_stop_cannot_be_caught_ignored_or_blocked) {
    sigset_t all;
    sigfillset(&all);
    CHECK_OK(sigprocmask(SIG_SETMASK, &all, NULL));
    for (int signo = SIGKILL; signo <= SIGSTOP; signo += SIGSTOP - SIGKILL) {
        CHECK_ERRNO(sigaction(signo, &(struct sigaction){.sa_handler = count_signal}, NULL), EINVAL);
        CHECK_ERRNO(sigaction(signo, &(struct sigaction){.sa_handler = SIG_DFL}, NULL), EINVAL);
        CHECK(signal(signo, SIG_IGN) == SIG_ERR);
        CHECK(handler_of(signo) == SIG_DFL);
        CHECK(!is_blocked(signo));
    }
}

CASE(sigaction_gives_back_what_was_set) {
    int flags = SA_RESTART | SA_NODEFER | SA_ONSTACK;
    struct sigaction action = {.sa_handler = count_signal, .sa_mask = set_of(SIGRTMAX), .sa_flags = flags}, old;
    sigaddset(&action.sa_mask, SIGKILL);
    CHECK_OK(sigaction(SIGUSR1, &action, NULL));
    CHECK_OK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = SIG_IGN}, &old));
    CHECK(old.sa_handler == count_signal);
    CHECK_EQ(old.sa_flags & (flags | SA_SIGINFO | SA_RESETHAND), flags);
    CHECK(sigismember(&old.sa_mask, SIGRTMAX) && !sigismember(&old.sa_mask, SIGKILL));
    CHECK(handler_of(SIGUSR1) == SIG_IGN);
}

CASE(signal_keeps_its_handler_and_restarts) {
    struct sigaction action;
    CHECK(signal(SIGUSR1, count_signal) == SIG_DFL);
    raise(SIGUSR1);
    raise(SIGUSR1);
    CHECK_EQ(handled[SIGUSR1], 2);
    sigaction(SIGUSR1, NULL, &action);
    CHECK(action.sa_flags & SA_RESTART);
    CHECK_OK(siginterrupt(SIGUSR1, 1));
    sigaction(SIGUSR1, NULL, &action);
    CHECK(!(action.sa_flags & SA_RESTART));
    CHECK(signal(SIGUSR1, SIG_DFL) == count_signal);
}

CASE(mask_operations) {
    sigset_t old;
    block(SIGHUP);
    block(SIGRTMAX);
    CHECK(is_blocked(SIGHUP) && is_blocked(SIGRTMAX));
    CHECK_OK(sigprocmask(SIG_SETMASK, ONLY(SIGINT), &old));
    CHECK(sigismember(&old, SIGRTMAX) && !is_blocked(SIGRTMAX) && is_blocked(SIGINT));
    CHECK_ERRNO(sigprocmask(99, ONLY(SIGHUP), NULL), EINVAL);
    CHECK_OK(sigprocmask(99, NULL, &old));
    CHECK_ERRNO(sigprocmask(SIG_BLOCK, NULL, WILD), EFAULT);
    CHECK_ERRNO(sigpending(WILD), EFAULT);
}

CASE(system_v_calls) {
    CHECK(sigset(SIGUSR1, count_signal) == SIG_DFL);
    CHECK_OK(sighold(SIGUSR1));
    raise(SIGUSR1);
    CHECK_EQ(handled[SIGUSR1], 0);
    CHECK_OK(sigrelse(SIGUSR1));
    CHECK_EQ(handled[SIGUSR1], 1);
    CHECK(sigset(SIGUSR1, SIG_HOLD) == count_signal);
    raise(SIGUSR1);
    CHECK_ERRNO(sigpause(SIGUSR1), EINTR);
    CHECK(sigset(SIGUSR1, SIG_DFL) == SIG_HOLD);
    CHECK(!is_blocked(SIGUSR1));
    CHECK_OK(sigignore(SIGUSR1));
    CHECK(handler_of(SIGUSR1) == SIG_IGN);
    CHECK_ERRNO(sigignore(SIGKILL), EINVAL);
}

CASE(signals_have_descriptions) {
    char text[64] = "";
    struct pipe errors = new_pipe(0);
    CHECK_EQ(strcmp(strsignal(SIGSEGV), "Segmentation fault"), 0);
    CHECK_EQ(strcmp(strsignal(SIGRTMIN + 2), "Real-time signal 2"), 0);
    CHECK_EQ(strcmp(strsignal(99), "Unknown signal 99"), 0);
    dup2(errors.writer, STDERR_FILENO);
    psignal(SIGINT, "why");
    CHECK_OK(read(errors.reader, text, sizeof text));
    CHECK_EQ(strcmp(text, "why: Interrupt\n"), 0);
}

CASE(default_action_of_every_signal) {
    set_soft_limit(RLIMIT_CORE, 0);
    for (int signo = 1; signo <= SIGRTMAX; signo = signo == SIGSYS ? SIGRTMIN : signo + 1) {
        int ignored = signo == SIGCHLD || signo == SIGCONT || signo == SIGURG || signo == SIGWINCH;
        /* A group of its own is not orphaned, so that the terminal's stop signals take effect. */
        pid_t child = CHILD(setpgid(0, 0); signal(signo, SIG_DFL); raise(signo));
        if (signo >= SIGSTOP && signo <= SIGTTOU) {
            CHECK_EQ(next_status(child, WUNTRACED), W_STOPCODE(signo));
            kill_and_reap(child);
        } else {
            CHECK_EQ(reap(child), ignored ? 0 : -signo);
        }
    }
}

CASE(blocked_signal_stays_pending_even_when_ignored) {
    signal(SIGUSR1, SIG_IGN);
    block(SIGUSR1);
    raise(SIGUSR1);
    CHECK(is_pending(SIGUSR1));
    handle(SIGUSR1, count_signal, 0);
    unblock(SIGUSR1);
    CHECK_EQ(handled[SIGUSR1], 1);
}

CASE(ignoring_discards_what_is_pending) {
    int signals[] = {SIGRTMIN, SIGCHLD, SIGUSR1};
    for (int i = 0; i < COUNT(signals); i++) {
        block(signals[i]);
        raise(signals[i]);
        kill(getpid(), signals[i]);
    }
    signal(SIGRTMIN, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    signal(SIGUSR1, SIG_DFL);
    CHECK(!is_pending(SIGRTMIN) && !is_pending(SIGCHLD) && is_pending(SIGUSR1));
}

CASE(unblocking_a_fatal_signal_ends_the_process) {
    struct pipe alive = new_pipe(O_NONBLOCK);
    CHECK_EQ(reap(CHILD(block(SIGTERM); raise(SIGTERM); put_byte(alive.writer); unblock(SIGTERM))), -SIGTERM);
    take_byte(alive.reader);
}

static void change_mask(int signo) {
    CHECK(is_blocked(signo) && is_blocked(SIGUSR2) && is_blocked(SIGHUP));
    block(SIGINT);
    unblock(SIGHUP);
    count_signal(signo);
}

CASE(return_from_a_handler_restores_the_mask) {
    CHECK_OK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = change_mask, .sa_mask = set_of(SIGUSR2)}, NULL));
    block(SIGHUP);
    raise(SIGUSR1);
    CHECK_EQ(handled[SIGUSR1], 1);
    CHECK(is_blocked(SIGHUP) && !is_blocked(SIGINT) && !is_blocked(SIGUSR1) && !is_blocked(SIGUSR2));
}

static void mark_signal(int signo) { mark(signo == SIGUSR1 ? '1' : '2'); }

CASE(last_signal_taken_runs_first) {
    handle(SIGUSR1, mark_signal, 0);
    handle(SIGUSR2, mark_signal, 0);
    block(SIGUSR1);
    block(SIGUSR2);
    raise(SIGUSR2);
    raise(SIGUSR1);
    sigprocmask(SIG_SETMASK, ONLY(0), NULL);
    CHECK_EQ(strcmp(trail, "21"), 0);
}

static void raise_another(int signo) {
    mark('(');
    raise(SIGUSR2);
    mark(')');
}

CASE(handlers_nest_unless_masked) {
    handle(SIGUSR2, mark_signal, 0);
    handle(SIGUSR1, raise_another, 0);
    raise(SIGUSR1);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = raise_another, .sa_mask = set_of(SIGUSR2)}, NULL);
    raise(SIGUSR1);
    CHECK_EQ(strcmp(trail, "(2)()2"), 0);
}

static void expect_reset(int signo) { handled[signo] = handler_of(signo) == SIG_DFL && is_blocked(signo); }

CASE(resethand_resets_before_the_handler_runs) {
    handle(SIGUSR1, expect_reset, SA_RESETHAND);
    raise(SIGUSR1);
    CHECK(handled[SIGUSR1]);
}

static void takes_nothing(void) { mark('a'); }
static int returns_int(int signo) { return mark(signo == SIGUSR1 ? 'b' : '?'), 7; }
static void takes_three(int signo, siginfo_t *info, void *context) { mark(signo == SIGUSR1 ? 'c' : '?'); }
static void *returns_pointer(void) { return mark('d'), NULL; }

CASE(handler_of_any_type_is_called) {
    void *handlers[] = {takes_nothing, returns_int, takes_three, returns_pointer, mark_signal};
    for (int flags = 0; flags <= SA_SIGINFO; flags += SA_SIGINFO)
        for (int i = 0; i < COUNT(handlers); i++) {
            handle(SIGUSR1, handlers[i], flags);
            raise(SIGUSR1);
        }
    CHECK_EQ(strcmp(trail, "abcd1abcd1"), 0);
}

static void sleep_inside(int signo) {
    nap(2 * MS);
    CHECK_EQ(reap(CHILD(_exit(3))), 3);
    count_signal(signo);
}

CASE(handler_may_block) {
    handle(SIGUSR1, sleep_inside, 0);
    CHECK_EQ(raise(SIGUSR1), 0);
    CHECK_EQ(handled[SIGUSR1], 1);
}

static void exit_with_5(int signo) { _exit(5); }

CASE(abort_ends_the_process_unless_the_handler_leaves) {
    set_soft_limit(RLIMIT_CORE, 0);
    CHECK_EQ(reap(CHILD(abort())), -SIGABRT);
    CHECK_EQ(reap(CHILD(signal(SIGABRT, SIG_IGN); abort())), -SIGABRT);
    CHECK_EQ(reap(CHILD(signal(SIGABRT, count_signal); abort())), -SIGABRT);
    CHECK_EQ(reap(CHILD(signal(SIGABRT, exit_with_5); block(SIGABRT); abort())), 5);
}

RUN_CASES
