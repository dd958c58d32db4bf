/* What the C library does itself, above all where it meets the prebuilt wasi-libc. */
#include "../fixtures.h"
#include <err.h>
#include <error.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <sched.h>
#include <setjmp.h>
#include <sys/prctl.h>
#include <sys/queue.h>
#include <sys/syscall.h>
#include <sys/times.h>
#include <syslog.h>
#include <termios.h>

/* Sends `fd` into a pipe, and returns the end to read. */
static int capture(int fd) {
    int ends[2];
    CHECK_OK(pipe2(ends, O_NONBLOCK));
    CHECK_OK(dup2(ends[1], fd));
    return ends[0];
}

static int has_text(int fd, const char *expected) {
    char text[256] = "";
    return read(fd, text, sizeof text - 1) >= 0 && strcmp(text, expected) == 0;
}

CASE(errno_has_linux_numbers_whoever_sets_it) {
    errno = 0;
    strtol("99999999999999999999999", NULL, 10);
    CHECK_EQ(errno, 34);
    CHECK_ERRNO(close(NOT_OPEN), 9);
    CHECK(fdopen(0, "?") == NULL);
    CHECK_EQ(errno, 22);
    void *volatile block = malloc(-(size_t)(getpid() > 0) - 4096);
    CHECK(block == NULL);
    CHECK_EQ(errno, 12);
    errno = EHWPOISON;
    CHECK_EQ(strtol("1", NULL, 10), 1);
    CHECK_EQ(errno, EHWPOISON);
}

CASE(errors_have_messages) {
    char text[64];
    errno = EAGAIN;
    snprintf(text, sizeof text, "%m");
    CHECK(strcmp(text, "Resource temporarily unavailable") == 0);
    CHECK(strcmp(strerror(9999), "Unknown error 9999") == 0);
    CHECK(strcmp(strerror_r(EPIPE, text, sizeof text), "Broken pipe") == 0);
    CHECK(strcmp(strerrorname_np(EINTR), "EINTR") == 0);
}

CASE(reports_name_the_program_and_the_cause) {
    int output = capture(2);
    program_invocation_name = "./tool";
    program_invocation_short_name = "tool";
    errno = ENOENT;
    warn("open %d", 1);
    CHECK(has_text(output, "tool: open 1: No such file or directory\n"));
    CHECK_EQ(reap(CHILD(errx(3, "gave up"))), 3);
    CHECK(has_text(output, "tool: gave up\n"));
    error(0, EPERM, "first");
    error_at_line(0, 0, "input", 7, "second");
    CHECK(has_text(output, "./tool: first: Operation not permitted\n./tool:input:7: second\n"));
    CHECK_EQ(error_message_count, 2);
    setlogmask(LOG_UPTO(LOG_ERR));
    CHECK_EQ(setlogmask(0), 0xf);
}

CASE(stdio_reports_the_error_of_its_descriptor) {
    int ends[2];
    CHECK_OK(pipe2(ends, O_NONBLOCK));
    FILE *stream = fdopen(ends[0], "re");
    CHECK_ERRNO(fgetc(stream), EAGAIN);
    CHECK(ferror(stream));
    CHECK_ERRNO(fseek(stream, 0, SEEK_SET), ESPIPE);
    CHECK(fdopen(ends[1], "a"));
    CHECK_EQ(fcntl(ends[1], F_GETFL), O_WRONLY | O_NONBLOCK | O_APPEND);
}

CASE(long_double_is_printed_and_parsed) {
    char text[16];
    snprintf(text, sizeof text, "%.2Lf", strtold("2.5", NULL));
    CHECK(strcmp(text, "2.50") == 0);
}

CASE(getopt_finds_options_after_operands) {
    char *arguments[] = {"tool", "file", "-n", "5", NULL};
    CHECK_EQ(getopt(4, arguments, "n:"), 'n');
    CHECK(strcmp(optarg, "5") == 0);
    CHECK_EQ(getopt(4, arguments, "n:"), -1);
    CHECK(strcmp(arguments[optind], "file") == 0);
}

CASE(calls_by_number) {
    volatile long number = SYS_getpid;
    CHECK_EQ(syscall(number), getpid());
    CHECK_EQ(syscall(SYS_gettid), gettid());
    CHECK_EQ(take_count(CHECK_OK(syscall(SYS_eventfd2, 3, 0))), 3);
    CHECK_ERRNO(syscall(SYS_close, NOT_OPEN), EBADF);
    CHECK_ERRNO(syscall(SYS_rt_sigprocmask, SIG_BLOCK, NULL, NULL, 4), EINVAL);
    CHECK_ERRNO(syscall(9999), ENOSYS);
    handle(SIGUSR1, count_signal, 0);
    CHECK_OK(syscall(SYS_tgkill, getpid(), gettid(), SIGUSR1));
    CHECK_EQ(handled[SIGUSR1], 1);
}

CASE(task_calls_by_number) {
    struct sched_param parameters = {7};
    static int tid;
    clock_t before = times(&(struct tms){0});
    CHECK_GE(syscall(SYS_times, &(struct tms){0}), before);
    CHECK_EQ(syscall(SYS_set_tid_address, &tid), gettid());
    CHECK_OK(syscall(SYS_sched_getparam, 0, &parameters));
    CHECK_EQ(parameters.sched_priority, 0);
    CHECK_OK(syscall(SYS_sched_setscheduler, 0, SCHED_BATCH, &parameters));
    CHECK_EQ(syscall(SYS_sched_getscheduler, 0), SCHED_BATCH);
    CHECK_ERRNO(syscall(SYS_sched_setparam, 0, &(struct sched_param){7}), EINVAL);
    drop_privileges();
    CHECK_EQ(syscall(SYS_getgroups, 0, NULL), getgroups(0, NULL));
    CHECK_ERRNO(syscall(SYS_setgroups, 0, NULL), EPERM);
    CHECK_ERRNO(syscall(SYS_setreuid, -1, 0), EPERM);
    CHECK_ERRNO(syscall(SYS_setregid, -1, 4321), EPERM);
}

CASE(the_system_describes_itself) {
    char name[HOST_NAME_MAX + 1];
    set_soft_limit(RLIMIT_NOFILE, 77);
    CHECK_EQ(sysconf(_SC_OPEN_MAX), 77);
    CHECK_EQ(sysconf(_SC_PAGESIZE), getpagesize());
    CHECK(sysconf(_SC_AVPHYS_PAGES) > 0 && sysconf(_SC_AVPHYS_PAGES) < sysconf(_SC_PHYS_PAGES));
    CHECK_ERRNO(sysconf(-1), EINVAL);
    CHECK_OK(gethostname(name, sizeof name));
    CHECK_ERRNO(gethostname(name, 1), ENAMETOOLONG);
    CHECK_OK(prctl(PR_SET_NAME, "a name that is too long"));
    CHECK_OK(prctl(PR_GET_NAME, name));
    CHECK(strcmp(name, "a name that is ") == 0);
    int fd = new_eventfd(0);
    CHECK(!isatty(fd));
    CHECK_ERRNO(tcgetattr(fd, &(struct termios){0}), ENOTTY);
}

CASE(root_has_an_account) {
    struct passwd entry, *found;
    char buffer[1024];
    CHECK_EQ(getpwnam("root")->pw_uid, 0);
    CHECK(strcmp(getgrgid(0)->gr_name, "root") == 0);
    CHECK_EQ(getpwuid_r(0, &entry, buffer, sizeof buffer, &found), 0);
    CHECK(found == &entry && strcmp(entry.pw_name, "root") == 0);
    CHECK_EQ(getpwnam_r("no such user", &entry, buffer, sizeof buffer, &found), 0);
    CHECK(found == NULL);
    CHECK(getpwent_r(&entry, buffer, sizeof buffer, &found) == 0 && entry.pw_uid == 0);
    gid_t groups[64];
    CHECK_EQ(getgrouplist("root", 0, groups, &(int){0}), -1);
    CHECK(getgrouplist("root", 0, groups, &(int){COUNT(groups)}) >= 1 && groups[0] == 0);
}

static jmp_buf innermost;

static int catch_and_pass_on(int depth) {
    jmp_buf outer;
    memcpy(outer, innermost, sizeof outer);
    int thrown = setjmp(innermost);
    if (!thrown && depth > 0) return catch_and_pass_on(depth - 1) + 1;
    memcpy(innermost, outer, sizeof outer);
    longjmp(innermost, thrown + 1);
}

CASE(a_copy_of_a_jump_buffer_stays_valid) {
    int thrown = setjmp(innermost);
    if (!thrown) catch_and_pass_on(20);
    CHECK_EQ(thrown, 21);
}

CASE(setjmp_in_a_loop_takes_no_more_memory) {
    free(malloc(1));
    char *before = sbrk(0);
    for (volatile int i = 0; i < 20000; i++) {
        if (!setjmp(innermost)) longjmp(innermost, 1);
    }
    CHECK_LE((char *)sbrk(0) - before, 256 * 1024);
}

struct item {
    int digit;
    SLIST_ENTRY(item) slist;
    STAILQ_ENTRY(item) stailq;
    LIST_ENTRY(item) list;
    TAILQ_ENTRY(item) tailq;
    CIRCLEQ_ENTRY(item) circleq;
};

static struct item items[] = {{.digit = 0}, {.digit = 1}, {.digit = 2}, {.digit = 3}, {.digit = 4}};

#define DIGITS(walk, ...)                                                 \
    ({                                                                    \
        int digits = 0;                                                   \
        struct item *each;                                                \
        walk(each, __VA_ARGS__) digits = 10 * digits + each->digit;       \
        digits;                                                           \
    })

CASE(singly_linked_lists) {
    SLIST_HEAD(, item) list = SLIST_HEAD_INITIALIZER(list);
    SLIST_INSERT_HEAD(&list, &items[2], slist);
    SLIST_INSERT_HEAD(&list, &items[1], slist);
    SLIST_INSERT_AFTER(&items[2], &items[3], slist);
    SLIST_REMOVE(&list, &items[2], item, slist);
    CHECK_EQ(DIGITS(SLIST_FOREACH, &list, slist), 13);

    STAILQ_HEAD(, item) queue = STAILQ_HEAD_INITIALIZER(queue), other = STAILQ_HEAD_INITIALIZER(other);
    STAILQ_INSERT_HEAD(&queue, &items[1], stailq);
    STAILQ_INSERT_AFTER(&queue, &items[1], &items[4], stailq);
    STAILQ_REMOVE(&queue, &items[4], item, stailq);
    STAILQ_INSERT_TAIL(&other, &items[2], stailq);
    STAILQ_CONCAT(&queue, &other);
    STAILQ_INSERT_TAIL(&queue, &items[3], stailq);
    CHECK_EQ(DIGITS(STAILQ_FOREACH, &queue, stailq), 123);
    CHECK(STAILQ_EMPTY(&other));
}

CASE(doubly_linked_lists) {
    LIST_HEAD(, item) list = LIST_HEAD_INITIALIZER(list);
    LIST_INSERT_HEAD(&list, &items[2], list);
    LIST_INSERT_BEFORE(&items[2], &items[1], list);
    LIST_INSERT_AFTER(&items[2], &items[3], list);
    LIST_REMOVE(&items[2], list);
    CHECK_EQ(DIGITS(LIST_FOREACH, &list, list), 13);

    TAILQ_HEAD(queue, item) queue = TAILQ_HEAD_INITIALIZER(queue), other = TAILQ_HEAD_INITIALIZER(other);
    TAILQ_INSERT_HEAD(&queue, &items[2], tailq);
    TAILQ_INSERT_BEFORE(&items[2], &items[1], tailq);
    TAILQ_INSERT_AFTER(&queue, &items[2], &items[0], tailq);
    TAILQ_REMOVE(&queue, &items[0], tailq);
    TAILQ_INSERT_TAIL(&other, &items[3], tailq);
    TAILQ_CONCAT(&queue, &other, tailq);
    TAILQ_INSERT_TAIL(&queue, &items[4], tailq);
    CHECK_EQ(DIGITS(TAILQ_FOREACH, &queue, tailq), 1234);
    CHECK_EQ(DIGITS(TAILQ_FOREACH_REVERSE, &queue, queue, tailq), 4321);

    CIRCLEQ_HEAD(, item) circle = CIRCLEQ_HEAD_INITIALIZER(circle);
    CIRCLEQ_INSERT_TAIL(&circle, &items[2], circleq);
    CIRCLEQ_INSERT_BEFORE(&circle, &items[2], &items[1], circleq);
    CIRCLEQ_INSERT_AFTER(&circle, &items[2], &items[3], circleq);
    CIRCLEQ_INSERT_HEAD(&circle, &items[4], circleq);
    CIRCLEQ_REMOVE(&circle, &items[4], circleq);
    CHECK_EQ(DIGITS(CIRCLEQ_FOREACH, &circle, circleq), 123);
    CHECK_EQ(DIGITS(CIRCLEQ_FOREACH_REVERSE, &circle, circleq), 321);
    CHECK(CIRCLEQ_LOOP_NEXT(&circle, (items + 3), circleq) == &items[1]);
}

RUN_CASES
