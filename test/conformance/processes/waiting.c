/* The wait family, SIGCHLD, zombies and orphans. */
#include "../fixtures.h"
#include <sys/times.h>

static siginfo_t info;

static void await_zombie(pid_t child) { CHECK_OK(waitid(P_PID, child, &info, WEXITED | WNOWAIT)); }

static void expect_report(siginfo_t report, pid_t child, int code, int status) {
    CHECK(report.si_signo == SIGCHLD && report.si_pid == child && report.si_uid == getuid());
    CHECK_EQ(report.si_code, code);
    CHECK_EQ(report.si_status, status);
}

CASE(wait_checks_its_arguments) {
    CHECK_ERRNO(wait(NULL), ECHILD);
    CHECK_ERRNO(waitpid(-1, NULL, WNOHANG), ECHILD);
    CHECK_ERRNO(waitpid(getppid(), NULL, 0), ECHILD);
    CHECK_ERRNO(waitpid(-1, NULL, WEXITED), EINVAL);
    CHECK_ERRNO(waitid(P_ALL, 0, &info, WNOHANG), EINVAL);
    CHECK_ERRNO(waitid(P_PID, 0, &info, WEXITED), EINVAL);
    CHECK_ERRNO(waitid(77, 0, &info, WEXITED), EINVAL);
    CHECK_ERRNO(waitid(P_ALL, 0, &info, WEXITED), ECHILD);
    pid_t child = CHILD();
    CHECK_ERRNO(waitpid(child, NULL, __WCLONE), ECHILD);
    CHECK_EQ(waitpid(child, NULL, __WCLONE | __WALL), child);
}

CASE(nohang_reports_nothing_of_a_running_child) {
    pid_t child = CHILD(sleep_forever());
    info.si_pid = info.si_signo = 1;
    CHECK_EQ(waitpid(child, NULL, WNOHANG), 0);
    CHECK_EQ(waitid(P_ALL, 0, &info, WEXITED | WNOHANG), 0);
    CHECK(info.si_pid == 0 && info.si_signo == 0);
    kill_and_reap(child);
}

CASE(zombie_stays_until_it_is_reaped) {
    struct pipe held = new_pipe(0);
    pid_t child = CHILD(_exit(200));
    close(held.writer);
    await_zombie(child);
    expect_report(info, child, CLD_EXITED, 200);
    CHECK_EQ(readiness(held.reader), POLLHUP);
    CHECK_OK(kill(child, SIGKILL));
    CHECK_EQ(getpgid(child), getpgrp());
    CHECK_EQ(next_status(child, 0), W_EXITCODE(200, 0));
    CHECK_ERRNO(waitpid(child, NULL, 0), ECHILD);
    CHECK_ERRNO(kill(child, 0), ESRCH);
}

CASE(oldest_zombie_is_reaped_first) {
    pid_t children[3];
    for (int i = 0; i < 3; i++) children[i] = CHILD(sleep_forever());
    for (int i = 3; i--;) kill(children[i], SIGTERM), await_zombie(children[i]);
    for (int i = 0; i < 3; i++) CHECK_EQ(wait(NULL), children[i]);
}

CASE(wait_selects_by_group) {
    pid_t outside = CHILD(setpgid(0, 0)), second = CHILD(setpgid(0, 0));
    await_zombie(outside);
    await_zombie(second);
    pid_t inside = SOON();
    CHECK_EQ(waitpid(0, NULL, 0), inside);
    CHECK_ERRNO(waitpid(0, NULL, 0), ECHILD);
    CHECK_OK(waitid(P_PGID, second, &info, WEXITED));
    CHECK_EQ(info.si_pid, second);
    CHECK_EQ(waitpid(-outside, NULL, 0), outside);
}

CASE(stop_and_continue_are_reported_once_and_only_on_request) {
    pid_t child = CHILD(sleep_forever());
    kill(child, SIGSTOP);
    CHECK_OK(waitid(P_PID, child, &info, WSTOPPED | WNOWAIT));
    expect_report(info, child, CLD_STOPPED, SIGSTOP);
    CHECK_EQ(waitpid(child, NULL, WNOHANG | WCONTINUED), 0);
    CHECK_EQ(next_status(child, WUNTRACED), W_STOPCODE(SIGSTOP));
    CHECK_EQ(waitpid(child, NULL, WNOHANG | WUNTRACED), 0);
    kill(child, SIGCONT);
    CHECK_OK(waitid(P_PID, child, &info, WCONTINUED | WNOWAIT));
    expect_report(info, child, CLD_CONTINUED, SIGCONT);
    CHECK(WIFCONTINUED(next_status(child, WCONTINUED)));
    kill(child, SIGCONT);
    CHECK_EQ(waitpid(child, NULL, WNOHANG | WCONTINUED), 0);
    kill(child, SIGHUP);
    CHECK_OK(waitid(P_PID, child, &info, WEXITED));
    expect_report(info, child, CLD_KILLED, SIGHUP);
}

CASE(sigchld_describes_each_change) {
    block(SIGCHLD);
    pid_t child = CHILD(sleep_forever());
    kill(child, SIGSTOP);
    expect_report(take_signal(SIGCHLD), child, CLD_STOPPED, SIGSTOP);
    kill(child, SIGCONT);
    expect_report(take_signal(SIGCHLD), child, CLD_CONTINUED, SIGCONT);
    kill(child, SIGTERM);
    expect_report(take_signal(SIGCHLD), child, CLD_KILLED, SIGTERM);
    CHECK_EQ(reap(child), -SIGTERM);
}

CASE(nocldstop_signals_only_the_end) {
    handle(SIGCHLD, count_signal, SA_NOCLDSTOP);
    block(SIGCHLD);
    pid_t child = CHILD(raise(SIGSTOP); _exit(2));
    CHECK(WIFSTOPPED(next_status(child, WUNTRACED)));
    kill(child, SIGCONT);
    expect_report(take_signal(SIGCHLD), child, CLD_EXITED, 2);
    reap(child);
}

CASE(nocldwait_leaves_no_zombie_but_still_signals) {
    handle(SIGCHLD, count_signal, SA_NOCLDWAIT);
    block(SIGCHLD);
    pid_t child = SOON(_exit(2));
    CHECK_ERRNO(wait(NULL), ECHILD);
    expect_report(take_signal(SIGCHLD), child, CLD_EXITED, 2);
}

CASE(ignored_sigchld_leaves_no_zombie_and_no_signal) {
    signal(SIGCHLD, SIG_IGN);
    block(SIGCHLD);
    CHILD();
    SOON();
    CHECK_ERRNO(wait(NULL), ECHILD);
    CHECK(!is_pending(SIGCHLD));
}

CASE(wait_gives_the_child_whose_sigchld_would_interrupt_it) {
    handle(SIGCHLD, count_signal, 0);
    pid_t child = SOON();
    CHECK_EQ(wait(NULL), child);
    CHECK_EQ(handled[SIGCHLD], 1);
}

static void reap_all(int signo) {
    while (waitpid(-1, NULL, WNOHANG) > 0) handled[signo]++;
}

CASE(handler_reaps_children_whose_signals_coalesced) {
    handle(SIGCHLD, reap_all, 0);
    block(SIGCHLD);
    for (int i = 0; i < 10; i++) CHILD();
    while (handled[SIGCHLD] < 10) sigsuspend(ONLY(0));
}

CASE(orphan_gets_a_new_parent_and_runs_on) {
    struct pipe done = new_pipe(0);
    CHECK_EQ(reap(CHILD({
        pid_t parent = getpid();
        await_zombie(CHILD());
        CHILD(while (getppid() == parent) nap(MS); put_byte(done.writer));
    })), 0);
    CHECK_ERRNO(wait(NULL), ECHILD);
    close(done.writer);
    take_byte(done.reader);
    CHECK_EQ(read(done.reader, &info, 1), 0);
}

static int64_t cpu_time_of(struct rusage usage) { return from_timeval(usage.ru_utime) + from_timeval(usage.ru_stime); }

CASE(reaping_adds_the_cpu_time_of_children_and_grandchildren) {
    struct rusage usage;
    struct tms ticks;
    pid_t child = CHILD(reap(CHILD(burn_cpu(40 * MS))));
    await_zombie(child);
    CHECK_OK(getrusage(RUSAGE_CHILDREN, &usage));
    CHECK_EQ(cpu_time_of(usage), 0);
    CHECK_EQ(wait4(child, NULL, 0, &usage), child);
    CHECK_GE(cpu_time_of(usage), 35 * MS);
    CHECK_OK(getrusage(RUSAGE_CHILDREN, &usage));
    CHECK_GE(cpu_time_of(usage), 35 * MS);
    times(&ticks);
    CHECK_GE(ticks.tms_cutime + ticks.tms_cstime, 2);
}

CASE(own_usage_and_elapsed_ticks_advance) {
    struct rusage usage;
    struct tms ticks;
    clock_t start = times(&ticks);
    CHECK_EQ(sysconf(_SC_CLK_TCK), 100);
    burn_cpu(40 * MS);
    CHECK_GE(times(&ticks) - start, 2);
    CHECK_GE(ticks.tms_utime + ticks.tms_stime, 2);
    CHECK_OK(getrusage(RUSAGE_SELF, &usage));
    CHECK_GE(cpu_time_of(usage), 35 * MS);
    CHECK_ERRNO(getrusage(7, &usage), EINVAL);
    CHECK_ERRNO(getrusage(RUSAGE_SELF, WILD), EFAULT);
}

RUN_CASES
