/* TCP and UDP over the loopback. */
#include "sockets.h"
#include <netinet/tcp.h>
#include <sys/resource.h>

#define LOOPBACK inet("127.0.0.1", 0)

static int server, client, accepted;

static void establish(void) {
    server = listening(SOCK_STREAM, LOOPBACK, 8);
    client = dial(SOCK_STREAM, name_of(server));
    accepted = CHECK_OK(accept(server, NULL, NULL));
}

static void reset(int fd) {
    CHECK_OK(setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger)));
    close(fd);
}

static int with_option(int type, int name) {
    int fd = CHECK_OK(socket(AF_INET, type, 0));
    set_option(fd, SOL_SOCKET, name, 1);
    return fd;
}

static int disconnect(int fd) { return connect(fd, &(struct sockaddr){AF_UNSPEC}, sizeof(struct sockaddr)); }

CASE(a_new_socket) {
    struct address name = {sizeof name.storage};
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    CHECK_ERRNO(socket(AF_INET, SOCK_STREAM, IPPROTO_UDP), EPROTONOSUPPORT);
    CHECK_ERRNO(socket(AF_INET, SOCK_RDM, 0), ESOCKTNOSUPPORT);
    CHECK_EQ(ready(fd), OUT | HUP);
    CHECK_ERRNO(read(fd, scratch, 1), ENOTCONN);
    CHECK_ERRNO(send(fd, "x", 1, MSG_NOSIGNAL), EPIPE);
    CHECK_ERRNO(accept(fd, NULL, NULL), EINVAL);
    CHECK_ERRNO(getpeername(fd, &name.any, &name.length), ENOTCONN);
    CHECK_ERRNO(bind(fd, &name.any, 8), EINVAL);
    CHECK_ERRNO(bind_to(fd, inet("::1", 0)), EAFNOSUPPORT);
    CHECK_ERRNO(shutdown(fd, SHUT_RDWR), ENOTCONN);
    CHECK(same(name_of(fd), inet("0.0.0.0", 0)));
}

CASE(options) {
    int fd = socket(AF_INET, SOCK_STREAM, 0), udp = socket(AF_INET, SOCK_DGRAM, 0), value = 1;
    int flags[][2] = {{SOL_SOCKET, SO_REUSEADDR}, {SOL_SOCKET, SO_REUSEPORT}, {SOL_SOCKET, SO_KEEPALIVE},
                      {SOL_SOCKET, SO_BROADCAST}, {SOL_SOCKET, SO_OOBINLINE}, {IPPROTO_TCP, TCP_NODELAY},
                      {IPPROTO_TCP, TCP_CORK}};
    for (int i = 0; i < 7; i++) {
        CHECK_EQ(get_option(fd, flags[i][0], flags[i][1]), 0);
        set_option(fd, flags[i][0], flags[i][1], 7);
        CHECK_EQ(get_option(fd, flags[i][0], flags[i][1]), 1);
    }
    set_option(fd, SOL_SOCKET, SO_RCVBUF, 10000);
    CHECK_EQ(get_option(fd, SOL_SOCKET, SO_RCVBUF), 20000);
    set_option(fd, SOL_SOCKET, SO_SNDBUF, 1);
    CHECK_EQ(get_option(fd, SOL_SOCKET, SO_SNDBUF), 4608);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, 30);
    CHECK_EQ(get_option(fd, IPPROTO_TCP, TCP_KEEPIDLE), 30);
    CHECK_ERRNO(setsockopt(fd, IPPROTO_TCP, TCP_KEEPCNT, &(int){0}, 4), EINVAL);
    CHECK_EQ(get_option(fd, SOL_SOCKET, SO_PROTOCOL), IPPROTO_TCP);
    CHECK_EQ(get_option(fd, SOL_SOCKET, SO_ACCEPTCONN), 0);
    CHECK_ERRNO(setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &value, 2), EINVAL);
    CHECK_ERRNO(setsockopt(fd, SOL_SOCKET, SO_TYPE, &value, 4), ENOPROTOOPT);
    CHECK_ERRNO(setsockopt(fd, SOL_SOCKET, 9999, &value, 4), ENOPROTOOPT);
    CHECK_ERRNO(setsockopt(udp, IPPROTO_TCP, TCP_NODELAY, &value, 4), ENOPROTOOPT);
    CHECK_ERRNO(setsockopt(socket(AF_UNIX, SOCK_STREAM, 0), IPPROTO_TCP, TCP_NODELAY, &value, 4), EOPNOTSUPP);

    struct linger linger = {5, 9};
    socklen_t length = 100;
    CHECK_OK(setsockopt(fd, SOL_SOCKET, SO_LINGER, &linger, sizeof linger));
    CHECK_OK(getsockopt(fd, SOL_SOCKET, SO_LINGER, &linger, &length));
    CHECK(length == sizeof linger && linger.l_onoff == 1 && linger.l_linger == 9);
}

CASE(a_connection) {
    establish();
    CHECK(same(peer_of(client), name_of(server)) && same(name_of(accepted), name_of(server)));
    CHECK(same(peer_of(accepted), name_of(client)));
    CHECK_EQ(get_option(server, SOL_SOCKET, SO_ACCEPTCONN), 1);
    CHECK_EQ(ready(server), 0);
    CHECK_EQ(ready(client), OUT);
    CHECK_ERRNO(connect_to(client, name_of(server)), EISCONN);
    CHECK_ERRNO(listen(client, 1), EINVAL);
    CHECK_ERRNO(bind_to(client, LOOPBACK), EINVAL);
    CHECK_ERRNO(read(server, scratch, 1), ENOTCONN);
    SEND(client, "skip and keep");
    CHECK_EQ(ready_after(accepted, IN), IN | OUT);
    CHECK_EQ(unread(accepted), 13);
    CHECK_EQ(recv(accepted, NULL, 9, MSG_TRUNC), 9);
    RECEIVE(accepted, MSG_PEEK, "keep");
    RECEIVE(accepted, 0, "keep");
    check_bulk_transfer(client, accepted);
}

CASE(accept_inherits_options_but_not_flags) {
    server = listening(SOCK_STREAM | SOCK_NONBLOCK, LOOPBACK, 8);
    set_option(server, IPPROTO_TCP, TCP_NODELAY, 1);
    CHECK_ERRNO(accept(server, NULL, NULL), EAGAIN);
    CHECK_ERRNO(accept4(server, NULL, NULL, 1), EINVAL);
    dial(SOCK_STREAM, name_of(server));
    CHECK_EQ(ready_after(server, IN), IN);
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){3, limit.rlim_max});
    CHECK_ERRNO(accept(server, NULL, NULL), EMFILE); /* The connection stays queued. */
    setrlimit(RLIMIT_NOFILE, &limit);
    accepted = CHECK_OK(accept(server, NULL, NULL));
    CHECK_EQ(get_option(accepted, IPPROTO_TCP, TCP_NODELAY), 1);
    CHECK_EQ(fcntl(accepted, F_GETFL), O_RDWR);
}

CASE(refusal) {
    server = bound(SOCK_STREAM, LOOPBACK);
    client = socket(AF_INET, SOCK_STREAM, 0);
    CHECK_ERRNO(connect_to(client, name_of(server)), ECONNREFUSED);
    CHECK_EQ(ready(client), OUT | HUP);
    fcntl(client, F_SETFL, O_NONBLOCK);
    CHECK_ERRNO(connect_to(client, name_of(server)), EINPROGRESS);
    CHECK_EQ(ready_after(client, OUT), IN | OUT | RDHUP | HUP | ERR);
    CHECK_ERRNO(connect_to(client, name_of(server)), ECONNREFUSED);
    CHECK_ERRNO(connect_to(client, name_of(server)), EINPROGRESS);
    ready_after(client, OUT);
    CHECK_EQ(get_option(client, SOL_SOCKET, SO_ERROR), ECONNREFUSED);
    CHECK_ERRNO(connect_to(client, name_of(server)), ECONNABORTED);
    listen(server, 1);
    fcntl(client, F_SETFL, 0);
    CHECK_OK(connect_to(client, name_of(server)));
}

CASE(a_full_backlog_delays_connections) {
    server = listening(SOCK_STREAM, LOOPBACK, 0);
    dial(SOCK_STREAM, name_of(server));
    ready_after(server, IN);
    client = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    CHECK_ERRNO(connect_to(client, name_of(server)), EINPROGRESS);
    CHECK_ERRNO(connect_to(client, name_of(server)), EALREADY);
    CHECK_ERRNO(write(client, "x", 1), EAGAIN);
    CHECK_ERRNO(read(client, scratch, 1), EAGAIN);
    CHECK_EQ(ready(client), 0);
    CHECK_OK(accept(server, NULL, NULL));
    CHECK_EQ(ready_after(client, OUT), OUT);
}

CASE(a_blocked_connect_times_out_or_is_shut_down) {
    server = listening(SOCK_STREAM, LOOPBACK, 0);
    dial(SOCK_STREAM, name_of(server));
    ready_after(server, IN);
    client = socket(AF_INET, SOCK_STREAM, 0);
    set_timeout(client, SO_SNDTIMEO, 5);
    CHECK_ERRNO(connect_to(client, name_of(server)), EINPROGRESS);
    CHECK_ERRNO(connect_to(client, name_of(server)), EALREADY);
    set_timeout(client, SO_SNDTIMEO, 0);
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(connect_to(client, name_of(server)) != -1 || errno != ECONNRESET);
    wait_until_asleep(child);
    CHECK_OK(shutdown(client, SHUT_RDWR));
    reap(child);
}

CASE(half_close) {
    establish();
    SEND(client, "request");
    CHECK_OK(shutdown(client, SHUT_WR));
    CHECK_EQ(ready(client), OUT);
    CHECK_ERRNO(send(client, "x", 1, MSG_NOSIGNAL), EPIPE);
    CHECK_EQ(ready_after(accepted, RDHUP), IN | OUT | RDHUP);
    RECEIVE(accepted, MSG_WAITALL, "request");
    RECEIVE(accepted, 0, "");
    SEND(accepted, "reply");
    CHECK_OK(shutdown(accepted, SHUT_WR));
    CHECK_EQ(ready_after(client, RDHUP), IN | OUT | RDHUP | HUP);
    RECEIVE(client, 0, "reply");
    RECEIVE(client, 0, "");
    CHECK_ERRNO(shutdown(client, SHUT_RDWR), ENOTCONN);
}

CASE(shut_reading_still_takes_data) {
    establish();
    CHECK_OK(shutdown(accepted, SHUT_RD));
    CHECK_EQ(ready(accepted), IN | OUT | RDHUP);
    CHECK_EQ(ready(client), OUT);
    RECEIVE(accepted, 0, "");
    SEND(client, "late");
    while (unread(accepted) == 0) usleep(1000);
    RECEIVE(accepted, 0, "late");
}

CASE(the_first_write_to_a_closed_peer_draws_a_reset) {
    establish();
    signal(SIGPIPE, count_signal);
    close(accepted);
    CHECK_EQ(ready_after(client, IN), IN | OUT | RDHUP);
    SEND(client, "lost");
    CHECK_EQ(ready_after(client, 0), IN | OUT | RDHUP | HUP | ERR);
    RECEIVE(client, 0, "");
    CHECK_ERRNO(write(client, "x", 1), EPIPE);
    CHECK_EQ(caught, 1);
    CHECK_EQ(ready(client), IN | OUT | RDHUP | HUP);
}

CASE(close_with_unread_data_resets) {
    struct address name = {sizeof name.storage};
    establish();
    signal(SIGPIPE, count_signal);
    SEND(client, "unread");
    ready_after(accepted, IN);
    close(accepted);
    CHECK_EQ(ready_after(client, IN), IN | OUT | RDHUP | HUP | ERR);
    CHECK_ERRNO(getpeername(client, &name.any, &name.length), ENOTCONN);
    CHECK_ERRNO(write(client, "x", 1), ECONNRESET);
    CHECK_EQ(caught, 0);
    CHECK_ERRNO(write(client, "x", 1), EPIPE);
    RECEIVE(client, 0, "");
}

CASE(zero_linger_resets_after_the_data) {
    establish();
    SEND(accepted, "kept");
    reset(accepted);
    CHECK_EQ(ready_after(client, 0), IN | OUT | RDHUP | HUP | ERR);
    RECEIVE(client, 0, "kept");
    CHECK_ERRNO(read(client, scratch, 1), ECONNRESET);
    RECEIVE(client, 0, "");
}

CASE(a_peer_that_dies_fails_a_blocked_writer) {
    establish();
    pid_t child = CHECK_OK(fork());
    if (child == 0) _exit(ready_after(accepted, IN) < 0);
    close(accepted);
    while (send(client, scratch, sizeof scratch, MSG_NOSIGNAL) > 0) continue;
    CHECK(errno == ECONNRESET || errno == EPIPE);
    reap(child);
}

CASE(a_closing_listener_resets_its_backlog) {
    server = listening(SOCK_STREAM, LOOPBACK, 8);
    client = dial(SOCK_STREAM, name_of(server));
    ready_after(server, IN);
    CHECK_OK(shutdown(server, SHUT_RD));
    CHECK_EQ(ready(server), OUT | HUP);
    CHECK_ERRNO(accept(server, NULL, NULL), EINVAL);
    CHECK_ERRNO(read(client, scratch, 1), ECONNRESET);
}

CASE(a_connection_reset_in_the_backlog_is_still_accepted) {
    struct address name = {sizeof name.storage};
    server = listening(SOCK_STREAM, LOOPBACK, 8);
    client = dial(SOCK_STREAM, name_of(server));
    struct address origin = name_of(client);
    ready_after(server, IN);
    reset(client);
    accepted = CHECK_OK(accept(server, &name.any, &name.length));
    CHECK(same(name, origin));
    CHECK_ERRNO(read(accepted, scratch, 1), ECONNRESET);
}

CASE(a_full_connection_gives_one_edge_when_drained) {
    establish();
    int epoll = watch(client, EPOLLOUT | EPOLLET);
    CHECK_EQ(next_event(epoll, 0), EPOLLOUT);
    SEND(client, "x");
    RECEIVE(accepted, 0, "x");
    CHECK_EQ(next_event(epoll, 0), 0);
    for (long left = fill(client, 65536); left > 0;) left -= CHECK_OK(read(accepted, scratch, sizeof scratch));
    CHECK_EQ(next_event(epoll, 20000), EPOLLOUT);
}

CASE(low_water_mark) {
    establish();
    set_option(client, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(accepted, SOL_SOCKET, SO_RCVLOWAT, 4);
    SEND(client, "ab");
    CHECK_EQ(ready(accepted), OUT);
    SEND(client, "cd");
    CHECK_EQ(ready_after(accepted, IN), IN | OUT);
}

CASE(corked_data_arrives_whole) {
    establish();
    set_option(client, IPPROTO_TCP, TCP_CORK, 1);
    SEND(client, "head");
    CHECK_EQ(send(client, "er", 2, MSG_MORE), 2);
    set_option(client, IPPROTO_TCP, TCP_CORK, 0);
    RECEIVE(accepted, 0, "header");
}

CASE(urgent_data) {
    establish();
    CHECK_ERRNO(recv(accepted, scratch, 1, MSG_OOB), EINVAL);
    CHECK_EQ(send(client, "ab!", 3, MSG_OOB), 3);
    SEND(client, "cd");
    CHECK_EQ(ready_after(accepted, PRI), IN | PRI | OUT);
    CHECK_EQ(sockatmark(accepted), 0);
    CHECK_EQ(unread(accepted), 2);
    RECEIVE(accepted, MSG_WAITALL, "ab");
    CHECK_EQ(sockatmark(accepted), 1);
    RECEIVE(accepted, MSG_OOB | MSG_PEEK, "!");
    RECEIVE(accepted, MSG_OOB, "!");
    CHECK_ERRNO(recv(accepted, scratch, 1, MSG_OOB), EINVAL);
    RECEIVE(accepted, 0, "cd");
    CHECK_EQ(sockatmark(accepted), 0);

    CHECK_EQ(send(client, "?", 1, MSG_OOB), 1);
    CHECK_EQ(ready_after(accepted, PRI), PRI | OUT);
    set_option(accepted, SOL_SOCKET, SO_OOBINLINE, 1);
    CHECK_ERRNO(recv(accepted, scratch, 1, MSG_OOB), EINVAL);
    RECEIVE(accepted, 0, "?");
    CHECK_EQ(ready(accepted), OUT);
}

CASE(address_reuse) {
    int first = with_option(SOCK_STREAM, SO_REUSEADDR), second = with_option(SOCK_STREAM, SO_REUSEADDR);
    CHECK_OK(bind_to(first, LOOPBACK));
    struct address name = name_of(first);
    CHECK_ERRNO(bind_to(socket(AF_INET, SOCK_STREAM, 0), name), EADDRINUSE);
    bound(SOCK_STREAM, inet("127.0.0.2", port_of(first)));
    CHECK_OK(bind_to(second, name));
    CHECK_OK(listen(first, 1));
    CHECK_ERRNO(listen(second, 1), EADDRINUSE);
    CHECK_ERRNO(bind_to(with_option(SOCK_STREAM, SO_REUSEADDR), name), EADDRINUSE);
    dial(SOCK_STREAM, name);
    CHECK_OK(accept(first, NULL, NULL));
    close(first), close(second);
    CHECK_ERRNO(bind_to(socket(AF_INET, SOCK_STREAM, 0), name), EADDRINUSE); /* The connection holds the port. */
    CHECK_OK(bind_to(with_option(SOCK_STREAM, SO_REUSEADDR), name));
}

CASE(port_reuse_spreads_connections) {
    int first = with_option(SOCK_STREAM, SO_REUSEPORT), second = with_option(SOCK_STREAM, SO_REUSEPORT);
    CHECK_OK(bind_to(first, LOOPBACK));
    CHECK_OK(listen(first, 64));
    CHECK_OK(bind_to(second, name_of(first)));
    CHECK_OK(listen(second, 64));
    for (int i = 0; i < 40; i++) dial(SOCK_STREAM, name_of(first));
    CHECK_EQ(ready_after(first, IN) & ready_after(second, IN), IN);
}

CASE(an_ipv6_socket_reaches_ipv4_by_a_mapped_address) {
    server = listening(SOCK_STREAM, LOOPBACK, 8);
    struct address mapped = inet("::ffff:127.0.0.1", port_of(server));
    client = socket(AF_INET6, SOCK_STREAM, 0);
    if (client < 0 && errno == EAFNOSUPPORT) return; /* A Linux without IPv6. */
    set_option(client, IPPROTO_IPV6, IPV6_V6ONLY, 1);
    CHECK_ERRNO(connect_to(client, mapped), ENETUNREACH);
    set_option(client, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    CHECK_OK(connect_to(client, mapped));
    CHECK(same(peer_of(client), mapped));
    CHECK(same(peer_of(accept(server, NULL, NULL)), inet("127.0.0.1", port_of(client))));
}

CASE(udp_datagrams) {
    struct address from = {sizeof from.storage};
    server = bound(SOCK_DGRAM, LOOPBACK), client = bound(SOCK_DGRAM, LOOPBACK);
    CHECK_EQ(ready(server), OUT);
    CHECK_ERRNO(write(client, "x", 1), EDESTADDRREQ);
    CHECK_ERRNO(send_to(client, "x", LOOPBACK), EINVAL);
    CHECK_ERRNO(listen(server, 1), EOPNOTSUPP);
    CHECK_ERRNO(bind_to(socket(AF_INET, SOCK_DGRAM, 0), name_of(server)), EADDRINUSE);
    CHECK_EQ(send_to(client, "hello", name_of(server)), 5);
    CHECK_EQ(ready_after(server, IN), IN | OUT);
    CHECK_EQ(unread(server), 5);
    CHECK_EQ(recvfrom(server, scratch, 2, MSG_TRUNC, &from.any, &from.length), 5);
    CHECK(same(from, name_of(client)));
    CHECK_OK(connect_to(client, name_of(server)));
    CHECK_ERRNO(write(client, scratch, 65508), EMSGSIZE);
    CHECK_EQ(write(client, scratch, 65507), 65507);
    CHECK_EQ(read(server, scratch, sizeof scratch), 65507);
    CHECK_EQ(send(client, "one ", 4, MSG_MORE), 4);
    CHECK_EQ(ready(server), OUT);
    SEND(client, "piece");
    RECEIVE(server, 0, "one piece");
    CHECK_OK(disconnect(client));
    CHECK_ERRNO(write(client, "x", 1), EDESTADDRREQ);
}

CASE(udp_refusal_reaches_only_a_connected_sender) {
    server = bound(SOCK_DGRAM, LOOPBACK), client = bound(SOCK_DGRAM, LOOPBACK);
    CHECK_OK(connect_to(server, name_of(server))); /* It now hears only itself. */
    CHECK_EQ(send_to(client, "x", name_of(server)), 1);
    CHECK_EQ(ready(client), OUT);
    CHECK_OK(connect_to(client, name_of(server)));
    SEND(client, "x");
    CHECK_EQ(ready_after(client, 0), OUT | ERR);
    CHECK_ERRNO(write(client, "x", 1), ECONNREFUSED);
    SEND(client, "x");
    CHECK_ERRNO(read(client, scratch, 1), ECONNREFUSED);
    CHECK_EQ(ready(server), OUT);
}

CASE(udp_drops_what_does_not_fit) {
    server = bound(SOCK_DGRAM, LOOPBACK), client = bound(SOCK_DGRAM, LOOPBACK);
    set_option(server, SOL_SOCKET, SO_RCVBUF, 8192);
    CHECK_OK(connect_to(client, name_of(server)));
    for (int i = 0; i < 200; i++) CHECK_EQ(write(client, scratch, 1000), 1000);
    int kept = 0;
    for (ready_after(server, IN); recv(server, scratch, 1000, MSG_DONTWAIT) > 0;) kept++;
    CHECK(kept > 0 && kept < 200);
}

RUN_CASES
