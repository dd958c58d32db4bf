/* POSIX timers, interval timers and alarm, on wall, monotonic and CPU clocks. */
#include "../fixtures.h"
#include <limits.h>
#include <pthread.h>

static struct itimerspec setting;

static timer_t new_timer(clockid_t clock, int signo, int value) {
    timer_t timer;
    struct sigevent event = {.sigev_notify = signo ? SIGEV_SIGNAL : SIGEV_NONE, .sigev_signo = signo};
    event.sigev_value.sival_int = value;
    if (signo) block(signo);
    CHECK_OK(timer_create(clock, &event, &timer));
    return timer;
}

static void arm(timer_t timer, int flags, int64_t first, int64_t period) {
    CHECK_OK(timer_settime(timer, flags, SETTING(first, period), NULL));
}

static int64_t time_left(timer_t timer) {
    CHECK_OK(timer_gettime(timer, &setting));
    return from_timespec(setting.it_value);
}

static void await_pending(int signo) {
    while (!is_pending(signo)) nap(MS);
}

CASE(create_checks_clock_and_event) {
    timer_t timer;
    CHECK_ERRNO(timer_create(99, NULL, &timer), EINVAL);
    CHECK_ERRNO(timer_create(CLOCK_MONOTONIC_RAW, NULL, &timer), EOPNOTSUPP);
    CHECK_ERRNO(timer_create(CLOCK_REALTIME_COARSE, NULL, &timer), EOPNOTSUPP);
    CHECK_ERRNO(timer_create(CLOCK_REALTIME, &(struct sigevent){.sigev_notify = 77, .sigev_signo = 1}, &timer), EINVAL);
    for (int signo = 0; signo <= 65; signo += 65) {
        struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = signo};
        CHECK_ERRNO(timer_create(CLOCK_REALTIME, &event, &timer), EINVAL);
    }
}

CASE(refused_setting_leaves_the_timer_armed) {
    timer_t timer = new_timer(CLOCK_MONOTONIC, SIGUSR1, 0);
    arm(timer, 0, HOUR, 0);
    CHECK_ERRNO(timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, SECOND}}, NULL), EINVAL);
    CHECK_ERRNO(timer_settime(timer, 0, &(struct itimerspec){.it_value = {-1, 0}}, NULL), EINVAL);
    CHECK_ERRNO(timer_settime(timer, 0, &(struct itimerspec){{0, -1}, {1, 0}}, NULL), EINVAL);
    CHECK_ERRNO(timer_settime(timer, 0, NULL, NULL), EINVAL);
    CHECK_ERRNO(timer_settime(timer, 0, WILD, NULL), EFAULT);
    CHECK_ERRNO(timer_gettime(timer, WILD), EFAULT);
    CHECK_GE(time_left(timer), HOUR / 2);
}

CASE(deleted_timer_is_invalid_and_silent) {
    timer_t timer = new_timer(CLOCK_MONOTONIC, SIGUSR1, 0);
    arm(timer, 0, HOUR, 0);
    CHECK_OK(timer_delete(timer));
    CHECK_ERRNO(timer_delete(timer), EINVAL);
    CHECK_ERRNO(timer_gettime(timer, &setting), EINVAL);
    CHECK_ERRNO(timer_getoverrun(timer), EINVAL);
    CHECK_ERRNO(timer_settime(timer, 0, SETTING(1, 0), NULL), EINVAL);
    nap(MS);
    CHECK(!is_pending(SIGUSR1));
}

CASE(default_event_is_sigalrm) {
    timer_t timer;
    block(SIGALRM);
    CHECK_OK(timer_create(CLOCK_REALTIME, NULL, &timer));
    CHECK_EQ(time_left(timer), 0);
    arm(timer, 0, 1, 0);
    CHECK_EQ(take_signal(SIGALRM).si_code, SI_TIMER);
}

CASE(no_timer_fires_early) {
    clockid_t clocks[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_BOOTTIME, CLOCK_TAI};
    for (int i = 0; i < COUNT(clocks); i++)
        for (int absolute = 0; absolute < 2; absolute++) {
            timer_t timer = new_timer(clocks[i], SIGRTMIN, i);
            int64_t deadline = now_on(clocks[i]) + 2 * MS;
            arm(timer, absolute ? TIMER_ABSTIME : 0, absolute ? deadline : 2 * MS, 0);
            siginfo_t info = take_signal(SIGRTMIN);
            CHECK_GE(now_on(clocks[i]), deadline);
            CHECK(info.si_code == SI_TIMER && info.si_int == i && info.si_overrun == 0);
            CHECK_EQ(time_left(timer), 0);
        }
}

CASE(old_setting_is_relative) {
    timer_t timer = new_timer(CLOCK_REALTIME, SIGUSR1, 0);
    arm(timer, TIMER_ABSTIME, now_on(CLOCK_REALTIME) + HOUR, 7);
    CHECK_OK(timer_settime(timer, 0, SETTING(0, 5), &setting));
    CHECK(setting.it_value.tv_sec > 3500 && setting.it_value.tv_sec <= 3600);
    CHECK_EQ(from_timespec(setting.it_interval), 7);
    CHECK_EQ(time_left(timer), 0);
}

CASE(silent_timer_counts_down_and_reloads) {
    timer_t once = new_timer(CLOCK_MONOTONIC, 0, 0), periodic = new_timer(CLOCK_MONOTONIC, 0, 0);
    arm(once, 0, MS, 0);
    arm(periodic, 0, MS, HOUR);
    nap(3 * MS);
    CHECK_EQ(time_left(once), 0);
    CHECK(time_left(periodic) > HOUR / 2 && time_left(periodic) < HOUR);
}

CASE(missed_periods_are_overruns_of_one_signal) {
    timer_t timer = new_timer(CLOCK_REALTIME, SIGRTMIN, 0);
    arm(timer, TIMER_ABSTIME, now_on(CLOCK_REALTIME) - 9 * HOUR / 2, HOUR);
    CHECK_EQ(take_signal(SIGRTMIN).si_overrun, 4);
    CHECK_EQ(timer_getoverrun(timer), 4);
    CHECK(!is_pending(SIGRTMIN));
    CHECK_LE(time_left(timer), HOUR / 2);
    arm(timer, 0, HOUR, 0);
    CHECK_EQ(timer_getoverrun(timer), 0);
}

CASE(nanosecond_periods_are_computed) {
    timer_t timer = new_timer(CLOCK_MONOTONIC, SIGRTMIN, 0);
    int64_t start = now();
    arm(timer, 0, 1, 1);
    nap(10 * MS);
    int overruns = take_signal(SIGRTMIN).si_overrun;
    CHECK_GE(overruns, 9 * MS);
    CHECK_LE(overruns, now() - start);
}

CASE(overrun_count_saturates) {
    timer_t timer = new_timer(CLOCK_REALTIME, SIGRTMIN, 0);
    arm(timer, TIMER_ABSTIME, 1, SECOND / 100);
    CHECK_EQ(take_signal(SIGRTMIN).si_overrun, INT_MAX);
}

CASE(periods_are_neither_lost_nor_invented) {
    timer_t timer = new_timer(CLOCK_MONOTONIC, SIGUSR1, 0);
    int64_t start = now(), periods = 0;
    arm(timer, TIMER_ABSTIME, start + MS, MS);
    while (periods < 15) {
        int64_t before = now();
        periods += 1 + take_signal(SIGUSR1).si_overrun;
        CHECK_GE(periods, (before - start) / MS);
        CHECK_LE(periods, (now() - start) / MS);
        if (periods % 4 == 0) nap(3 * MS);
    }
}

CASE(timers_that_share_a_standard_signal_each_queue_one) {
    int seen = 0;
    for (int i = 0; i < 3; i++) arm(new_timer(CLOCK_MONOTONIC, SIGUSR1, i), 0, 1, 0);
    nap(2 * MS);
    for (int i = 0; i < 3; i++) seen |= 1 << take_signal(SIGUSR1).si_int;
    CHECK_EQ(seen, 7);
}

CASE(signals_of_timers_keep_their_order_when_some_are_deleted) {
    timer_t timers[8];
    for (int i = 0; i < COUNT(timers); i++) {
        timers[i] = new_timer(CLOCK_MONOTONIC, SIGRTMIN + i % 2, i);
        arm(timers[i], TIMER_ABSTIME, 1, 0);
        nap(MS);
    }
    /* The oldest of one signal, and the second and the newest of the other. */
    CHECK(timer_delete(timers[0]) == 0 && timer_delete(timers[3]) == 0 && timer_delete(timers[7]) == 0);
    CHECK_EQ(take_signal(SIGRTMIN + 1).si_int, 1);
    for (int i = 2; i < COUNT(timers); i += 2) CHECK_EQ(take_signal(SIGRTMIN).si_int, i);
    CHECK_EQ(take_signal(SIGRTMIN + 1).si_int, 5);
    CHECK_ERRNO(sigtimedwait(ONLY(SIGRTMIN + 1), NULL, TIMESPEC(0)), EAGAIN);
}

CASE(each_of_many_timers_fires_once_at_its_own_time) {
    int64_t first = now() + 2 * MS, seen = 0;
    for (int i = 50; i--;) arm(new_timer(CLOCK_MONOTONIC, SIGRTMIN, i), TIMER_ABSTIME, first + i * MS / 10, 0);
    for (int i = 0; i < 50; i++) {
        int index = take_signal(SIGRTMIN).si_int;
        CHECK_GE(now(), first + index * MS / 10);
        seen |= 1LL << index;
    }
    CHECK_EQ(seen, (1LL << 50) - 1);
}

CASE(timer_keeps_its_place_in_a_full_queue) {
    timer_t timer = new_timer(CLOCK_MONOTONIC, SIGRTMIN, 9);
    set_soft_limit(RLIMIT_SIGPENDING, 0);
    arm(timer, 0, 1, 0);
    CHECK_EQ(take_signal(SIGRTMIN).si_int, 9);
}

CASE(periodic_timer_survives_being_ignored) {
    timer_t timer = new_timer(CLOCK_MONOTONIC, SIGUSR1, 0);
    signal(SIGUSR1, SIG_IGN);
    unblock(SIGUSR1);
    arm(timer, 0, 1, MS);
    nap(3 * MS);
    handle(SIGUSR1, count_signal, 0);
    while (handled[SIGUSR1] < 2) pause();
}

CASE(cpu_timers_count_work_and_not_sleep) {
    clockid_t clocks[] = {CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID};
    for (int i = 0; i < COUNT(clocks); i++) {
        timer_t timer = new_timer(clocks[i], SIGUSR1, 0);
        int64_t start = now_on(clocks[i]);
        arm(timer, 0, 10 * MS, 0);
        nap(15 * MS);
        CHECK(!is_pending(SIGUSR1) || now_on(clocks[i]) - start >= 10 * MS);
        CHECK_LE(time_left(timer), 10 * MS);
        handle(SIGUSR1, count_signal, 0);
        unblock(SIGUSR1);
        while (handled[SIGUSR1] == i) continue;
        CHECK_GE(now_on(clocks[i]) - start, 10 * MS);
    }
}

static void *make_own_cpu_timer(void *timer) {
    *(timer_t *)timer = new_timer(CLOCK_THREAD_CPUTIME_ID, 0, 0);
    return NULL;
}

CASE(timer_on_the_clock_of_an_ended_thread_cannot_be_set) {
    pthread_t thread;
    timer_t timer;
    CHECK(pthread_create(&thread, NULL, make_own_cpu_timer, &timer) == 0 && pthread_join(thread, NULL) == 0);
    /* Linux lets go of a thread a moment after it can be joined. */
    for (int tries = 0; tries < 5000 && timer_settime(timer, 0, SETTING(HOUR, 0), NULL) == 0; tries++) nap(MS);
    CHECK_ERRNO(timer_settime(timer, 0, SETTING(HOUR, 0), NULL), ESRCH);
}

CASE(timer_follows_the_cpu_clock_of_a_child) {
    clockid_t clock;
    pid_t child = CHILD(for (;;) continue);
    CHECK_EQ(clock_getcpuclockid(child, &clock), 0);
    timer_t timer = new_timer(clock, SIGUSR1, 0);
    arm(timer, TIMER_ABSTIME, 10 * MS, HOUR);
    take_signal(SIGUSR1);
    CHECK_GE(now_on(clock), 10 * MS);
    kill_and_reap(child);
    CHECK_ERRNO(timer_settime(timer, 0, SETTING(MS, 0), NULL), ESRCH);
    struct itimerspec setting;
    CHECK(timer_gettime(timer, &setting) == 0 && from_timespec(setting.it_value) == 0);
    CHECK_OK(timer_delete(timer));
}

CASE(past_deadline_on_the_clock_of_a_stopped_child_fires_at_once) {
    clockid_t clock;
    pid_t child = CHILD(burn_cpu(MS); raise(SIGSTOP));
    next_status(child, WUNTRACED);
    CHECK_EQ(clock_getcpuclockid(child, &clock), 0);
    arm(new_timer(clock, SIGUSR1, 0), TIMER_ABSTIME, 1, 0);
    CHECK(is_pending(SIGUSR1));
    kill_and_reap(child);
}

CASE(alarm_rounds_the_time_left_and_shares_the_real_timer) {
    struct itimerval left;
    CHECK_EQ(alarm(1000), 0);
    CHECK_OK(getitimer(ITIMER_REAL, &left));
    CHECK(left.it_value.tv_sec > 900 && from_timeval(left.it_value) <= 1000 * SECOND);
    CHECK_GE(alarm(0), 900);
    CHECK_EQ(alarm(0), 0);
    block(SIGALRM);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 400000}}, NULL);
    CHECK(alarm(0) == 1 || is_pending(SIGALRM));
}

CASE(interval_timers_check_their_arguments) {
    struct itimerval value = {{5, 0}, {1000, 0}}, old;
    CHECK_ERRNO(setitimer(3, &value, NULL), EINVAL);
    CHECK_ERRNO(getitimer(-1, &old), EINVAL);
    CHECK_ERRNO(getitimer(ITIMER_REAL, WILD), EFAULT);
    for (int which = ITIMER_REAL; which <= ITIMER_PROF; which++) {
        CHECK_OK(setitimer(which, &value, &old));
        CHECK_EQ(from_timeval(old.it_value), 0);
        CHECK_ERRNO(setitimer(which, &(struct itimerval){.it_value = {0, 1000000}}, NULL), EINVAL);
        CHECK_ERRNO(setitimer(which, &(struct itimerval){{-1, 0}, {1, 0}}, NULL), EINVAL);
        CHECK_OK(setitimer(which, &(struct itimerval){{0, 0}, {0, 0}}, &old));
        CHECK(old.it_value.tv_sec > 900 && old.it_interval.tv_sec == 5);
    }
}

CASE(real_timer_comes_from_the_kernel_and_coalesces) {
    int64_t start = now();
    block(SIGALRM);
    start_ticking();
    CHECK_EQ(take_signal(SIGALRM).si_code, SI_KERNEL);
    CHECK_GE(now() - start, 3 * MS);
    await_pending(SIGALRM);
    nap(7 * MS);
    stop_ticking();
    take_signal(SIGALRM);
    CHECK(!is_pending(SIGALRM));
}

CASE(virtual_and_profiling_timers_interrupt_work) {
    handle(SIGVTALRM, count_signal, 0);
    handle(SIGPROF, count_signal, 0);
    CHECK_OK(setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL));
    CHECK_OK(setitimer(ITIMER_PROF, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL));
    while (handled[SIGVTALRM] < 2 || handled[SIGPROF] < 2) continue;
}

static timer_t trio[3];

static void delete_trio_and_exit(int signo) {
    for (int i = 0; i < 3; i++) CHECK_OK(timer_delete(trio[i]));
    CHECK(handled[SIGALRM] == 1 && handled[SIGUSR1] >= 3 && handled[SIGUSR2] == 1);
    exit(7);
}

/* An absolute one-shot, an absolute periodic and a relative timer run until an interrupt ends the program. */
CASE(three_timers_run_until_interrupted) {
    struct pipe done = new_pipe(0);
    pid_t child = CHILD({
        int signals[] = {SIGALRM, SIGUSR1, SIGUSR2};
        handle(SIGINT, delete_trio_and_exit, 0);
        for (int i = 0; i < 3; i++) {
            trio[i] = new_timer(CLOCK_REALTIME, signals[i], 0);
            handle(signals[i], count_signal, 0);
        }
        arm(trio[0], TIMER_ABSTIME, now_on(CLOCK_REALTIME) + 12 * MS, 0);
        arm(trio[1], TIMER_ABSTIME, now_on(CLOCK_REALTIME) + 8 * MS, 2 * MS);
        arm(trio[2], 0, 20 * MS, 0);
        while (!handled[SIGALRM] || handled[SIGUSR1] < 3 || !handled[SIGUSR2]) sigsuspend(ONLY(0));
        put_byte(done.writer);
        for (;;) sigsuspend(ONLY(0));
    });
    take_byte(done.reader);
    kill(child, SIGINT);
    CHECK_EQ(reap(child), 7);
}

RUN_CASES
