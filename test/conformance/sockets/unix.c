/* AF_UNIX sockets: streams, datagrams, packets, names and ancillary data. */
#include "sockets.h"
#include <pthread.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/stat.h>

static int a, b;

static void pair(int type) {
    int fds[2];
    CHECK_OK(socketpair(AF_UNIX, type, 0, fds));
    a = fds[0], b = fds[1];
}

static struct address path(const char *text) {
    struct address made = {offsetof(struct sockaddr_un, sun_path) + strlen(text) + 1, .local = {AF_UNIX}};
    strcpy(made.local.sun_path, text);
    return made;
}

static struct address abstract(const char *text) {
    struct address made = {.local = {AF_UNIX}};
    made.length = 3 + sprintf(made.local.sun_path + 1, "wakefd-test-%d-%s", getpid(), text);
    return made;
}

CASE(creation_checks_its_arguments) {
    int fds[2];
    struct stat status;
    CHECK_ERRNO(socket(12345, SOCK_STREAM, 0), EAFNOSUPPORT);
    CHECK_ERRNO(socket(AF_UNIX, SOCK_STREAM | 0x100, 0), EINVAL);
    CHECK_ERRNO(socket(AF_UNIX, 12, 0), EINVAL);
    CHECK_ERRNO(socket(AF_UNIX, SOCK_RDM, 0), ESOCKTNOSUPPORT);
    CHECK_ERRNO(socket(AF_UNIX, SOCK_STREAM, IPPROTO_TCP), EPROTONOSUPPORT);
    CHECK_ERRNO(socketpair(AF_INET, SOCK_STREAM, 0, fds), EOPNOTSUPP);
    CHECK_ERRNO(listen(eventfd(0, 0), 1), ENOTSOCK);
    CHECK_ERRNO(listen(99, 1), EBADF);
    pair(SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC);
    CHECK_EQ(fcntl(a, F_GETFL), O_RDWR | O_NONBLOCK);
    CHECK_EQ(fcntl(b, F_GETFD), FD_CLOEXEC);
    CHECK_EQ(get_option(a, SOL_SOCKET, SO_TYPE), SOCK_SEQPACKET);
    CHECK_EQ(get_option(a, SOL_SOCKET, SO_DOMAIN), AF_UNIX);
    CHECK_ERRNO(lseek(a, 0, SEEK_SET), ESPIPE);
    CHECK_OK(fstat(a, &status));
    CHECK(S_ISSOCK(status.st_mode));
    CHECK_EQ(name_of(a).length, 2);
    CHECK_EQ(peer_of(a).length, 2);
}

CASE(unconnected_sockets) {
    int stream = socket(AF_UNIX, SOCK_STREAM, 0), datagram = socket(AF_UNIX, SOCK_DGRAM, 0);
    int packet = socket(AF_UNIX, SOCK_SEQPACKET, 0);
    CHECK_EQ(ready(stream), OUT | HUP);
    CHECK_EQ(ready(packet), OUT | HUP);
    CHECK_EQ(ready(datagram), OUT);
    CHECK_ERRNO(read(stream, scratch, 1), EINVAL);
    CHECK_ERRNO(read(packet, scratch, 1), ENOTCONN);
    CHECK_ERRNO(write(stream, "x", 1), ENOTCONN);
    CHECK_ERRNO(write(packet, "x", 1), ENOTCONN);
    CHECK_ERRNO(write(datagram, "x", 1), ENOTCONN);
    CHECK_ERRNO(send_to(stream, "x", abstract("none")), EOPNOTSUPP);
    CHECK_ERRNO(listen(stream, 1), EINVAL);
    CHECK_ERRNO(listen(datagram, 1), EOPNOTSUPP);
    CHECK_ERRNO(accept(stream, NULL, NULL), EINVAL);
    CHECK_ERRNO(accept(datagram, NULL, NULL), EOPNOTSUPP);
    CHECK_ERRNO(shutdown(stream, 3), EINVAL);
    CHECK_OK(shutdown(stream, SHUT_RD));
}

CASE(stream_joins_writes_and_peeks) {
    pair(SOCK_STREAM);
    CHECK_EQ(ready(b), OUT);
    CHECK_ERRNO(recv(b, scratch, 1, MSG_DONTWAIT), EAGAIN);
    CHECK_EQ(read(b, scratch, 0), 0);
    SEND(a, "one");
    SEND(a, "two");
    CHECK_EQ(unread(b), 6);
    CHECK_EQ(ready(b), IN | OUT);
    RECEIVE(b, MSG_PEEK, "onetwo");
    CHECK_EQ(read(b, scratch, 2), 2);
    RECEIVE(b, MSG_WAITALL | MSG_DONTWAIT, "etwo");
    CHECK_ERRNO(send_to(a, "x", abstract("none")), EISCONN);
    check_bulk_transfer(a, b);
}

CASE(stream_half_close) {
    pair(SOCK_STREAM);
    signal(SIGPIPE, count_signal);
    SEND(a, "last");
    CHECK_OK(shutdown(a, SHUT_WR));
    CHECK_EQ(ready(a), OUT);
    CHECK_EQ(ready(b), IN | OUT | RDHUP);
    CHECK_ERRNO(send(a, "x", 1, MSG_NOSIGNAL), EPIPE);
    CHECK_EQ(caught, 0);
    CHECK_ERRNO(write(a, "x", 1), EPIPE);
    CHECK_EQ(caught, 1);
    RECEIVE(b, 0, "last");
    RECEIVE(b, 0, "");
    SEND(b, "reply");
    CHECK_OK(shutdown(a, SHUT_RD));
    CHECK_EQ(ready(b), IN | OUT | RDHUP | HUP);
    CHECK_ERRNO(write(b, "x", 1), EPIPE);
    RECEIVE(a, 0, "reply");
}

CASE(close_with_unread_data_resets) {
    pair(SOCK_STREAM);
    SEND(a, "lost");
    SEND(b, "kept");
    close(b);
    CHECK_EQ(ready(a), IN | OUT | RDHUP | HUP | ERR);
    CHECK_ERRNO(send(a, "x", 1, MSG_NOSIGNAL), EPIPE);
    RECEIVE(a, 0, "kept");
    CHECK_ERRNO(read(a, scratch, 1), ECONNRESET);
    RECEIVE(a, 0, "");
    CHECK_EQ(ready(a), IN | OUT | RDHUP | HUP);
    CHECK_EQ(peer_of(a).length, 2);
}

CASE(full_stream_wakes_its_writer_when_drained) {
    pair(SOCK_STREAM);
    long total = fill(a, 4096);
    int epoll = watch(a, EPOLLOUT | EPOLLET);
    CHECK_EQ(ready(a), 0);
    CHECK_EQ(read(b, scratch, 4096), 4096);
    CHECK_EQ(next_event(epoll, 0), 0);
    CHECK_EQ(recv(b, scratch, total - 4096, MSG_WAITALL), total - 4096);
    CHECK_EQ(next_event(epoll, 0), EPOLLOUT);
}

CASE(every_arrival_is_an_edge) {
    pair(SOCK_STREAM);
    int epoll = watch(b, EPOLLIN | EPOLLRDHUP | EPOLLET);
    for (int i = 0; i < 2; i++) {
        SEND(a, "x");
        CHECK_EQ(next_event(epoll, 0), EPOLLIN);
        CHECK_EQ(next_event(epoll, 0), 0);
    }
    shutdown(a, SHUT_WR);
    CHECK_EQ(next_event(epoll, 0), EPOLLIN | EPOLLRDHUP);
}

CASE(timeouts) {
    struct timeval value = {0, 1000000};
    socklen_t length = sizeof value;
    pair(SOCK_STREAM);
    CHECK_ERRNO(setsockopt(a, SOL_SOCKET, SO_RCVTIMEO, &value, length), EDOM);
    set_timeout(a, SO_RCVTIMEO, 20);
    set_timeout(a, SO_SNDTIMEO, 20);
    CHECK_OK(getsockopt(a, SOL_SOCKET, SO_RCVTIMEO, &value, &length));
    CHECK_EQ(value.tv_usec, 20000);
    long long start = now_ms();
    CHECK_ERRNO(read(a, scratch, 1), EAGAIN);
    CHECK_GE(now_ms() - start, 10);
    SEND(b, "part");
    RECEIVE(a, MSG_WAITALL, "part");
    long sent = write(a, scratch, sizeof scratch);
    CHECK(sent > 0 && sent < (long)sizeof scratch);
    CHECK_ERRNO(write(a, scratch, sizeof scratch), EAGAIN);
}

CASE(a_timeout_stops_a_restart) {
    pair(SOCK_STREAM);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = count_signal, .sa_flags = SA_RESTART}, NULL);
    set_timeout(a, SO_RCVTIMEO, 30000);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 5000}, {0, 5000}}, NULL);
    CHECK_ERRNO(read(a, scratch, 1), EINTR);
}

CASE(a_timeout_starts_again_with_each_step) {
    struct iovec byte = {scratch, 1};
    struct mmsghdr messages[2] = {{{.msg_iov = &byte, .msg_iovlen = 1}}, {{.msg_iov = &byte, .msg_iovlen = 1}}};
    pair(SOCK_STREAM);
    set_timeout(a, SO_RCVTIMEO, 60);
    set_timeout(a, SO_SNDTIMEO, 60);
    long long start = now_ms();
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(usleep(30000) || write(b, "x", 1) != 1);
    // On a busy machine the first step itself may time out.
    if (recvmmsg(a, messages, 2, 0, NULL) == 1) CHECK_GE(now_ms() - start, 80);
    reap(child);
    fill(a, 4096);
    start = now_ms();
    child = CHECK_OK(fork());
    if (child == 0) _exit(usleep(30000) || read(b, scratch, sizeof scratch) <= 0);
    static char large[1 << 20];
    if (write(a, large, sizeof large) > 0) CHECK_GE(now_ms() - start, 80);
    reap(child);
}

CASE(a_blocked_writer_gets_the_reset_and_no_signal) {
    pair(SOCK_STREAM);
    pid_t child = CHECK_OK(fork());
    if (child == 0) {
        close(b);
        CHECK_OK(write(a, scratch, sizeof scratch));
        // The write has used up the reset.
        CHECK_EQ(read(a, scratch, 1), 0);
        _exit(0);
    }
    wait_until_asleep(child);
    close(b);
    reap(child);
    pair(SOCK_STREAM);
    fill(a, 4096);
    child = CHECK_OK(fork());
    if (child == 0) _exit(write(a, "x", 1) != -1 || errno != EPIPE);
    wait_until_asleep(child);
    shutdown(b, SHUT_RD);
    reap(child);
}

CASE(a_blocking_read_waits_for_the_low_water_mark) {
    pair(SOCK_STREAM);
    set_option(a, SOL_SOCKET, SO_RCVLOWAT, 4);
    SEND(b, "ab");
    RECEIVE(a, MSG_PEEK, "ab");
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(usleep(5000) || write(b, "cde", 3) != 3);
    RECEIVE(a, 0, "abcde");
    reap(child);
    SEND(b, "f");
    set_timeout(a, SO_RCVTIMEO, 5);
    RECEIVE(a, 0, "f");
}

CASE(datagrams_keep_their_bounds) {
    pair(SOCK_DGRAM);
    SEND(a, "first");
    SEND(a, "");
    SEND(a, "third");
    SEND(a, "fourth");
    CHECK_EQ(unread(b), 5);
    CHECK_EQ(recv(b, scratch, 2, MSG_PEEK | MSG_TRUNC), 5);
    RECEIVE(b, MSG_WAITALL, "first");
    RECEIVE(b, 0, "");
    struct msghdr message = {.msg_iov = &(struct iovec){scratch, 2}, .msg_iovlen = 1};
    CHECK_EQ(recvmsg(b, &message, 0), 2);
    CHECK_EQ(message.msg_flags, MSG_TRUNC);
    RECEIVE(b, 0, "fourth");
    CHECK_ERRNO(send(a, scratch, sizeof scratch, 0), EMSGSIZE);
    CHECK_ERRNO(send(a, "x", 1, MSG_OOB), EOPNOTSUPP);
    fill(a, 0);
    CHECK_EQ(ready(a), 0);
}

CASE(datagram_peer_closes) {
    pair(SOCK_DGRAM);
    close(b);
    CHECK_EQ(ready(a), OUT);
    CHECK_ERRNO(write(a, "x", 1), ECONNREFUSED);
    CHECK_ERRNO(write(a, "x", 1), ENOTCONN);
}

CASE(datagram_shutdown) {
    pair(SOCK_DGRAM);
    CHECK_OK(shutdown(b, SHUT_RD));
    CHECK_EQ(ready(a), OUT);
    CHECK_EQ(ready(b), IN | OUT | RDHUP);
    CHECK_ERRNO(write(a, "x", 1), EPIPE);
    CHECK_ERRNO(recv(b, scratch, 1, MSG_DONTWAIT), EAGAIN);
    RECEIVE(b, 0, "");
}

CASE(named_datagrams) {
    struct address server = abstract("server"), from = {sizeof from.storage};
    int receiver = bound(SOCK_DGRAM, server), named = bound(SOCK_DGRAM, abstract("client"));
    int nameless = socket(AF_UNIX, SOCK_DGRAM, 0);
    CHECK_EQ(send_to(named, "x", server), 1);
    CHECK_EQ(send_to(nameless, "y", server), 1);
    CHECK_EQ(recvfrom(receiver, scratch, 9, 0, &from.any, &from.length), 1);
    CHECK(same(from, abstract("client")));
    CHECK_EQ(recvfrom(receiver, scratch, 9, 0, &from.any, &from.length), 1);
    CHECK_EQ(from.length, 0);
    CHECK_ERRNO(send_to(named, "x", abstract("none")), ECONNREFUSED);
    CHECK_OK(connect_to(receiver, abstract("client")));
    CHECK_ERRNO(send_to(nameless, "y", server), EPERM);
    CHECK_ERRNO(connect_to(nameless, server), EPERM);
    CHECK_OK(connect(receiver, &(struct sockaddr){AF_UNSPEC}, sizeof(struct sockaddr)));
    CHECK_EQ(send_to(nameless, "y", server), 1);
}

CASE(full_datagram_queue_holds_its_senders) {
    int receiver = bound(SOCK_DGRAM, abstract("server")), sender = dial(SOCK_DGRAM, abstract("server"));
    long queued = fill(sender, 1);
    int epoll = watch(sender, EPOLLOUT | EPOLLET);
    CHECK_EQ(ready(sender), 0);
    for (long i = 0; i < queued; i++) CHECK_EQ(read(receiver, scratch, 1), 1);
    CHECK_EQ(next_event(epoll, 0), EPOLLOUT);
    pid_t child = CHECK_OK(fork());
    for (long i = 0; i < 3 * queued; i++) CHECK_EQ(child ? read(receiver, scratch, 1) : write(sender, "x", 1), 1);
    if (child == 0) _exit(0);
    reap(child);
}

CASE(seqpacket_is_a_connection_of_datagrams) {
    int server = listening(SOCK_SEQPACKET, abstract("server"), 1);
    a = dial(SOCK_SEQPACKET, abstract("server"));
    SEND(a, "one");
    SEND(a, "two");
    b = CHECK_OK(accept(server, NULL, NULL));
    CHECK_EQ(unread(b), 6);
    CHECK_EQ(read(b, scratch, 1), 1);
    close(a);
    CHECK_EQ(ready(b), IN | OUT | RDHUP | HUP);
    RECEIVE(b, 0, "two");
    RECEIVE(b, MSG_DONTWAIT, "");
    CHECK_ERRNO(send(b, "x", 1, MSG_NOSIGNAL), EPIPE);
}

CASE(batches) {
    struct mmsghdr messages[4] = {0};
    struct iovec out[3] = {{"a", 1}, {"bb", 2}, {"ccc", 3}}, in = {scratch, 9};
    pair(SOCK_DGRAM);
    for (int i = 0; i < 3; i++) messages[i].msg_hdr = (struct msghdr){.msg_iov = out + i, .msg_iovlen = 1};
    messages[3].msg_hdr.msg_iovlen = 2000;
    CHECK_EQ(sendmmsg(a, messages, 4, 0), 3);
    CHECK_EQ(messages[2].msg_len, 3);
    CHECK_ERRNO(sendmmsg(a, messages + 3, 1, 0), EMSGSIZE);
    for (int i = 0; i < 4; i++) messages[i].msg_hdr = (struct msghdr){.msg_iov = &in, .msg_iovlen = 1};
    CHECK_EQ(recvmmsg(b, messages, 4, 0, &(struct timespec){0, 0}), 1);
    CHECK_EQ(recvmmsg(b, messages, 4, MSG_WAITFORONE, NULL), 2);
    CHECK_EQ(messages[1].msg_len, 3);
    CHECK_ERRNO(recvmmsg(b, messages, 4, MSG_DONTWAIT, NULL), EAGAIN);
    CHECK_ERRNO(recvmmsg(b, messages, 4, 0, &(struct timespec){0, -1}), EINVAL);
    pid_t child = CHECK_OK(fork());
    for (int i = 1; child == 0; i++) {
        write(a, "1234", i);
        if (i == 4) _exit(0);
        usleep(1000);
    }
    CHECK_EQ(recvmmsg(b, messages, 4, 0, NULL), 4);
    for (int i = 0; i < 4; i++) CHECK_EQ(messages[i].msg_len, i + 1);
    reap(child);
}

CASE(abstract_names) {
    struct address name = abstract("server"), automatic = {2, .local = {AF_UNIX}}, peer = {4};
    int server = bound(SOCK_STREAM, name), other = socket(AF_UNIX, SOCK_STREAM, 0);
    CHECK_ERRNO(bind_to(other, name), EADDRINUSE);
    CHECK_ERRNO(bind_to(server, abstract("again")), EINVAL);
    CHECK_ERRNO(bind_to(other, inet("127.0.0.1", 0)), EINVAL);
    CHECK_ERRNO(connect_to(other, name), ECONNREFUSED);
    bound(SOCK_DGRAM, name); /* Each type has names of its own. */
    CHECK_OK(bind_to(other, automatic));
    CHECK_EQ(name_of(other).length, 8);
    CHECK_OK(listen(server, 1));
    CHECK_EQ(ready(server), 0);
    CHECK_OK(connect_to(other, name));
    CHECK_ERRNO(connect_to(other, name), EISCONN);
    CHECK_EQ(ready(server), IN);
    int accepted = CHECK_OK(accept4(server, &peer.any, &peer.length, SOCK_NONBLOCK));
    CHECK_EQ(peer.length, 8);
    CHECK_EQ(peer.local.sun_path[2], 0); /* Only four bytes were stored. */
    CHECK_EQ(fcntl(accepted, F_GETFL), O_RDWR | O_NONBLOCK);
    CHECK(same(name_of(accepted), name) && same(peer_of(other), name));
    close(server);
    bound(SOCK_STREAM, name);
}

CASE(path_names) {
    char folder[] = "/tmp/sockets-XXXXXX";
    struct stat status;
    CHECK(mkdtemp(folder) && chdir(folder) == 0);
    int server = listening(SOCK_STREAM, path("server"), 4), other = socket(AF_UNIX, SOCK_STREAM, 0);
    CHECK_OK(stat("server", &status));
    CHECK(S_ISSOCK(status.st_mode));
    CHECK(same(name_of(server), path("server")));
    CHECK_ERRNO(open("server", O_RDONLY), ENXIO);
    CHECK_ERRNO(bind_to(other, path("server")), EADDRINUSE);
    CHECK_ERRNO(bind_to(other, path("none/server")), ENOENT);
    CHECK_ERRNO(connect_to(other, path("none")), ENOENT);
    CHECK_ERRNO(connect_to(other, path(".")), ECONNREFUSED);
    CHECK_ERRNO(connect_to(socket(AF_UNIX, SOCK_DGRAM, 0), path("server")), EPROTOTYPE);
    CHECK_OK(rename("server", "moved"));
    CHECK(same(peer_of(dial(SOCK_STREAM, path("./moved"))), path("server")));
    close(server);
    CHECK_ERRNO(connect_to(other, path("moved")), ECONNREFUSED);
    CHECK_ERRNO(bind_to(other, path("moved")), EADDRINUSE);
    CHECK_OK(unlink("moved"));
    CHECK_OK(bind_to(other, path("moved")));
    CHECK_OK(unlink("moved"));
    CHECK_OK(rmdir(folder));
}

CASE(backlog_and_a_closing_listener) {
    struct address name = abstract("server");
    int server = listening(SOCK_STREAM, name, 0), first = dial(SOCK_STREAM, name);
    CHECK_ERRNO(connect_to(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0), name), EAGAIN);
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(dial(SOCK_STREAM, name) < 0);
    usleep(2000);
    CHECK_OK(accept(server, NULL, NULL));
    reap(child);
    close(CHECK_OK(accept(server, NULL, NULL)));
    int waiting = dial(SOCK_STREAM, name);
    close(server);
    CHECK_EQ(ready(first), OUT);
    CHECK_EQ(ready(waiting), IN | OUT | RDHUP | HUP | ERR);
    CHECK_ERRNO(read(waiting, scratch, 1), ECONNRESET);
}

static int send_control(int fd, const char *text, int type, const void *data, size_t size) {
    static union { struct cmsghdr header; char bytes[2048]; } control;
    control.header = (struct cmsghdr){.cmsg_len = CMSG_LEN(size), .cmsg_level = SOL_SOCKET, .cmsg_type = type};
    memcpy(CMSG_DATA(&control.header), data, size);
    struct msghdr message = {.msg_iov = &(struct iovec){(void *)text, strlen(text)}, .msg_iovlen = 1,
                             .msg_control = &control, .msg_controllen = CMSG_SPACE(size)};
    return sendmsg(fd, &message, 0);
}

static int send_fd(int fd, const char *text, int passed) {
    return send_control(fd, text, SCM_RIGHTS, &passed, sizeof passed);
}

struct received { int bytes, flags, type, count, values[8]; };

static struct received receive_control(int fd, int room, int flags) {
    union { struct cmsghdr header; char bytes[64]; } control;
    struct msghdr message = {.msg_iov = &(struct iovec){scratch, 64}, .msg_iovlen = 1,
                             .msg_control = &control, .msg_controllen = CMSG_LEN(room * sizeof(int))};
    struct received got = {CHECK_OK(recvmsg(fd, &message, flags))};
    struct cmsghdr *header = CMSG_FIRSTHDR(&message);
    got.flags = message.msg_flags & ~MSG_CMSG_CLOEXEC;
    if (!header) return got;
    got.type = header->cmsg_type;
    got.count = (header->cmsg_len - CMSG_LEN(0)) / sizeof(int);
    memcpy(got.values, CMSG_DATA(header), got.count * sizeof(int));
    CHECK(!CMSG_NXTHDR(&message, header));
    return got;
}

/* Puts a pipe's only write end in flight on `fd`. The read end that it gives hangs up once that is dropped. */
static int send_witness(int fd) {
    int ends[2];
    CHECK_OK(pipe(ends));
    CHECK_EQ(send_fd(fd, "w", ends[1]), 1);
    close(ends[1]);
    return ends[0];
}

CASE(descriptors_pass_between_processes) {
    eventfd_t value;
    pair(SOCK_STREAM);
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(send_fd(a, "x", eventfd(42, 0)) != 1);
    reap(child);
    struct received peeked = receive_control(b, 4, MSG_PEEK), got = receive_control(b, 4, MSG_CMSG_CLOEXEC);
    CHECK(peeked.count == 1 && got.count == 1 && got.type == SCM_RIGHTS && got.flags == 0);
    CHECK_EQ(fcntl(peeked.values[0], F_GETFD), 0);
    CHECK_EQ(fcntl(got.values[0], F_GETFD), FD_CLOEXEC);
    CHECK_OK(eventfd_read(got.values[0], &value));
    CHECK_EQ(value, 42);
    CHECK_EQ(ready(peeked.values[0]), OUT);
}

CASE(descriptors_end_a_stream_read) {
    pair(SOCK_STREAM);
    SEND(a, "ab");
    send_fd(a, "cd", 0);
    send_fd(a, "ef", 0);
    SEND(a, "gh");
    CHECK_EQ(read(b, scratch, 1), 1);
    struct received got = receive_control(b, 4, MSG_WAITALL);
    CHECK(got.bytes == 3 && got.count == 1);
    CHECK_EQ(read(b, scratch, 1), 1); /* Takes the descriptor with it. */
    got = receive_control(b, 4, 0);
    CHECK(got.bytes == 3 && got.count == 0);
    CHECK_EQ(send_fd(a, "", 0), 0);
    CHECK_EQ(ready(b), OUT);
}

static void *close_when_blocked(void *fd) {
    wait_until_asleep(getpid());
    close(*(int *)fd);
    // Let the sender on, but leave its message.
    for (int left = unread(b); left > 0;) left -= CHECK_OK(read(b, scratch, left));
    return NULL;
}

CASE(a_blocked_send_holds_its_descriptors) {
    pthread_t thread;
    int passed = eventfd(7, 0);
    eventfd_t count;
    pair(SOCK_STREAM);
    fill(a, 4096);
    CHECK_EQ(pthread_create(&thread, NULL, close_when_blocked, &passed), 0);
    CHECK_EQ(send_fd(a, "x", passed), 1);
    pthread_join(thread, NULL);
    CHECK_OK(eventfd_read(receive_control(b, 1, 0).values[0], &count));
    CHECK_EQ(count, 7);
}

CASE(bad_control_messages) {
    int many[254] = {0};
    pair(SOCK_DGRAM);
    CHECK_ERRNO(send_fd(a, "x", 99), EBADF);
    CHECK_ERRNO(send_control(a, "x", SCM_RIGHTS, many, sizeof many), EINVAL);
    CHECK_ERRNO(send_control(a, "x", 77, many, 4), EINVAL);
    struct cmsghdr header = {.cmsg_len = 200, .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    CHECK_ERRNO(sendmsg(a, &(struct msghdr){.msg_control = &header, .msg_controllen = sizeof header}, 0), EINVAL);
    CHECK_EQ(ready(b), OUT);
}

CASE(descriptors_that_do_not_fit_are_closed) {
    int ends[2];
    pair(SOCK_DGRAM);
    pipe(ends);
    send_control(a, "x", SCM_RIGHTS, ends, sizeof ends);
    close(ends[1]);
    CHECK_EQ(ready(ends[0]), 0);
    struct received got = receive_control(b, 1, 0);
    CHECK(got.count == 1 && got.flags == MSG_CTRUNC);
    CHECK_EQ(ready(ends[0]), HUP);

    int witness = send_witness(a);
    RECEIVE(b, 0, "w");
    CHECK_EQ(ready(witness), HUP);

    witness = send_witness(a);
    CHECK_OK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){3, 3}));
    got = receive_control(b, 1, 0);
    CHECK(got.bytes == 1 && got.count == 0 && got.flags == MSG_CTRUNC);
    CHECK_EQ(ready(witness), HUP);
}

CASE(descriptors_in_flight_die_with_their_socket) {
    pair(SOCK_STREAM);
    int witness = send_witness(a);
    close(a);
    CHECK_EQ(ready(witness), 0);
    close(b);
    CHECK_EQ(ready(witness), HUP);
}

/* Linux looks for cycles when any AF_UNIX socket closes. */
static void prompt_collection(void) { close(socket(AF_UNIX, SOCK_DGRAM, 0)); }

CASE(cycles_in_flight_are_collected) {
    pair(SOCK_STREAM);
    int witness = send_witness(a), keeper[2];
    send_fd(a, "b", b);
    send_fd(b, "a", a);
    send_fd(a, "a", a);
    socketpair(AF_UNIX, SOCK_DGRAM, 0, keeper);
    send_fd(keeper[0], "k", b);
    close(a), close(b);
    prompt_collection();
    usleep(5000);
    CHECK_EQ(ready(witness), 0); /* The keeper still leads to the cycle. */
    close(receive_control(keeper[1], 1, 0).values[0]);
    prompt_collection();
    CHECK_EQ(ready_after(witness, IN), HUP);
}

CASE(cycles_through_a_backlog_are_collected) {
    int server = listening(SOCK_STREAM, abstract("server"), 1), client = dial(SOCK_STREAM, abstract("server"));
    int witness = send_witness(client);
    send_fd(client, "s", server);
    close(server);
    prompt_collection();
    CHECK_EQ(ready_after(witness, IN), HUP);
}

CASE(waiting_for_all_stops_at_another_sender) {
    pair(SOCK_STREAM);
    set_option(a, SOL_SOCKET, SO_PASSCRED, 1);
    SEND(b, "mine");
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(usleep(5000) || write(b, scratch, 100) != 100);
    RECEIVE(a, MSG_WAITALL, "mine");
    reap(child);
}

CASE(credentials) {
    struct ucred peer;
    socklen_t length = sizeof peer;
    int server = listening(SOCK_SEQPACKET, abstract("server"), 1);
    struct address name = name_of(server);
    set_option(server, SOL_SOCKET, SO_PASSCRED, 1);
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(write(dial(SOCK_SEQPACKET, name), "x", 1) != 1);
    reap(child);
    int accepted = CHECK_OK(accept(server, NULL, NULL));
    CHECK_OK(getsockopt(accepted, SOL_SOCKET, SO_PEERCRED, &peer, &length));
    CHECK(peer.pid == child && peer.uid == geteuid() && peer.gid == getegid());
    struct received got = receive_control(accepted, 3, 0);
    CHECK(got.type == SCM_CREDENTIALS && got.count == 3 && got.values[0] == child);
}

RUN_CASES
