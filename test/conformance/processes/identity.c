/* Process groups, sessions, user ids and resource limits. Cases that change ids do nothing for a plain user. */
#include "../fixtures.h"
#include <grp.h>
#include <sys/utsname.h>

static void expect_uids(uid_t real, uid_t effective, uid_t saved) {
    uid_t ids[3];
    CHECK_OK(getresuid(&ids[0], &ids[1], &ids[2]));
    CHECK_EQ(ids[0], real);
    CHECK_EQ(ids[1], effective);
    CHECK_EQ(ids[2], saved);
    CHECK(getuid() == real && geteuid() == effective);
}

CASE(child_inherits_group_and_session) {
    pid_t child = CHILD(sleep_forever());
    CHECK(getpgid(child) == getpgrp() && getpgid(0) == getpgrp() && getsid(child) == getsid(0));
    CHECK_ERRNO(getpgid(NO_SUCH_PID), ESRCH);
    CHECK_ERRNO(getsid(NO_SUCH_PID), ESRCH);
    kill_and_reap(child);
}

CASE(setpgid_moves_only_the_caller_and_its_children) {
    pid_t child = CHILD(sleep_forever());
    CHECK_ERRNO(setpgid(child, -1), EINVAL);
    CHECK_ERRNO(setpgid(getppid(), 0), ESRCH);
    CHECK_ERRNO(setpgid(child, NO_SUCH_PID), EPERM);
    CHECK_OK(setpgid(child, 0));
    CHECK_OK(setpgid(0, child));
    kill_and_reap(child);
    CHECK_EQ(getpgrp(), child);
}

CASE(setsid_starts_a_session_that_others_cannot_join) {
    pid_t old_group = getpgrp(), left_behind = CHILD(sleep_forever());
    CHECK_EQ(setsid(), getpid());
    CHECK(getsid(0) == getpid() && getpgrp() == getpid());
    CHECK_ERRNO(setsid(), EPERM);
    CHECK_ERRNO(setpgid(0, 0), EPERM);
    CHECK_ERRNO(setpgid(left_behind, 0), EPERM);
    CHECK_EQ(reap(CHILD(CHECK_ERRNO(setpgid(0, old_group), EPERM))), 0);
    kill_and_reap(left_behind);
}

CASE(group_leader_cannot_start_a_session) {
    CHECK_OK(setpgid(0, 0));
    CHECK_ERRNO(setsid(), EPERM);
}

CASE(kill_reaches_every_member_of_a_group_and_no_other) {
    CHECK_OK(setpgid(0, 0));
    pid_t first = CHILD(sleep_forever()), second = CHILD(sleep_forever()), ours = CHILD(sleep_forever());
    CHECK_OK(setpgid(first, first));
    CHECK_OK(setpgid(second, first));
    CHECK_OK(killpg(first, SIGTERM));
    CHECK(reap(first) == -SIGTERM && reap(second) == -SIGTERM);
    CHECK_ERRNO(kill(-first, 0), ESRCH);
    handle(SIGUSR1, count_signal, 0);
    CHECK_OK(kill(0, SIGUSR1));
    CHECK_EQ(handled[SIGUSR1], 1);
    CHECK_EQ(reap(ours), -SIGUSR1);
}

CASE(orphaned_group_ignores_the_terminals_stop_signals) {
    CHECK_OK(setsid());
    raise(SIGTSTP);
    raise(SIGTTIN);
    raise(SIGTTOU);
}

CASE(newly_orphaned_group_with_a_stopped_member_is_hung_up) {
    struct pipe done = new_pipe(0);
    CHECK_OK(setsid());
    CHECK_EQ(reap(CHILD({
        pid_t stopped = CHILD({
            setpgid(0, 0);
            handle(SIGHUP, count_signal, 0);
            raise(SIGSTOP);
            if (handled[SIGHUP]) put_byte(done.writer);
        });
        CHECK(WIFSTOPPED(next_status(stopped, WUNTRACED)));
    })), 0);
    close(done.writer);
    take_byte(done.reader);
}

CASE(setuid_by_root_is_for_good) {
    if (geteuid() != 0) return;
    CHECK_OK(setgid(2000));
    CHECK_OK(setuid(1000));
    expect_uids(1000, 1000, 1000);
    CHECK_ERRNO(setuid(0), EPERM);
    CHECK_ERRNO(seteuid(0), EPERM);
    CHECK_ERRNO(setgid(0), EPERM);
    CHECK_ERRNO(setuid(-1), EINVAL);
    CHECK_EQ(reap(CHILD(expect_uids(1000, 1000, 1000); CHECK(getgid() == 2000 && getegid() == 2000))), 0);
}

CASE(plain_user_moves_among_its_three_ids) {
    if (geteuid() != 0) return;
    CHECK_OK(setresuid(1001, 1002, 1003));
    CHECK_OK(setuid(1003));
    expect_uids(1001, 1003, 1003);
    CHECK_ERRNO(setresuid(-1, 1002, -1), EPERM);
    CHECK_OK(seteuid(1001));
    expect_uids(1001, 1001, 1003);
    CHECK_ERRNO(setreuid(1003, -1), EPERM);
    CHECK_OK(setreuid(1001, -1));
    expect_uids(1001, 1001, 1001);
}

CASE(root_can_come_back_from_seteuid) {
    if (getuid() != 0) return;
    CHECK_OK(seteuid(1000));
    CHECK_ERRNO(setgroups(0, NULL), EPERM);
    CHECK_OK(seteuid(0));
    expect_uids(0, 0, 0);
}

CASE(supplementary_groups_are_sorted_and_inherited) {
    gid_t groups[4];
    if (geteuid() != 0) return;
    CHECK_OK(setgroups(3, (gid_t[]){30, 10, 20}));
    CHECK_EQ(getgroups(0, NULL), 3);
    CHECK_ERRNO(getgroups(2, groups), EINVAL);
    CHECK_EQ(reap(CHILD(CHECK(getgroups(4, groups) == 3 && groups[0] == 10 && groups[2] == 30))), 0);
    static gid_t many[5000];
    for (int i = 0; i < COUNT(many); i++) many[i] = i * 2003 % COUNT(many);
    CHECK(setgroups(COUNT(many), many) == 0 && getgroups(COUNT(many), many) == COUNT(many));
    for (int i = 0; i < COUNT(many); i++) CHECK_EQ(many[i], i);
}

CASE(plain_user_cannot_raise_a_hard_limit) {
    struct rlimit limit;
    drop_privileges();
    CHECK_OK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){50, 100}));
    CHECK_ERRNO(setrlimit(RLIMIT_NOFILE, &(struct rlimit){50, 101}), EPERM);
    CHECK_ERRNO(setrlimit(RLIMIT_NOFILE, &(struct rlimit){100, 99}), EINVAL);
    CHECK_ERRNO(getrlimit(99, &limit), EINVAL);
    CHECK_ERRNO(getrlimit(RLIMIT_NOFILE, WILD), EFAULT);
    CHECK_OK(getrlimit(RLIMIT_NOFILE, &limit));
    CHECK(limit.rlim_cur == 50 && limit.rlim_max == 100);
}

CASE(prlimit_reaches_a_child) {
    struct rlimit old;
    block(SIGUSR1);
    set_soft_limit(RLIMIT_NOFILE, 60);
    pid_t child = CHILD(take_signal(SIGUSR1); _exit(getdtablesize()));
    CHECK_OK(prlimit(child, RLIMIT_NOFILE, &(struct rlimit){40, 40}, &old));
    CHECK(old.rlim_cur == 60 && getdtablesize() == 60);
    CHECK_ERRNO(prlimit(NO_SUCH_PID, RLIMIT_NOFILE, NULL, &old), ESRCH);
    kill(child, SIGUSR1);
    CHECK_EQ(reap(child), 40);
}

CASE(prlimit_of_a_plain_user_needs_every_id_to_match) {
    struct rlimit limit;
    int is_root = geteuid() == 0;
    if (is_root) CHECK_OK(setresuid(NOBODY, 0, 0));
    struct pipe ends = new_pipe(0);
    pid_t child = CHILD(take_byte(ends.reader));
    drop_privileges();
    CHECK_EQ(prlimit(child, RLIMIT_NOFILE, NULL, &limit) == 0 ? 0 : errno, is_root ? EPERM : 0);
    put_byte(ends.writer);
    CHECK_EQ(reap(child), 0);
}

CASE(cpu_limit_sends_sigxcpu) {
    handle(SIGXCPU, count_signal, 0);
    set_soft_limit(RLIMIT_CPU, 0);
    while (!handled[SIGXCPU]) continue;
}

CASE(uname_names_linux) {
    struct utsname names;
    CHECK_OK(uname(&names));
    CHECK_EQ(strcmp(names.sysname, "Linux"), 0);
    CHECK(names.release[0] && names.machine[0]);
    CHECK_ERRNO(uname(WILD), EFAULT);
}

RUN_CASES
