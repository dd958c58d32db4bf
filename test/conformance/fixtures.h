/* Shorthand for setting a case up: time, descriptors, signals and children. Include it first. */
#pragma once
#include "check.h"
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <time.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define NOT_OPEN 900
/* Above the largest pid that Linux can give. */
#define NO_SUCH_PID 5000000
#define NOBODY 65534

/* Far outside the program's memory. Volatile, so that the compiler draws no conclusion. */
static void *volatile WILD __attribute__((unused)) = (void *)-4096L;

/* Times are counts of nanoseconds. */
#define MS 1000000LL
#define SECOND (1000 * MS)
#define HOUR (3600 * SECOND)

static inline struct timespec to_timespec(int64_t time) {
    return (struct timespec){time / SECOND, time % SECOND};
}

static inline struct itimerspec to_setting(int64_t first, int64_t period) {
    return (struct itimerspec){to_timespec(period), to_timespec(first)};
}

static inline int64_t from_timespec(struct timespec time) { return time.tv_sec * SECOND + time.tv_nsec; }
static inline int64_t from_timeval(struct timeval time) { return time.tv_sec * SECOND + time.tv_usec * 1000LL; }

#define TIMESPEC(time) ((struct timespec[]){to_timespec(time)})
#define SETTING(first, period) ((struct itimerspec[]){to_setting(first, period)})

static inline int64_t now_on(clockid_t clock) {
    struct timespec time;
    CHECK_OK(clock_gettime(clock, &time));
    return from_timespec(time);
}

static inline int64_t now(void) { return now_on(CLOCK_MONOTONIC); }

/* Sleeps for the whole time, whatever handlers run. */
static inline void nap(int64_t duration) {
    struct timespec end = to_timespec(now() + duration);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL) == EINTR) continue;
}

static inline void burn_cpu(int64_t duration) {
    int64_t end = now_on(CLOCK_PROCESS_CPUTIME_ID) + duration;
    while (now_on(CLOCK_PROCESS_CPUTIME_ID) < end)
        for (volatile int i = 0; i < 20000; i++) continue;
}

struct pipe {
    int reader, writer;
};

static inline struct pipe new_pipe(int flags) {
    int ends[2];
    CHECK_OK(pipe2(ends, flags));
    return (struct pipe){ends[0], ends[1]};
}

static inline void put_byte(int fd) { CHECK_EQ(write(fd, "x", 1), 1); }

static inline void take_byte(int fd) {
    char byte;
    CHECK_EQ(read(fd, &byte, 1), 1);
}

static inline int new_eventfd(unsigned count) { return CHECK_OK(eventfd(count, EFD_NONBLOCK)); }
static inline void post(int fd, uint64_t count) { CHECK_EQ(write(fd, &count, 8), 8); }

static inline uint64_t take_count(int fd) {
    uint64_t count;
    CHECK_EQ(read(fd, &count, 8), 8);
    return count;
}

/* What poll reports at once when asked about reading and writing. */
static inline int readiness(int fd) {
    struct pollfd entry = {fd, POLLIN | POLLOUT, 0};
    CHECK_OK(poll(&entry, 1, 0));
    return entry.revents;
}

static inline int new_epoll(void) { return CHECK_OK(epoll_create1(0)); }

/* The entry's data is its descriptor. */
static inline int control(int epoll, int operation, int fd, uint32_t events) {
    struct epoll_event event = {events, {.u64 = (uint64_t)fd}};
    return epoll_ctl(epoll, operation, fd, &event);
}

static inline int watch(int epoll, int fd, uint32_t events) { return control(epoll, EPOLL_CTL_ADD, fd, events); }

static inline int epoll_watching(int fd, uint32_t events) {
    int epoll = new_epoll();
    CHECK_OK(watch(epoll, fd, events));
    return epoll;
}

/* The events of the one entry that is reported within the timeout, or 0. */
static inline uint32_t reported(int epoll, int timeout) {
    struct epoll_event events[2];
    int count = CHECK_OK(epoll_wait(epoll, events, 2, timeout));
    CHECK_LE(count, 1);
    return count ? events[0].events : 0;
}

static inline void set_soft_limit(int resource, rlim_t soft) {
    struct rlimit limit;
    CHECK_OK(getrlimit(resource, &limit));
    limit.rlim_cur = soft;
    CHECK_OK(setrlimit(resource, &limit));
}

static inline void drop_privileges(void) {
    if (geteuid() == 0) CHECK_OK(setuid(NOBODY));
}

static inline sigset_t set_of(int signo) {
    sigset_t set;
    sigemptyset(&set);
    if (signo) CHECK_OK(sigaddset(&set, signo));
    return set;
}

/* A pointer to a set of one signal, or of none for 0. */
#define ONLY(signo) ((sigset_t[]){set_of(signo)})

static inline void block(int signo) { CHECK_OK(sigprocmask(SIG_BLOCK, ONLY(signo), NULL)); }
static inline void unblock(int signo) { CHECK_OK(sigprocmask(SIG_UNBLOCK, ONLY(signo), NULL)); }

static inline int is_blocked(int signo) {
    sigset_t set;
    CHECK_OK(sigprocmask(SIG_BLOCK, NULL, &set));
    return sigismember(&set, signo);
}

static inline int is_pending(int signo) {
    sigset_t set;
    CHECK_OK(sigpending(&set));
    return sigismember(&set, signo);
}

/* Waits for a blocked signal. */
static inline siginfo_t take_signal(int signo) {
    siginfo_t info;
    CHECK_EQ(sigwaitinfo(ONLY(signo), &info), signo);
    return info;
}

static inline int queue(pid_t pid, int signo, int value) {
    return sigqueue(pid, signo, (union sigval){.sival_int = value});
}

static inline void handle(int signo, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    CHECK_OK(sigaction(signo, &action, NULL));
}

static inline void handle_with_info(int signo, void (*handler)(int, siginfo_t *, void *), int flags) {
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = flags | SA_SIGINFO};
    CHECK_OK(sigaction(signo, &action, NULL));
}

static inline sighandler_t handler_of(int signo) {
    struct sigaction action;
    CHECK_OK(sigaction(signo, NULL, &action));
    return action.sa_handler;
}

/* How often `count_signal` has run for each signal. */
static volatile sig_atomic_t handled[65];
static inline void count_signal(int signo) { handled[signo]++; }

/* SIGALRM, again and again: whenever a call blocks, one of them finds it blocked. */
static inline void start_ticking(void) { CHECK_OK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 3000}, {0, 3000}}, NULL)); }
static inline void stop_ticking(void) { CHECK_OK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 0}}, NULL)); }

/* Runs the statements in a child, which then exits with 0. Gives its pid. */
#define CHILD(...)                        \
    ({                                    \
        pid_t forked_ = CHECK_OK(fork()); \
        if (forked_ == 0) {               \
            __VA_ARGS__;                  \
            _exit(0);                     \
        }                                 \
        forked_;                          \
    })

/* As CHILD, after a pause in which the parent most likely blocks. A case must pass either way. */
#define SOON(...) CHILD(nap(5 * MS); __VA_ARGS__)

static inline void sleep_forever(void) {
    for (;;) pause();
}

static inline int next_status(pid_t child, int options) {
    int status;
    CHECK_EQ(waitpid(child, &status, options), child);
    return status;
}

/* Reaps a child. Gives its exit code, or minus the signal that ended it. */
static inline int reap(pid_t child) {
    int status = next_status(child, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

static inline void kill_and_reap(pid_t child) {
    CHECK_OK(kill(child, SIGKILL));
    CHECK_EQ(reap(child), -SIGKILL);
}
