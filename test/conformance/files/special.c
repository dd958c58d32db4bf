/* Devices, FIFOs and /proc/self. */
#include "scratch.h"
#include <dirent.h>
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <sys/wait.h>

static const char *proc_path(const char *directory, int fd) {
    static char path[64];
    sprintf(path, "/proc/self/%s/%d", directory, fd);
    return path;
}

static int info_has(int fd, const char *wanted) {
    char text[1024] = {0};
    int info = CHECK_OK(open(proc_path("fdinfo", fd), O_RDONLY));
    CHECK_OK(read(info, text, sizeof text - 1));
    close(info);
    if (!strstr(text, wanted)) puts(text);
    return strstr(text, wanted) != NULL;
}

static int events_of(int fd) {
    struct pollfd watched = {fd, POLLIN | POLLOUT};
    CHECK_OK(poll(&watched, 1, 0));
    return watched.revents;
}

CASE(null_zero_full_and_urandom) {
    static char bytes[100000], zeros[sizeof bytes];
    struct epoll_event event = {EPOLLIN};
    int null = open("/dev/null", O_RDWR | O_CREAT | O_TRUNC, 0644), zero = open("/dev/zero", O_RDONLY);
    CHECK_EQ(write(null, bytes, sizeof bytes), sizeof bytes);
    CHECK_EQ(read(null, bytes, 1), 0);
    CHECK_EQ(lseek(null, 5, SEEK_SET), 0);
    CHECK_EQ(status_of(null).st_mode, S_IFCHR | 0666);
    CHECK_EQ(status_of(null).st_rdev, 0x103);
    CHECK_EQ(events_of(null), POLLIN | POLLOUT);
    CHECK_ERRNO(epoll_ctl(epoll_create1(0), EPOLL_CTL_ADD, null, &event), EPERM);
    CHECK(!isatty(null));
    CHECK_EQ(read(open("/dev/urandom", O_RDONLY), bytes, sizeof bytes), sizeof bytes);
    CHECK(memcmp(bytes + 99900, zeros, 100) != 0);
    CHECK_EQ(read(zero, bytes, sizeof bytes), sizeof bytes);
    CHECK(memcmp(bytes, zeros, sizeof bytes) == 0);
    CHECK_ERRNO(write(open("/dev/full", O_WRONLY), "x", 1), ENOSPC);
}

CASE(dev_stdin_opens_whatever_descriptor_0_is) {
    int ends[2];
    char byte;
    CHECK_OK(pipe(ends));
    CHECK_OK(dup2(ends[0], 0));
    CHECK_EQ(write(ends[1], "x", 1), 1);
    struct stat status;
    CHECK_OK(stat("/dev/stdin", &status));
    CHECK(S_ISFIFO(status.st_mode));
    CHECK_EQ(read(open("/dev/stdin", O_RDONLY), &byte, 1), 1);
    close(0);
    CHECK_ERRNO(open("/dev/stdin", O_RDONLY), ENOENT);
}

FILE_CASE(proc_self_fd_names_and_reopens) {
    char text[256] = {0};
    int fd = file_with("a", "text"), counter = eventfd(0, 0), found = 0;
    CHECK_OK(readlink(proc_path("fd", counter), text, sizeof text));
    CHECK(strcmp(text, "anon_inode:[eventfd]") == 0);
    CHECK_EQ(lseek(fd, 2, SEEK_SET), 2);
    CHECK_OK(unlink("a"));
    CHECK_OK(readlink(proc_path("fd", fd), text, sizeof text));
    CHECK(strstr(text, "/a (deleted)"));
    CHECK_EQ(read(open(proc_path("fd", fd), O_RDONLY), text, sizeof text), 4);
    CHECK_ERRNO(open(proc_path("fdinfo", 999), O_RDONLY), ENOENT);
    DIR *listing = opendir("/proc/self/fd");
    for (struct dirent *entry; (entry = readdir(listing));) found += atoi(entry->d_name) == counter;
    CHECK_EQ(found, 1);
}

struct process_stat {
    char name[16], state;
    int pid, parent, group, session, threads, fields;
};

static struct process_stat stat_of(pid_t pid) {
    struct process_stat found = {0};
    char text[1024] = {0};
    sprintf(text, "/proc/%d/stat", pid);
    int fd = CHECK_OK(open(text, O_RDONLY));
    CHECK_OK(read(fd, text, sizeof text - 1));
    close(fd);
    CHECK_EQ(sscanf(text, "%d", &found.pid), 1);
    sscanf(text, "%*d (%15[^)]", found.name);
    CHECK_EQ(sscanf(strchr(text, ')'), ") %c %d %d %d %*d %*d %*u %*u %*u %*u %*u %*u %*u %*d %*d %*d %*d %d",
                    &found.state, &found.parent, &found.group, &found.session, &found.threads),
             5);
    for (char *field = strtok(text, " "); field; field = strtok(NULL, " ")) found.fields++;
    return found;
}

CASE(proc_stat_follows_a_process_through_its_states) {
    CHECK_OK(prctl(PR_SET_NAME, "watcher"));
    struct process_stat own = stat_of(getpid());
    CHECK(strcmp(own.name, "watcher") == 0 && own.state == 'R' && own.threads == 1 && own.fields == 52);
    CHECK(own.pid == getpid() && own.parent == getppid() && own.group == getpgrp() && own.session == getsid(0));
    CHECK_OK(access("/proc/self/stat", R_OK));

    siginfo_t info;
    pid_t child = CHECK_OK(fork());
    while (child == 0) pause();
    while (stat_of(child).state != 'S') usleep(200);
    CHECK_EQ(stat_of(child).parent, getpid());
    CHECK_OK(kill(child, SIGSTOP));
    CHECK_OK(waitid(P_PID, child, &info, WSTOPPED));
    CHECK_EQ(stat_of(child).state, 'T');
    CHECK_OK(kill(child, SIGKILL));
    CHECK_OK(waitid(P_PID, child, &info, WEXITED | WNOWAIT));
    CHECK_EQ(stat_of(child).state, 'Z');
    CHECK_OK(waitid(P_PID, child, &info, WEXITED));
    char path[32];
    sprintf(path, "/proc/%d", child);
    CHECK_ERRNO(access(path, F_OK), ENOENT);
    CHECK_ERRNO(access("/proc/0/stat", F_OK), ENOENT);
}

CASE(fdinfo_of_each_event_descriptor) {
    char line[128];
    int counter = eventfd(255, EFD_NONBLOCK | EFD_CLOEXEC), epoll = epoll_create1(0);
    CHECK(info_has(counter, "pos:\t0\nflags:\t02004002\nmnt_id:"));
    CHECK(info_has(counter, "eventfd-count:               ff\neventfd-id: "));

    struct epoll_event event = {EPOLLIN | EPOLLET, {.u64 = 0xabc}};
    CHECK_OK(epoll_ctl(epoll, EPOLL_CTL_ADD, counter, &event));
    sprintf(line, "tfd: %8d events: 80000019 data:              abc  pos:0 ino:", counter);
    CHECK(info_has(epoll, line));

    int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    struct itimerspec setting = {.it_interval = {7, 5}, .it_value = {1000, 0}};
    CHECK_OK(timerfd_settime(timer, 0, &setting, NULL));
    CHECK(info_has(timer, "clockid: 1\nticks: 0\nsettime flags: 00\nit_value: ("));
    CHECK(info_has(timer, "it_interval: (7, 5)\n"));

    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGUSR1);
    CHECK(info_has(signalfd(-1, &set, 0), "sigmask:\t0000000000000202\n"));
}

CASE(a_file_of_proc_is_made_afresh_at_offset_0) {
    char text[256] = {0};
    int counter = eventfd(0, 0), info = CHECK_OK(open(proc_path("fdinfo", counter), O_RDONLY));
    CHECK_OK(eventfd_write(counter, 0xa));
    CHECK_EQ(read(info, text, 1), 1);
    CHECK_OK(eventfd_write(counter, 1));
    CHECK_OK(read(info, text, sizeof text - 1));
    CHECK(strstr(text, " a\neventfd-id"));
    CHECK_OK(pread(info, text, sizeof text - 1, 0));
    CHECK(strstr(text, " b\neventfd-id"));
    close(counter);
    CHECK_ERRNO(pread(info, text, 1, 0), ENOENT);
}

FILE_CASE(fifo_without_blocking) {
    char byte;
    CHECK_OK(mkfifo("fifo", 0666));
    CHECK_ERRNO(mkfifo("fifo", 0666), EEXIST);
    CHECK_EQ(status_at("fifo").st_mode, S_IFIFO | 0644);
    CHECK_ERRNO(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
    int reader = CHECK_OK(open("fifo", O_RDONLY | O_NONBLOCK));
    CHECK_EQ(events_of(reader), 0);
    CHECK_EQ(read(reader, &byte, 1), 0);
    int writer = CHECK_OK(open("fifo", O_WRONLY));
    CHECK_EQ(status_of(writer).st_ino, status_at("fifo").st_ino);
    CHECK_ERRNO(read(reader, &byte, 1), EAGAIN);
    CHECK_EQ(write(writer, "x", 1), 1);
    close(writer);
    CHECK_EQ(events_of(reader), POLLIN | POLLHUP);
    close(reader);
    /* The bytes go with the last descriptor. */
    int both = CHECK_OK(open("fifo", O_RDWR));
    CHECK_EQ(events_of(both), POLLOUT);
    CHECK_EQ(write(both, "y", 1), 1);
    CHECK(read(both, &byte, 1) == 1 && byte == 'y');
}

FILE_CASE(fifo_open_waits_for_the_other_end) {
    char text[8];
    CHECK_OK(mkfifo("fifo", 0600));
    /* Either end may come first, and a writer that has come and gone still counts. */
    for (int late_writer = 0; late_writer < 2; late_writer++) {
        if (fork() == 0) {
            if (late_writer) usleep(5000);
            _exit(write(open("fifo", O_WRONLY), "hi", 2) != 2);
        }
        if (!late_writer) usleep(5000);
        int reader = CHECK_OK(open("fifo", O_RDONLY)), status;
        CHECK_EQ(read(reader, text, sizeof text), 2);
        CHECK_EQ(read(reader, text, sizeof text), 0);
        close(reader);
        CHECK(wait(&status) > 0 && status == 0);
    }
}

static void ignore(int signal) { (void)signal; }

FILE_CASE(an_interrupted_fifo_open_leaves_no_reader) {
    struct sigaction action = {.sa_handler = ignore};
    CHECK_OK(mkfifo("fifo", 0600));
    CHECK_OK(sigaction(SIGALRM, &action, NULL));
    ualarm(5000, 5000);
    CHECK_ERRNO(open("fifo", O_RDONLY), EINTR);
    ualarm(0, 0);
    CHECK_ERRNO(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
}

RUN_CASES
