/* What survives exec, and posix_spawn. The program execs itself, and the new image plays a role. */
#include "../fixtures.h"
#include <pthread.h>
#include <spawn.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

/* Descriptors that the roles find open, or closed. */
enum { KEPT = 20, CLOSED, TIMER, SIGNALS };

static char *self;
static int fresh = 1;

#define ROLE(...) ((char *[]){"renamed", "--role", __VA_ARGS__, NULL})

static int is_open(int fd) { return fcntl(fd, F_GETFD) >= 0; }
static void become(char *role) { CHECK_OK(execv(self, ROLE(role))); }

static int spawn_and_reap(char *role, posix_spawn_file_actions_t *actions, posix_spawnattr_t *attributes) {
    pid_t child;
    CHECK_EQ(posix_spawn(&child, self, actions, attributes, ROLE(role), environ), 0);
    return reap(child);
}

static void check_arguments(char **argv) {
    CHECK(fresh && strcmp(argv[0], "renamed") == 0);
    CHECK(strcmp(argv[3], "") == 0 && strcmp(argv[4], "two words") == 0 && argv[5] == NULL);
    CHECK_EQ(strcmp(getenv("COLOUR"), "green"), 0);
}

static void check_descriptors(char **argv) {
    struct signalfd_siginfo record;
    CHECK(is_open(KEPT) && !is_open(CLOSED));
    CHECK_EQ(take_count(KEPT), 5);
    CHECK_EQ(take_count(TIMER), 1);
    CHECK(read(SIGNALS, &record, sizeof record) == sizeof record && record.ssi_int == 8);
}

static void check_signals(char **argv) {
    stack_t stack;
    CHECK(handler_of(SIGUSR1) == SIG_DFL && handler_of(SIGUSR2) == SIG_IGN);
    CHECK(is_blocked(SIGHUP) && is_pending(SIGHUP));
    CHECK(sigaltstack(NULL, &stack) == 0 && stack.ss_flags == SS_DISABLE);
    CHECK_GE(alarm(0), 900);
    /* A timer that survived would fire again. */
    while (sigtimedwait(ONLY(SIGRTMIN), NULL, TIMESPEC(0)) > 0) nap(2 * MS);
    CHECK_ERRNO(sigtimedwait(ONLY(SIGRTMIN), NULL, TIMESPEC(3 * MS)), EAGAIN);
}

static void check_identity(char **argv) {
    CHECK(getpid() == atoi(argv[3]) && gettid() == getpid() && getpgrp() == getpid());
    CHECK_EQ(getdtablesize(), 99);
    CHECK_EQ(reap(atoi(argv[4])), 4);
}

static void check_attributes(char **argv) {
    CHECK(getpgrp() == getpid() && is_blocked(SIGHUP) && !is_blocked(SIGINT));
    CHECK(handler_of(SIGUSR1) == SIG_DFL && handler_of(SIGUSR2) == SIG_IGN);
}

static void check_actions(char **argv) {
    CHECK(!is_open(CLOSED));
    put_byte(KEPT);
    put_byte(TIMER);
}

static void check_session(char **argv) { CHECK_EQ(getsid(0), getpid()); }
static void check_length(char **argv) { CHECK_EQ(strlen(argv[3]), 100000); }
static void exit_with_9(char **argv) { exit(9); }
static void wait_for_ever(char **argv) { sleep_forever(); }

static void count_down(char **argv) {
    if (argv[3][0]) CHECK_OK(execv(argv[4], ROLE("count_down", argv[3] + 1, argv[4])));
}

static int play_role(char **argv) {
#define NAMED(role) {#role, role}
    static const struct {
        const char *name;
        void (*play)(char **);
    } roles[] = {NAMED(check_arguments), NAMED(check_descriptors), NAMED(check_signals), NAMED(check_identity),
                 NAMED(check_attributes), NAMED(check_actions),    NAMED(check_session), NAMED(check_length),
                 NAMED(exit_with_9),     NAMED(wait_for_ever),     NAMED(count_down)};
    for (int i = 0; i < COUNT(roles); i++)
        if (strcmp(argv[2], roles[i].name) == 0) return roles[i].play(argv), 0;
    return 1;
}

CASE(each_exec_function_passes_arguments_and_environment) {
    char *environment[] = {"COLOUR=green", NULL}, **arguments = ROLE("check_arguments", "", "two words");
    fresh = 0;
    CHECK_EQ(reap(CHILD(CHECK_OK(execve(self, arguments, environment)))), 0);
    CHECK_EQ(reap(CHILD(CHECK_OK(execvpe(self, arguments, environment)))), 0);
    CHECK_EQ(reap(CHILD(CHECK_OK(execle(self, "renamed", "--role", "check_arguments", "", "two words", NULL, environment)))), 0);
    setenv("COLOUR", "green", 1);
    CHECK_EQ(reap(CHILD(CHECK_OK(execv(self, arguments)))), 0);
    CHECK_EQ(reap(CHILD(CHECK_OK(execl(self, "renamed", "--role", "check_arguments", "", "two words", NULL)))), 0);
}

CASE(program_that_is_given_no_argument_gets_an_empty_one) {
    char *arguments[] = {NULL}, *environment[] = {"UNNAMED=1", NULL};
    CHECK_EQ(reap(CHILD(CHECK_OK(execve(self, arguments, environment)))), 0);
}

CASE(path_is_searched) {
    char *name = strrchr(self, '/') + 1, path[4200];
    pid_t child;
    snprintf(path, sizeof path, "/no/such/folder:%.*s", (int)(name - self), self);
    setenv("PATH", path, 1);
    CHECK_EQ(reap(CHILD(execlp(name, "renamed", "--role", "exit_with_9", NULL))), 9);
    CHECK_EQ(posix_spawnp(&child, name, NULL, NULL, ROLE("exit_with_9"), environ), 0);
    CHECK_EQ(reap(child), 9);
    CHECK_ERRNO(execvp("no-such-program", ROLE("")), ENOENT);
}

CASE(descriptors_survive_unless_marked) {
    CHECK_EQ(reap(CHILD({
        dup2(new_eventfd(5), KEPT);
        dup3(KEPT, CLOSED, O_CLOEXEC);
        timerfd_settime(dup2(timerfd_create(CLOCK_MONOTONIC, 0), TIMER), 0, SETTING(2 * MS, 0), NULL);
        block(SIGUSR1);
        dup2(signalfd(-1, ONLY(SIGUSR1), 0), SIGNALS);
        queue(getpid(), SIGUSR1, 8);
        become("check_descriptors");
    })), 0);
}

CASE(mask_and_alarm_survive_but_handlers_and_timers_do_not) {
    static char stack[1 << 16];
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN};
    CHECK_EQ(reap(CHILD({
        signal(SIGUSR1, count_signal);
        signal(SIGUSR2, SIG_IGN);
        block(SIGHUP);
        raise(SIGHUP);
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
        alarm(1000);
        block(SIGRTMIN);
        CHECK_OK(timer_create(CLOCK_MONOTONIC, &event, &timer));
        timer_settime(timer, 0, SETTING(MS, MS), NULL);
        become("check_signals");
    })), 0);
}

static void *exec_with_identity(void *unused) {
    char pid[16], child[16];
    sprintf(pid, "%d", getpid());
    sprintf(child, "%d", CHILD(_exit(4)));
    CHECK_OK(execv(self, ROLE("check_identity", pid, child)));
    return NULL;
}

CASE(ids_limits_and_children_survive_an_exec_from_any_thread) {
    pthread_t thread;
    set_soft_limit(RLIMIT_NOFILE, 99);
    CHECK_EQ(reap(CHILD(setpgid(0, 0); exec_with_identity(NULL))), 0);
    CHECK_EQ(reap(CHILD(setpgid(0, 0); pthread_create(&thread, NULL, exec_with_identity, NULL); for (;;) continue)), 0);
}

static volatile int is_execing;

static void *announce_and_exec(void *unused) {
    is_execing = 1;
    become("exit_with_9");
    return NULL;
}

CASE(cancellation_request_does_not_reach_the_new_program) {
    pthread_t thread;
    pid_t child = CHILD({
        pthread_create(&thread, NULL, announce_and_exec, NULL);
        while (!is_execing) sched_yield();
        pthread_cancel(thread);
        sleep_forever();
    });
    CHECK_EQ(reap(child), 9);
}

static void exec_in_handler(int signo) { become("exit_with_9"); }

CASE(exec_inside_a_handler) { CHECK_EQ(reap(CHILD(signal(SIGUSR1, exec_in_handler); raise(SIGUSR1))), 9); }

CASE(one_process_execs_many_times) {
    CHECK_EQ(reap(CHILD(CHECK_OK(execv(self, ROLE("count_down", "..........", self))))), 0);
}

CASE(failed_exec_leaves_the_caller_intact) {
    static char long_argument[200000];
    int marked = eventfd(0, EFD_CLOEXEC);
    handle(SIGUSR1, count_signal, 0);
    memset(long_argument, 'x', sizeof long_argument - 1);
    CHECK_ERRNO(execv("/no/such/program", ROLE("")), ENOENT);
    CHECK_ERRNO(execv("", ROLE("")), ENOENT);
    CHECK_ERRNO(execv(WILD, ROLE("")), EFAULT);
    CHECK_ERRNO(execv(self, WILD), EFAULT);
    CHECK_ERRNO(execv(self, ROLE(WILD)), EFAULT);
    CHECK_ERRNO(execv(self, ROLE(long_argument)), E2BIG);
    raise(SIGUSR1);
    CHECK(is_open(marked) && handled[SIGUSR1] == 1);
    long_argument[100000] = 0;
    CHECK_EQ(reap(CHILD(CHECK_OK(execv(self, ROLE("check_length", long_argument))))), 0);
}

CASE(exec_releases_a_vfork_parent_and_fixes_the_group) {
    pid_t child = vfork();
    if (child == 0) become("wait_for_ever");
    struct pipe closing = new_pipe(O_CLOEXEC);
    kill_and_reap(child);
    child = CHILD(become("wait_for_ever"));
    close(closing.writer);
    CHECK_EQ(read(closing.reader, &fresh, 1), 0);
    CHECK_ERRNO(setpgid(child, 0), EACCES);
    kill_and_reap(child);
}

CASE(spawn_reports_failure_and_leaves_no_child) {
    pid_t child;
    posix_spawn_file_actions_t actions;
    CHECK_EQ(posix_spawn(&child, "/no/such/program", NULL, NULL, ROLE(""), environ), ENOENT);
    posix_spawn_file_actions_init(&actions);
    CHECK_EQ(posix_spawn_file_actions_addclose(&actions, -1), EBADF);
    posix_spawn_file_actions_adddup2(&actions, NOT_OPEN, KEPT);
    CHECK_EQ(posix_spawn(&child, self, &actions, NULL, ROLE("exit_with_9"), environ), EBADF);
    CHECK_ERRNO(wait(NULL), ECHILD);
}

CASE(spawn_runs_its_file_actions_in_order) {
    posix_spawn_file_actions_t actions;
    struct pipe output = new_pipe(O_NONBLOCK | O_CLOEXEC);
    dup3(output.writer, TIMER, O_CLOEXEC);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output.writer, CLOSED);
    posix_spawn_file_actions_adddup2(&actions, CLOSED, KEPT);
    posix_spawn_file_actions_addclose(&actions, CLOSED);
    posix_spawn_file_actions_adddup2(&actions, TIMER, TIMER);
    CHECK_EQ(spawn_and_reap("check_actions", &actions, NULL), 0);
    CHECK_EQ(posix_spawn_file_actions_destroy(&actions), 0);
    take_byte(output.reader);
    take_byte(output.reader);
    CHECK(!is_open(KEPT));
}

CASE(spawn_applies_its_attributes) {
    posix_spawnattr_t attributes;
    signal(SIGUSR1, SIG_IGN);
    signal(SIGUSR2, SIG_IGN);
    block(SIGINT);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, ONLY(SIGHUP));
    posix_spawnattr_setsigdefault(&attributes, ONLY(SIGUSR1));
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    CHECK_EQ(spawn_and_reap("check_attributes", NULL, &attributes), 0);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    CHECK_EQ(spawn_and_reap("check_session", NULL, &attributes), 0);
    CHECK(is_blocked(SIGINT) && !is_blocked(SIGHUP));
}

int main(int argc, char **argv) {
    if (getenv("UNNAMED")) return argc != 1 || argv[0][0];
    self = argv[0];
    return argc > 2 ? play_role(argv) : run_cases(argc, argv);
}
