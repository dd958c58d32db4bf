/* Unix and loopback sockets. A script never gives an address: it names one of its own sockets. */
#pragma once
#include "descriptors.h"
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stddef.h>
#include <sys/socket.h>
#include <sys/un.h>

struct address {
    struct sockaddr_storage bytes;
    socklen_t length;
};

static int option_of(int fd, int option) {
    int value;
    return getsockopt(fd, SOL_SOCKET, option, &value, &(socklen_t){sizeof value}) < 0 ? -1 : value;
}

/*
 * Finds the address at which `fd` reaches `target` and nothing else. An address belongs to the script only while
 * `target` holds it for the same protocol. A connected stream socket may show one that it no longer holds.
 */
static int find_address(int fd, int target, struct address *address) {
    int family = option_of(target, SO_DOMAIN), type = option_of(target, SO_TYPE);
    address->length = sizeof address->bytes;
    if (getsockname(target, (void *)&address->bytes, &address->length) < 0) return 0;
    if (family != option_of(fd, SO_DOMAIN)) return 0;
    if (family == AF_UNIX) return type == SOCK_DGRAM || getpeername(target, (void *)received, &(socklen_t){0}) < 0;
    struct sockaddr_in *inet = (void *)&address->bytes;
    inet->sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    return inet->sin_port && type == option_of(fd, SO_TYPE) && (type == SOCK_DGRAM || option_of(target, SO_ACCEPTCONN));
}

/* Nagle's algorithm would make arrival depend on time. */
CALL(socket) {
    int fd = socket(arg[1], arg[2], 0);
    if (fd >= 0) setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return place_one(fd, arg[0]);
}

CALL(socketpair) {
    int fds[2];
    return place_pair(socketpair(AF_UNIX, arg[2], 0, fds), fds, arg);
}

/* Takes any free loopback port, or any free abstract name. */
CALL(bind) {
    struct sockaddr_in loopback = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    if (option_of(arg[0], SO_DOMAIN) == AF_INET) return bind(arg[0], (void *)&loopback, sizeof loopback);
    return bind(arg[0], (void *)&(struct sockaddr_un){AF_UNIX}, sizeof(sa_family_t));
}

static int is_unbound_inet(int fd) {
    struct sockaddr_in own = {0};
    getsockname(fd, (void *)&own, &(socklen_t){sizeof own});
    return own.sin_family == AF_INET && own.sin_addr.s_addr != htonl(INADDR_LOOPBACK);
}

/* An unbound socket would listen on every interface. Past a TCP backlog, Linux retries the handshake on a timer. */
CALL(listen) {
    if (is_unbound_inet(arg[0])) return skip();
    return listen(arg[0], option_of(arg[0], SO_DOMAIN) == AF_INET ? SOMAXCONN : arg[1]);
}

/* A connected UDP socket could outlive its target's hold on the port. */
CALL(connect) {
    struct address address;
    int udp = option_of(arg[0], SO_PROTOCOL) == IPPROTO_UDP;
    if (udp || !find_address(arg[0], arg[1], &address)) return skip();
    return WITHOUT_BLOCKING(arg[0], connect(arg[0], (void *)&address.bytes, address.length));
}

CALL(accept4) { return place_one(WITHOUT_BLOCKING(arg[1], accept4(arg[1], NULL, NULL, arg[2])), arg[0]); }
CALL(shutdown) { return shutdown(arg[0], arg[1]); }
CALL(send) { return send(arg[0], pattern + arg[2], arg[1], arg[3] | MSG_DONTWAIT); }

CALL(sendto) {
    struct address address;
    if (is_unbound_inet(arg[0]) || !find_address(arg[0], arg[1], &address)) return skip();
    return sendto(arg[0], pattern, arg[2], MSG_DONTWAIT, (void *)&address.bytes, address.length);
}

CALL(getsockopt) {
    int value = -1, result = getsockopt(arg[0], SOL_SOCKET, arg[1], &value, &(socklen_t){sizeof value});
    note(" %d", value);
    return result;
}

CALL(getpeername) {
    struct address peer = {.length = sizeof peer.bytes};
    return getpeername(arg[0], (void *)&peer.bytes, &peer.length) < 0 ? -1 : (long)peer.length;
}

union control {
    struct cmsghdr header;
    char room[CMSG_SPACE(sizeof(int))];
};

/* Linux collects a cycle of sockets in flight at a time of its own choosing, so no script may make one. */
CALL(send_descriptor) {
    union control control = {{.cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS}};
    struct msghdr message = {.msg_iov = &(struct iovec){pattern, arg[2]}, .msg_iovlen = 1};
    if (option_of(arg[1], SO_DOMAIN) == AF_UNIX) return skip();
    memcpy(CMSG_DATA(&control.header), &(int){arg[1]}, sizeof(int));
    message.msg_control = &control;
    message.msg_controllen = sizeof control;
    return sendmsg(arg[0], &message, MSG_DONTWAIT);
}

/* A descriptor that arrives goes to the number given first. */
CALL(recvmsg) {
    union control control;
    struct address sender;
    struct msghdr message = {.msg_name = &sender.bytes, .msg_namelen = sizeof sender.bytes};
    message.msg_iov = &(struct iovec){received, arg[2]};
    message.msg_iovlen = 1;
    message.msg_control = &control;
    message.msg_controllen = sizeof control;
    memset(received, 1, arg[2]);
    long length = recvmsg(arg[1], &message, arg[3] | MSG_DONTWAIT);
    if (length < 0) return -1;
    note_received(length < arg[2] ? length : arg[2]);
    note(" flags=%#x name=%d", message.msg_flags, (int)message.msg_namelen);
    if (message.msg_controllen > 0) note(" fd=%ld", place_one(*(int *)CMSG_DATA(&control.header), arg[0]));
    return length;
}
