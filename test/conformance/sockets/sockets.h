/* What the socket programs share. */
#pragma once
#include "../check.h"
#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <time.h>

#define IN POLLIN
#define PRI POLLPRI
#define OUT POLLOUT
#define ERR POLLERR
#define HUP POLLHUP
#define RDHUP POLLRDHUP

#define SEND(fd, text) CHECK_EQ(send(fd, text, strlen(text), 0), strlen(text))

/* A `recv` of up to 64 bytes gives exactly `text`. */
#define RECEIVE(fd, flags, text)                                  \
    do {                                                          \
        char got_[64];                                            \
        CHECK_EQ(recv(fd, got_, sizeof got_, flags), strlen(text)); \
        CHECK(memcmp(got_, text, strlen(text)) == 0);             \
    } while (0)

static char scratch[1 << 18];

struct address {
    socklen_t length;
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
        struct sockaddr_un local;
        struct sockaddr_storage storage;
    };
};

static inline int ready(int fd) {
    struct pollfd entry = {fd, IN | PRI | OUT | RDHUP, 0};
    CHECK_OK(poll(&entry, 1, 0));
    return entry.revents;
}

/* Linux's loopback may deliver after the sender has returned, so wait for one of `events` before looking. */
static inline int ready_after(int fd, int events) {
    struct pollfd entry = {fd, events, 0};
    CHECK_EQ(poll(&entry, 1, 20000), 1);
    return ready(fd);
}

static inline int get_option(int fd, int level, int name) {
    int value = -1;
    socklen_t length = sizeof value;
    CHECK_OK(getsockopt(fd, level, name, &value, &length));
    return value;
}

static inline void set_option(int fd, int level, int name, int value) {
    CHECK_OK(setsockopt(fd, level, name, &value, sizeof value));
}

static inline void set_timeout(int fd, int name, int milliseconds) {
    struct timeval timeout = {milliseconds / 1000, milliseconds % 1000 * 1000};
    CHECK_OK(setsockopt(fd, SOL_SOCKET, name, &timeout, sizeof timeout));
}

static inline int unread(int fd) {
    int count = -1;
    CHECK_OK(ioctl(fd, FIONREAD, &count));
    return count;
}

static inline struct address name_of(int fd) {
    struct address name = {sizeof name.storage};
    CHECK_OK(getsockname(fd, &name.any, &name.length));
    return name;
}

static inline struct address peer_of(int fd) {
    struct address name = {sizeof name.storage};
    CHECK_OK(getpeername(fd, &name.any, &name.length));
    return name;
}

static inline int same(struct address a, struct address b) {
    return a.length == b.length && memcmp(&a.any, &b.any, a.length) == 0;
}

static inline struct address inet(const char *host, int port) {
    struct address made = {0};
    int v6 = strchr(host, ':') != NULL;
    made.length = v6 ? sizeof made.v6 : sizeof made.v4;
    made.any.sa_family = v6 ? AF_INET6 : AF_INET;
    made.v4.sin_port = htons(port);
    CHECK_EQ(inet_pton(made.any.sa_family, host, v6 ? (void *)&made.v6.sin6_addr : &made.v4.sin_addr), 1);
    return made;
}

static inline int port_of(int fd) { return ntohs(name_of(fd).v4.sin_port); }
static inline int bind_to(int fd, struct address name) { return bind(fd, &name.any, name.length); }
static inline int connect_to(int fd, struct address name) { return connect(fd, &name.any, name.length); }

static inline int send_to(int fd, const char *text, struct address name) {
    return sendto(fd, text, strlen(text), MSG_DONTWAIT, &name.any, name.length);
}

static inline int bound(int type, struct address name) {
    int fd = CHECK_OK(socket(name.any.sa_family, type, 0));
    CHECK_OK(bind_to(fd, name));
    return fd;
}

static inline int listening(int type, struct address name, int backlog) {
    int fd = bound(type, name);
    CHECK_OK(listen(fd, backlog));
    return fd;
}

static inline int dial(int type, struct address name) {
    int fd = CHECK_OK(socket(name.any.sa_family, type, 0));
    CHECK_OK(connect_to(fd, name));
    return fd;
}

/* Sends until the socket is full. Gives the bytes sent. */
static inline long fill(int fd, size_t piece) {
    long total = 0, sent;
    while ((sent = send(fd, scratch, piece, MSG_DONTWAIT)) >= 0) CHECK_LE(total += sent, 64 << 20);
    CHECK_EQ(errno, EAGAIN);
    return total;
}

static inline int watch(int fd, unsigned events) {
    int epoll = CHECK_OK(epoll_create1(0));
    CHECK_OK(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){events}));
    return epoll;
}

static inline unsigned next_event(int epoll, int milliseconds) {
    struct epoll_event event = {0};
    CHECK_OK(epoll_wait(epoll, &event, 1, milliseconds));
    return event.events;
}

static inline void reap(pid_t child) {
    int status;
    CHECK_EQ(waitpid(child, &status, 0), child);
    CHECK_EQ(status, 0);
}

/* Returns once the main thread of `pid` is in a call that blocks. */
static inline void wait_until_asleep(pid_t pid) {
    char path[32], text[256];
    sprintf(path, "/proc/%d/stat", pid);
    do {
        usleep(1000);
        int fd = CHECK_OK(open(path, O_RDONLY));
        text[CHECK_OK(read(fd, text, sizeof text - 1))] = 0;
        close(fd);
    } while (strrchr(text, ')')[2] != 'S');
}

static inline long long now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static volatile sig_atomic_t caught;
static void count_signal(int number) { caught += number != 0; }

/* Sends a megabyte in one blocking call from a child, and checks each byte. */
static inline void check_bulk_transfer(int from, int to) {
    static unsigned char data[1 << 20], got[sizeof data];
    for (size_t i = 0; i < sizeof data; i++) data[i] = i % 251;
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(write(from, data, sizeof data) != sizeof data);
    CHECK_EQ(recv(to, got, 1000, MSG_WAITALL), 1000);
    CHECK_EQ(recv(to, got + 1000, sizeof got - 1000, MSG_WAITALL), sizeof got - 1000);
    CHECK(memcmp(data, got, sizeof data) == 0);
    reap(child);
}
