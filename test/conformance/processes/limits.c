/* Where wakefd departs from Linux on purpose, and what is unsafe to ask of a real machine. */
/* wakefd only: it tests limits of wakefd's own and signals every process */
#include "../fixtures.h"
#include <sys/mman.h>
#include <sys/signalfd.h>

CASE(memory_cannot_be_shared_between_processes) {
    errno = 0;
    CHECK(mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) == MAP_FAILED);
    CHECK(errno != 0);
}

/* Linux takes the signal or the child before it finds the pointer bad. */
CASE(bad_pointer_loses_no_signal) {
    block(SIGUSR1);
    raise(SIGUSR1);
    CHECK_ERRNO(read(signalfd(-1, ONLY(SIGUSR1), 0), WILD, 128), EFAULT);
    CHECK_ERRNO(sigwaitinfo(ONLY(SIGUSR1), WILD), EFAULT);
    CHECK(is_pending(SIGUSR1));
}

CASE(bad_pointer_loses_no_child) {
    pid_t child = CHILD(_exit(3));
    CHECK_ERRNO(waitpid(child, WILD, 0), EFAULT);
    CHECK_ERRNO(waitid(P_PID, child, WILD, WEXITED), EFAULT);
    CHECK_EQ(reap(child), 3);
}

CASE(kill_of_every_process_spares_the_caller) {
    block(SIGWINCH);
    pid_t child = CHILD(setsid(); take_signal(SIGWINCH));
    CHECK_OK(kill(-1, SIGWINCH));
    CHECK_EQ(reap(child), 0);
    CHECK(!is_pending(SIGWINCH));
}

CASE(process_limit_counts_zombies) {
    int children = 0;
    pid_t child;
    drop_privileges();
    set_soft_limit(RLIMIT_NPROC, 10);
    while ((child = fork()) > 0) {
        CHECK_LE(++children, 9);
        CHECK_OK(waitid(P_PID, child, &(siginfo_t){0}, WEXITED | WNOWAIT));
    }
    if (child == 0) _exit(0);
    CHECK(errno == EAGAIN && children >= 8);
    CHECK_OK(wait(NULL));
    CHECK_EQ(reap(CHILD()), 0);
}

/* With a table that reached the closed number, each child would take 8 MiB of the kernel's memory. */
CASE(children_do_not_pay_for_a_high_descriptor_that_was_closed) {
    pid_t children[40];
    CHECK_OK(close(CHECK_OK(dup2(0, 1000000))));
    for (int i = 0; i < COUNT(children); i++) children[i] = CHILD(sleep_forever());
    for (int i = 0; i < COUNT(children); i++) kill_and_reap(children[i]);
}

RUN_CASES
