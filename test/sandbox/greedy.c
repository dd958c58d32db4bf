/* Takes one kind of resource until it is refused, and prints how many it got and the errno. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static char data[65536];
static char **arguments;
static void *volatile kept;

static void *rest(void *unused) {
    for (;;) pause();
    return unused;
}

static int memory(void) { return (kept = malloc(1 << 20)) ? 0 : -1; }
static int descriptors(void) { return eventfd(0, 0); }
static int timers(void) { return timer_create(CLOCK_MONOTONIC, NULL, &(timer_t){0}); }
static int signals(void) { return sigqueue(getpid(), SIGRTMIN, (union sigval){0}); }

static int processes(void) {
    pid_t child = fork();
    if (child == 0) rest(NULL);
    return child;
}

static int threads(void) {
    errno = pthread_create(&(pthread_t){0}, NULL, rest, NULL);
    return errno ? -1 : 0;
}

static int watches(void) {
    return epoll_ctl(epoll_create1(0), EPOLL_CTL_ADD, 0, &(struct epoll_event){EPOLLIN});
}

static int pipes(void) {
    int ends[2];
    return pipe(ends) < 0 ? -1 : write(ends[1], data, sizeof data);
}

static int sockets(void) {
    int ends[2];
    return socketpair(AF_UNIX, SOCK_STREAM, 0, ends) < 0 ? -1 : write(ends[1], data, sizeof data - 4096);
}

static int files(void) { return write(open("file", O_CREAT | O_WRONLY | O_APPEND, 0666), data, sizeof data); }

static const char *outcome(long result) { return result < 0 ? strerrorname_np(errno) : "ok"; }
#define SHOW(call) printf("%s %s\n", #call, outcome((long)(call)))

static void churn(void) {
    int count = 0, status;
    for (; count < atoi(arguments[2]); count++) {
        pid_t child = fork();
        if (child == 0) _exit(count % 100);
        if (child < 0 || waitpid(child, &status, 0) != child || WEXITSTATUS(status) != count % 100) break;
    }
    printf("%d\n", count);
}

static struct sockaddr_in port(void) { return (struct sockaddr_in){AF_INET, htons(80), {htonl(INADDR_LOOPBACK)}}; }
static const struct sockaddr ABSTRACT = {AF_UNIX, "\0name"};

/* Takes a name of every kind, and reports once its input ends whether anything has happened to it. */
static void own(void) {
    struct sockaddr_in address = port();
    int tcp = socket(AF_INET, SOCK_STREAM, 0), local = socket(AF_UNIX, SOCK_STREAM, 0);
    int failed = bind(tcp, (void *)&address, sizeof address) | bind(local, &ABSTRACT, sizeof ABSTRACT);
    failed |= listen(tcp, 1) | listen(local, 1) | mkdir("/mine", 0777) | !sem_open("/mine", O_CREAT, 0666, 0);
    sigset_t set;
    sigfillset(&set);
    sigprocmask(SIG_BLOCK, &set, NULL);
    time_t before = time(NULL);
    dprintf(2, "ready");
    read(0, data, 1);
    printf("failed %d, signalled %d, ", failed, sigtimedwait(&set, NULL, &(struct timespec){0}) > 0);
    printf("clock moved %d\n", time(NULL) - before > 100000);
}

static void pry(void) {
    pid_t other = atoi(arguments[2]);
    struct sockaddr_in address = port();
    struct timespec later = {time(NULL) + 1000000};
    SHOW(kill(other, SIGUSR1));
    SHOW(kill(-other, SIGUSR1));
    SHOW(kill(-1, SIGUSR1));
    SHOW(sigqueue(other, SIGRTMIN, (union sigval){0}));
    SHOW(kill(1, SIGKILL));
    SHOW(getpgid(other));
    SHOW(setpgid(0, other));
    SHOW(waitpid(other, NULL, 0));
    SHOW(prlimit(other, RLIMIT_NOFILE, &(struct rlimit){0}, NULL));
    SHOW(clock_gettime((~other << 3) | 2, &later));
    SHOW(connect(socket(AF_INET, SOCK_STREAM, 0), (void *)&address, sizeof address));
    SHOW(connect(socket(AF_UNIX, SOCK_STREAM, 0), &ABSTRACT, sizeof ABSTRACT));
    snprintf(data, sizeof data, "/proc/%d/stat", other);
    SHOW(open(data, O_RDONLY));
    SHOW(access("/mine", F_OK));
    SHOW(sem_open("/mine", 0) ? 0 : -1);
    SHOW(clock_settime(CLOCK_REALTIME, &later));
}

static void try_calls(void) {
    SHOW(eventfd(0, 0));
    SHOW(lseek(0, 0, SEEK_SET));
    SHOW(socket(AF_UNIX, SOCK_STREAM, 0));
    SHOW(setrlimit(RLIMIT_NOFILE, &(struct rlimit){100, 100}));
    fflush(stdout);
    if (arguments[2]) SHOW(execl(arguments[2], "greedy", "try_calls", NULL));
}

static void change_file(void) {
    int fd = open("/tmp/file", O_CREAT | O_WRONLY, 0644);
    SHOW(fchmod(fd, 0600));
    SHOW(fchown(fd, -1, -1));
    SHOW(fchmod(fd + 1, 0600));
    SHOW(fchmod(AT_FDCWD, 0600));
}

int main(int argc, char **argv) {
#define ENTRY(name) {#name, name}
    static const struct {
        const char *name;
        int (*take)(void);
    } kinds[] = {
        ENTRY(memory), ENTRY(descriptors), ENTRY(timers), ENTRY(signals), ENTRY(processes),
        ENTRY(threads), ENTRY(watches), ENTRY(pipes), ENTRY(sockets), ENTRY(files),
    };
    arguments = argv;
    if (strcmp(argv[1], "churn") == 0) churn();
    if (strcmp(argv[1], "own") == 0) own();
    if (strcmp(argv[1], "pry") == 0) pry();
    if (strcmp(argv[1], "try_calls") == 0) try_calls();
    if (strcmp(argv[1], "change_file") == 0) change_file();
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (strcmp(argv[1], kinds[i].name) != 0) continue;
        sigset_t set;
        sigemptyset(&set);
        sigaddset(&set, SIGRTMIN);
        sigprocmask(SIG_BLOCK, &set, NULL);
        int count = 0;
        while (kinds[i].take() >= 0) count++;
        const char *error = strerrorname_np(errno);
        /* The report needs a buffer too. */
        for (int fd = 3; fd < 100; fd++) close(fd);
        printf("%d %s\n", count, error);
        /* What it gives back, it can have again. */
        if (kinds[i].take != processes) continue;
        kill(-1, SIGKILL);
        while (wait(NULL) > 0) {}
        puts(outcome(processes()));
        kill(-1, SIGKILL);
    }
}
