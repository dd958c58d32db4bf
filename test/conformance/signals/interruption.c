/* What handlers, stops and SIGKILL do to each blocking call, as signal(7) lists. */
#include "../fixtures.h"
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <sys/uio.h>

static char buffer[1 << 17];
static struct epoll_event event;
static struct pipe channel;
static int fd;
static pid_t sleeper;

static void empty_pipe(void) { channel = new_pipe(0); }
static void full_pipe(void) { empty_pipe(), CHECK_OK(write(channel.writer, buffer, fcntl(channel.writer, F_GETPIPE_SZ))); }
static void empty_eventfd(void) { fd = eventfd(0, 0); }
static void full_eventfd(void) { empty_eventfd(), post(fd, UINT64_MAX - 1); }
static void idle_timerfd(void) { fd = timerfd_create(CLOCK_MONOTONIC, 0); }
static void idle_signalfd(void) { block(SIGUSR2), fd = signalfd(-1, ONLY(SIGUSR2), 0); }
static void idle_child(void) { empty_pipe(), sleeper = CHILD(take_byte(channel.reader)); }

static long read_pipe(void) { return read(channel.reader, buffer, 1); }
static long readv_pipe(void) { return readv(channel.reader, &(struct iovec){buffer, 1}, 1); }
static long write_pipe(void) { return write(channel.writer, buffer, 1); }
static long writev_pipe(void) { return writev(channel.writer, &(struct iovec){buffer, 1}, 1); }
static long read_fd(void) { return read(fd, buffer, 128); }
static long write_fd(void) { return eventfd_write(fd, 1); }
static long call_waitpid(void) { return waitpid(sleeper, NULL, 0); }
static long call_waitid(void) { return waitid(P_PID, sleeper, &(siginfo_t){0}, WEXITED); }

static void fill_pipe(void) { put_byte(channel.writer); }
static void drain_pipe(void) { CHECK_OK(read(channel.reader, buffer, sizeof buffer)); }
static void fill_eventfd(void) { post(fd, 1); }
static void drain_eventfd(void) { take_count(fd); }
static void fire_timerfd(void) { timerfd_settime(fd, 0, SETTING(1, 0), NULL); }
static void fill_signalfd(void) { raise(SIGUSR2); }

static const struct {
    void (*prepare)(void);
    long (*call)(void);
    void (*release)(void);
} restartable[] = {
    {empty_pipe, read_pipe, fill_pipe},     {empty_pipe, readv_pipe, fill_pipe},
    {full_pipe, write_pipe, drain_pipe},    {full_pipe, writev_pipe, drain_pipe},
    {empty_eventfd, read_fd, fill_eventfd}, {full_eventfd, write_fd, drain_eventfd},
    {idle_timerfd, read_fd, fire_timerfd},  {idle_signalfd, read_fd, fill_signalfd},
    {idle_child, call_waitpid, fill_pipe},  {idle_child, call_waitid, fill_pipe},
};

static long call_pause(void) { return pause(); }
static long call_sigsuspend(void) { return sigsuspend(ONLY(0)); }
static long call_poll(void) { return poll(NULL, 0, -1); }
static long call_ppoll(void) { return ppoll(NULL, 0, TIMESPEC(HOUR), NULL); }
static long call_select(void) { return select(0, NULL, NULL, NULL, NULL); }
static long call_pselect(void) { return pselect(0, NULL, NULL, NULL, TIMESPEC(HOUR), ONLY(0)); }
static long call_nanosleep(void) { return nanosleep(TIMESPEC(HOUR), NULL); }
static long call_usleep(void) { return usleep(4000000000); }
static long call_clock_nanosleep(void) { return (errno = clock_nanosleep(CLOCK_REALTIME, 0, TIMESPEC(HOUR), NULL)) ? -1 : 0; }
static long call_sigwaitinfo(void) { return sigwaitinfo(ONLY(SIGUSR2), NULL); }
static long call_sigtimedwait(void) { return sigtimedwait(ONLY(SIGUSR2), NULL, TIMESPEC(HOUR)); }
static long call_epoll_wait(void) { return epoll_wait(new_epoll(), &event, 1, -1); }
static long call_epoll_pwait(void) { return epoll_pwait(new_epoll(), &event, 1, 3600000, ONLY(0)); }
static long call_epoll_pwait2(void) { return epoll_pwait2(new_epoll(), &event, 1, NULL, NULL); }

static long (*const never_restarted[])(void) = {
    call_pause,       call_sigsuspend,   call_poll,       call_ppoll,       call_select,
    call_pselect,     call_nanosleep,    call_usleep,     call_clock_nanosleep,
    /* From here on, a stop interrupts them too. */
    call_sigwaitinfo, call_sigtimedwait, call_epoll_wait, call_epoll_pwait, call_epoll_pwait2,
};
#define SURVIVE_A_STOP 9

static void (*release)(void);

static void release_on_third_tick(int signo) {
    if (++handled[signo] == 3) release();
}

static void stop_and_continue(pid_t child) {
    CHECK_OK(kill(child, SIGSTOP));
    int status = next_status(child, WUNTRACED);
    CHECK_EQ(status, W_STOPCODE(SIGSTOP));
    CHECK_OK(kill(child, SIGCONT));
}

CASE(handler_interrupts_a_transfer_or_a_wait) {
    handle(SIGALRM, count_signal, 0);
    for (int i = 0; i < COUNT(restartable); i++) {
        restartable[i].prepare();
        start_ticking();
        CHECK_ERRNO(restartable[i].call(), EINTR);
        stop_ticking();
        restartable[i].release();
        CHECK_OK(restartable[i].call());
    }
}

CASE(sa_restart_resumes_a_transfer_or_a_wait) {
    handle(SIGALRM, release_on_third_tick, SA_RESTART);
    for (int i = 0; i < COUNT(restartable); i++) {
        restartable[i].prepare();
        release = restartable[i].release;
        handled[SIGALRM] = 0;
        start_ticking();
        CHECK_OK(restartable[i].call());
        stop_ticking();
        CHECK_GE(handled[SIGALRM], 3);
    }
}

CASE(sa_restart_does_not_resume_sleeps_and_polls) {
    handle(SIGALRM, count_signal, SA_RESTART);
    start_ticking();
    for (int i = 0; i < COUNT(never_restarted); i++) CHECK_ERRNO(never_restarted[i](), EINTR);
}

CASE(sigwait_is_never_interrupted) {
    int signo;
    block(SIGUSR2);
    release = fill_signalfd;
    handle(SIGALRM, release_on_third_tick, 0);
    start_ticking();
    CHECK_EQ(sigwait(ONLY(SIGUSR2), &signo), 0);
    CHECK_EQ(signo, SIGUSR2);
}

CASE(ignored_and_blocked_signals_interrupt_nothing) {
    signal(SIGALRM, SIG_IGN);
    start_ticking();
    CHECK_EQ(epoll_wait(new_epoll(), &event, 1, 10), 0);
    block(SIGALRM);
    handle(SIGALRM, count_signal, 0);
    start_ticking();
    CHECK_EQ(nanosleep(TIMESPEC(10 * MS), NULL), 0);
}

CASE(interrupted_write_gives_its_count) {
    empty_pipe();
    handle(SIGALRM, count_signal, SA_RESTART);
    start_ticking();
    CHECK_EQ(write(channel.writer, buffer, sizeof buffer), fcntl(channel.writer, F_GETPIPE_SZ));
}

CASE(interrupted_sleep_gives_the_time_left) {
    struct timespec left, untouched = {1, 2};
    struct timeval timeout = {3600, 0};
    int64_t start = now();
    handle(SIGALRM, count_signal, 0);
    start_ticking();
    CHECK_ERRNO(nanosleep(TIMESPEC(HOUR), &left), EINTR);
    CHECK_GE(from_timespec(left), HOUR - (now() - start));
    CHECK_LE(from_timespec(left), HOUR + MS);
    CHECK_ERRNO(select(0, NULL, NULL, NULL, &timeout), EINTR);
    CHECK(timeout.tv_sec > 3500 && timeout.tv_sec <= 3600);
    CHECK_GE(sleep(3600), 3500);
    CHECK_EQ(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, TIMESPEC(now() + HOUR), &untouched), EINTR);
    CHECK(untouched.tv_sec == 1 && untouched.tv_nsec == 2);
    CHECK_ERRNO(nanosleep(TIMESPEC(HOUR), WILD), EFAULT);
}

CASE(ready_descriptor_wins_over_a_signal_that_the_call_unblocks) {
    int ready = new_eventfd(1), epoll = epoll_watching(ready, EPOLLIN);
    handle(SIGUSR1, count_signal, 0);
    block(SIGUSR1);
    raise(SIGUSR1);
    CHECK_EQ(ppoll(&(struct pollfd){ready, POLLIN}, 1, NULL, ONLY(0)), 1);
    CHECK_EQ(epoll_pwait2(epoll, &event, 1, NULL, ONLY(0)), 1);
    CHECK_EQ(epoll_pwait(new_epoll(), &event, 1, 0, ONLY(0)), 0);
    CHECK_EQ(handled[SIGUSR1], 0);
    CHECK_ERRNO(ppoll(NULL, 0, TIMESPEC(0), ONLY(0)), EINTR);
    raise(SIGUSR1);
    CHECK_ERRNO(epoll_pwait2(new_epoll(), &event, 1, NULL, ONLY(0)), EINTR);
    CHECK(handled[SIGUSR1] == 2 && is_blocked(SIGUSR1));
}

static void close_the_reader(int signo) { close(channel.reader); }

CASE(restarted_call_looks_its_descriptor_up_again) {
    empty_pipe();
    handle(SIGALRM, close_the_reader, SA_RESTART);
    start_ticking();
    CHECK_ERRNO(read_pipe(), EBADF);
}

CASE(stop_leaves_most_calls_blocked) {
    pid_t children[SURVIVE_A_STOP + 1];
    empty_pipe();
    for (int i = 0; i < SURVIVE_A_STOP; i++) children[i] = CHILD(never_restarted[i]());
    children[SURVIVE_A_STOP] = CHILD(read_pipe());
    nap(5 * MS);
    for (int i = 0; i < COUNT(children); i++) stop_and_continue(children[i]);
    nap(5 * MS);
    for (int i = 0; i < COUNT(children); i++) kill_and_reap(children[i]);
}

CASE(stop_interrupts_epoll_and_sigtimedwait) {
    for (int i = SURVIVE_A_STOP; i < COUNT(never_restarted); i++) {
        pid_t child = CHILD(CHECK_ERRNO(never_restarted[i](), EINTR));
        int status;
        do {
            nap(2 * MS);
            kill(child, SIGSTOP);
            status = next_status(child, WUNTRACED);
            if (WIFSTOPPED(status)) kill(child, SIGCONT);
        } while (WIFSTOPPED(status));
        CHECK_EQ(status, 0);
    }
}

CASE(stopped_sleep_keeps_its_deadline) {
    int64_t start = now();
    pid_t child = CHILD(CHECK_EQ(nanosleep(TIMESPEC(20 * MS), NULL), 0); CHECK_GE(now() - start, 20 * MS); pause());
    nap(3 * MS);
    stop_and_continue(child);
    nap(25 * MS);
    kill_and_reap(child);
}

CASE(stopped_process_holds_its_signals_until_continued) {
    empty_pipe();
    pid_t child = CHILD(raise(SIGSTOP); fill_pipe());
    CHECK(WIFSTOPPED(next_status(child, WUNTRACED)));
    kill(child, SIGTERM);
    nap(5 * MS);
    CHECK_EQ(waitpid(child, NULL, WNOHANG), 0);
    kill(child, SIGCONT);
    CHECK_EQ(reap(child), -SIGTERM);
    CHECK_EQ(readiness(channel.reader), 0);
}

CASE(continue_works_even_when_blocked_or_ignored) {
    for (int way = 0; way < 3; way++) {
        pid_t child = CHILD({
            signal(SIGCONT, way == 0 ? SIG_IGN : count_signal);
            if (way == 1) block(SIGCONT);
            raise(SIGSTOP);
            _exit(handled[SIGCONT]);
        });
        CHECK(WIFSTOPPED(next_status(child, WUNTRACED)));
        kill(child, SIGCONT);
        CHECK_EQ(reap(child), way == 2);
    }
}

CASE(stop_and_continue_discard_each_other) {
    block(SIGTSTP);
    block(SIGCONT);
    raise(SIGTSTP);
    kill(getpid(), SIGCONT);
    CHECK(!is_pending(SIGTSTP) && is_pending(SIGCONT));
    raise(SIGTSTP);
    CHECK(is_pending(SIGTSTP) && !is_pending(SIGCONT));
}

CASE(kill_ends_every_blocking_call) {
    pid_t children[COUNT(never_restarted) + COUNT(restartable)];
    int count = 0;
    for (int i = 0; i < COUNT(never_restarted); i++) children[count++] = CHILD(never_restarted[i]());
    for (int i = 0; restartable[i].prepare != idle_child; i++)
        children[count++] = CHILD(restartable[i].prepare(); restartable[i].call());
    nap(10 * MS);
    while (count) kill_and_reap(children[--count]);
}

RUN_CASES
