/*
 * Uses every kind of kernel object, and blocks in every way. It carries on whatever fails, and prints each failure's
 * errno, so that a test can fail any one allocation or kill any one process.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define TRY(call) tried((long)(call), #call)

static const struct timespec SOON = {0, 1000000};
static char data[100000];

static long tried(long result, const char *call) {
    if (result < 0) dprintf(1, "%s %s\n", strerrorname_np(errno), call);
    return result;
}

static void ignore(int signal) { (void)signal; }

static void *write_soon(void *fd) {
    nanosleep(&SOON, NULL);
    TRY(write((long)fd, &(eventfd_t){1}, 8));
    return NULL;
}

static void readiness(void) {
    int counter = TRY(eventfd(0, 0)), inner = TRY(epoll_create1(0)), outer = TRY(epoll_create1(0));
    int timer = TRY(timerfd_create(CLOCK_REALTIME, 0));
    struct epoll_event event = {EPOLLIN};
    for (int i = 0; i < 6; i++) TRY(epoll_ctl(inner, EPOLL_CTL_ADD, TRY(fcntl(counter, F_DUPFD, 30 * i)), &event));
    TRY(epoll_ctl(outer, EPOLL_CTL_ADD, inner, &event));
    struct pollfd fds[] = {{counter, POLLIN}, {outer, POLLIN}, {timer, POLLIN}};
    TRY(poll(fds, 3, 1));
    fd_set set = {0};
    if (inner >= 0) FD_SET(inner, &set);
    TRY(select(64, &set, NULL, NULL, &(struct timeval){0, 1000}));
    pthread_t thread;
    errno = pthread_create(&thread, NULL, write_soon, (void *)(long)counter);
    int started = tried(errno ? -1 : 0, "pthread_create") == 0;
    TRY(epoll_wait(outer, &event, 1, 10));
    TRY(timerfd_settime(timer, 0, &(struct itimerspec){.it_value = SOON}, NULL));
    if (started) pthread_join(thread, NULL);
    TRY(read(timer, data, 8));
}

static void signals(void) {
    sigset_t set;
    timer_t timer;
    sigemptyset(&set);
    sigaddset(&set, SIGRTMIN);
    sigprocmask(SIG_BLOCK, &set, NULL);
    signal(SIGALRM, ignore);
    int fd = TRY(signalfd(-1, &set, 0));
    if (TRY(sigqueue(getpid(), SIGRTMIN, (union sigval){0})) == 0) TRY(read(fd, data, 128));
    if (TRY(timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_signo = SIGRTMIN}, &timer)) == 0) {
        TRY(timer_settime(timer, 0, &(struct itimerspec){SOON, SOON}, NULL));
        TRY(sigwaitinfo(&set, NULL));
        TRY(read(fd, data, 128));
    }
    TRY(setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {5}}, NULL));
    if (TRY(setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL)) < 0) return;
    pause();
    sigsuspend(&set);
}

/* The child has more to write than fits, so each side blocks on the other. */
static void stream(int reader, int writer) {
    pid_t child = TRY(fork());
    if (child == 0) {
        close(reader);
        nanosleep(&SOON, NULL);
        for (int i = 0; i < 3; i++) TRY(write(writer, data, sizeof data));
        _exit(0);
    }
    close(writer);
    while (TRY(read(reader, data, sizeof data)) > 0) {}
    close(reader);
    if (child > 0) TRY(waitpid(child, NULL, 0));
}

static void pipes(void) {
    int ends[2];
    if (TRY(pipe(ends)) < 0) return;
    TRY(fcntl(ends[0], F_SETPIPE_SZ, 1 << 17));
    stream(ends[0], ends[1]);
}

static void serve(struct sockaddr *address, socklen_t length) {
    int listener = TRY(socket(address->sa_family, SOCK_STREAM, 0));
    if (TRY(bind(listener, address, length)) < 0 || TRY(listen(listener, 0)) < 0) return;
    if (TRY(fork()) == 0) {
        close(listener);
        nanosleep(&SOON, NULL);
        /* The last of these waits for room in the backlog. */
        for (int i = 0; i < 3; i++) {
            int client = TRY(socket(address->sa_family, SOCK_STREAM, 0));
            if (TRY(connect(client, address, length)) == 0) TRY(send(client, data, 100, 0));
        }
        _exit(0);
    }
    TRY(setsockopt(listener, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){5}, sizeof(struct timeval)));
    for (int i = 0; i < 3; i++) TRY(recv(TRY(accept(listener, NULL, NULL)), data, 100, MSG_WAITALL));
}

static struct sockaddr_in loopback(void) { return (struct sockaddr_in){AF_INET, htons(80), {htonl(INADDR_LOOPBACK)}}; }

static void internet(void) {
    struct sockaddr_in address = loopback();
    serve((struct sockaddr *)&address, sizeof address);
    int udp = TRY(socket(AF_INET, SOCK_DGRAM, 0));
    TRY(bind(udp, (struct sockaddr *)&address, sizeof address));
    TRY(sendto(udp, data, 1000, 0, (struct sockaddr *)&address, sizeof address));
}

static void local(void) {
    struct sockaddr_un address = {AF_UNIX, "socket"};
    int pair[2];
    serve((struct sockaddr *)&address, sizeof address);
    if (TRY(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, pair)) == 0) stream(pair[0], pair[1]);
    if (TRY(socketpair(AF_UNIX, SOCK_DGRAM, 0, pair)) < 0) return;

    /* Both ends travel in their own queue, and one copy stays there. */
    struct {
        struct cmsghdr header;
        int fds[2];
    } rights = {{CMSG_LEN(8), SOL_SOCKET, SCM_RIGHTS}, {pair[0], pair[1]}};
    struct msghdr message = {NULL, 0, &(struct iovec){data, 1}, 1, &rights, sizeof rights};
    for (int i = 0; i < 2; i++) TRY(sendmsg(pair[0], &message, 0));
    TRY(recvmsg(pair[1], &message, MSG_DONTWAIT));
}

static void files(void) {
    TRY(mkdir("folder", 0777));
    TRY(chdir("folder"));
    TRY(write(TRY(open("file", O_CREAT | O_RDWR, 0666)), data, 100));
    if (TRY(mkfifo("fifo", 0666)) < 0) return;
    if (TRY(fork()) == 0) _exit(TRY(write(TRY(open("fifo", O_WRONLY)), data, 1)) < 0);
    TRY(read(TRY(open("fifo", O_RDONLY)), data, 1));
}

static void processes(void) {
    TRY(setgroups(1, &(gid_t){7}));
    TRY(setrlimit(RLIMIT_CPU, &(struct rlimit){100, 100}));
    sem_t *semaphore = sem_open("/semaphore", O_CREAT, 0666, 0);
    if (tried(semaphore ? 0 : -1, "sem_open") < 0) return;
    pid_t child = TRY(fork());
    if (child == 0) {
        raise(SIGSTOP);
        sem_post(semaphore);
        _exit(0);
    }
    if (child < 0) return;
    TRY(waitpid(child, NULL, WUNTRACED));
    kill(child, SIGCONT);
    TRY(sem_wait(semaphore));
    if (TRY(vfork()) == 0) _exit(TRY(execl("/proc/self/exe", "workout", "done", NULL)));
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {
        {"readiness", readiness}, {"signals", signals}, {"pipes", pipes},         {"internet", internet},
        {"local", local},         {"files", files},     {"processes", processes},
    };
    signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        if (argc > 1 && strcmp(argv[1], parts[i].name) == 0) {
            parts[i].run();
            puts("finished");
        }
    }
}
