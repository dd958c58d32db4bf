/* wakefd only: it binds wildcard addresses and fixed ports. */
#include "sockets.h"

CASE(only_loopback_addresses_can_be_bound) {
    CHECK_ERRNO(bind_to(socket(AF_INET, SOCK_STREAM, 0), inet("203.0.113.1", 0)), EADDRNOTAVAIL);
    CHECK_ERRNO(bind_to(socket(AF_INET6, SOCK_DGRAM, 0), inet("2001:db8::1", 0)), EADDRNOTAVAIL);
}

CASE(a_wildcard_listener_hears_every_loopback_address) {
    int server = listening(SOCK_STREAM, inet("0.0.0.0", 80), 8);
    int client = dial(SOCK_STREAM, inet("127.0.0.7", 80)), accepted = CHECK_OK(accept(server, NULL, NULL));
    CHECK(same(name_of(accepted), inet("127.0.0.7", 80)));
    CHECK(same(name_of(client), inet("127.0.0.1", port_of(client))));
    CHECK(same(peer_of(dial(SOCK_STREAM, inet("0.0.0.0", 80))), inet("127.0.0.1", 80)));
    CHECK_ERRNO(connect_to(socket(AF_INET6, SOCK_STREAM, 0), inet("::1", 80)), ECONNREFUSED);
    CHECK_ERRNO(bind_to(socket(AF_INET, SOCK_STREAM, 0), inet("127.0.0.1", 80)), EADDRINUSE);
    CHECK_ERRNO(bind_to(socket(AF_INET6, SOCK_STREAM, 0), inet("::", 80)), EADDRINUSE);
    int only = socket(AF_INET6, SOCK_STREAM, 0);
    set_option(only, IPPROTO_IPV6, IPV6_V6ONLY, 1);
    CHECK_OK(bind_to(only, inet("::", 80)));
}

CASE(a_dual_stack_listener_hears_both_families) {
    int server = listening(SOCK_STREAM, inet("::", 80), 8);
    int v4 = dial(SOCK_STREAM, inet("127.0.0.1", 80)), v6 = dial(SOCK_STREAM, inet("::1", 80));
    CHECK(same(peer_of(accept(server, NULL, NULL)), inet("::ffff:127.0.0.1", port_of(v4))));
    CHECK(same(peer_of(accept(server, NULL, NULL)), inet("::1", port_of(v6))));
}

CASE(an_unbound_socket_gets_a_port_when_it_needs_one) {
    struct address from = {sizeof from.storage};
    int listener = socket(AF_INET, SOCK_STREAM, 0), sender = socket(AF_INET, SOCK_DGRAM, 0);
    int receiver = bound(SOCK_DGRAM, inet("::", 53));
    CHECK_OK(listen(listener, 1));
    CHECK_GE(port_of(listener), 32768);
    CHECK_EQ(send_to(sender, "x", inet("127.0.0.1", 53)), 1);
    CHECK(same(name_of(sender), inet("0.0.0.0", port_of(sender))));
    CHECK_EQ(recvfrom(receiver, scratch, 1, 0, &from.any, &from.length), 1);
    CHECK(same(from, inet("::ffff:127.0.0.1", port_of(sender))));
    CHECK_EQ(send_to(receiver, "reply", from), 5);
    RECEIVE(sender, 0, "reply");
}

CASE(ports_come_back) {
    int server = listening(SOCK_STREAM, inet("127.0.0.1", 80), 8);
    for (int i = 0; i < 30000; i++) {
        close(dial(SOCK_STREAM, inet("127.0.0.1", 80)));
        close(CHECK_OK(accept(server, NULL, NULL)));
    }
}

CASE(a_long_chain_in_flight_closes_without_recursion) {
    int held = socket(AF_UNIX, SOCK_DGRAM, 0), ends[2];
    for (int i = 0; i < 20000; i++) {
        struct { struct cmsghdr header; int fd; } control = {{CMSG_LEN(4), SOL_SOCKET, SCM_RIGHTS}, held};
        CHECK_OK(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends));
        CHECK_OK(sendmsg(ends[0], &(struct msghdr){.msg_control = &control, .msg_controllen = sizeof control}, 0));
        close(ends[0]), close(held);
        held = ends[1];
    }
    CHECK_OK(close(held));
}

RUN_CASES
