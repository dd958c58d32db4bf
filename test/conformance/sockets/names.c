/* Numeric addresses, `localhost` and the loopback interface. No case asks a name server. */
#include "sockets.h"
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

static struct addrinfo *found;

static int look_up(const char *host, const char *service, int family, int type, int flags) {
    return getaddrinfo(host, service, &(struct addrinfo){flags, family, type}, &found);
}

static int found_is(struct address wanted) {
    return found->ai_addrlen == wanted.length && memcmp(found->ai_addr, &wanted.any, wanted.length) == 0;
}

CASE(text_and_back) {
    char text[INET6_ADDRSTRLEN];
    struct address v6 = inet("2001:db8:0:0:0:0:0:1", 0), v4 = inet("127.1.2.3", 0);
    CHECK(strcmp(inet_ntop(AF_INET6, &v6.v6.sin6_addr, text, sizeof text), "2001:db8::1") == 0);
    CHECK(strcmp(inet_ntop(AF_INET, &v4.v4.sin_addr, text, sizeof text), "127.1.2.3") == 0);
    CHECK(!inet_ntop(AF_INET, &v4.v4.sin_addr, text, 4) && errno == ENOSPC);
    CHECK_EQ(inet_pton(AF_INET, "1.2.3", text), 0);
    CHECK_ERRNO(inet_pton(AF_UNIX, "1.2.3.4", text), EAFNOSUPPORT);
    CHECK_EQ(inet_addr("127.1"), htonl(INADDR_LOOPBACK));
}

CASE(addresses_are_found) {
    CHECK_EQ(look_up("localhost", "8080", AF_INET, SOCK_STREAM, 0), 0);
    CHECK(found_is(inet("127.0.0.1", 8080)) && found->ai_protocol == IPPROTO_TCP);
    freeaddrinfo(found);
    CHECK_EQ(look_up(NULL, "53", AF_INET6, SOCK_DGRAM, AI_PASSIVE), 0);
    CHECK(found_is(inet("::", 53)) && !found->ai_next);
    CHECK_EQ(look_up("127.0.0.9", "1", AF_INET6, SOCK_STREAM, AI_V4MAPPED), 0);
    CHECK(found_is(inet("::ffff:127.0.0.9", 1)));
    CHECK_EQ(look_up("::1", NULL, AF_UNSPEC, 0, AI_CANONNAME), 0);
    CHECK(found_is(inet("::1", 0)) && strcmp(found->ai_canonname, "::1") == 0);
    CHECK(found->ai_socktype == SOCK_STREAM && found->ai_next->ai_socktype == SOCK_DGRAM);
    CHECK_EQ(*(in_addr_t *)gethostbyname("localhost")->h_addr, htonl(INADDR_LOOPBACK));
}

CASE(bad_look_ups) {
    CHECK_EQ(look_up(NULL, NULL, AF_INET, 0, 0), EAI_NONAME);
    CHECK_EQ(look_up("localhost", "1", AF_INET, 0, AI_NUMERICHOST), EAI_NONAME);
    CHECK_EQ(look_up("127.0.0.1", "http", AF_INET, 0, AI_NUMERICSERV), EAI_NONAME);
    CHECK_EQ(look_up("127.0.0.1", "no-such-service", AF_INET, SOCK_STREAM, 0), EAI_SERVICE);
    CHECK_EQ(look_up("127.0.0.1", "1", AF_UNIX, 0, 0), EAI_FAMILY);
    CHECK_EQ(look_up("127.0.0.1", "1", AF_INET, 99, 0), EAI_SOCKTYPE);
    CHECK_EQ(look_up("::1", "1", AF_INET, 0, AI_NUMERICHOST), EAI_ADDRFAMILY);
    CHECK_EQ(look_up(NULL, "1", AF_INET, 0, AI_CANONNAME), EAI_BADFLAGS);
}

CASE(names_are_found) {
    char host[NI_MAXHOST], service[NI_MAXSERV];
    struct address v4 = inet("127.0.0.1", 54321), v6 = inet("::1", 80);
    CHECK_EQ(getnameinfo(&v4.any, v4.length, host, sizeof host, service, sizeof service, 0), 0);
    CHECK(strncmp(host, "localhost", 9) == 0 && strcmp(service, "54321") == 0);
    CHECK_EQ(getnameinfo(&v6.any, v6.length, host, sizeof host, service, 3, NI_NUMERICHOST | NI_NUMERICSERV), 0);
    CHECK(strcmp(host, "::1") == 0 && strcmp(service, "80") == 0);
    CHECK_EQ(getnameinfo(&v4.any, v4.length, host, 4, NULL, 0, NI_NUMERICHOST), EAI_OVERFLOW);
    CHECK_EQ(getnameinfo(&v6.any, v4.length, host, sizeof host, NULL, 0, NI_NUMERICHOST), EAI_FAMILY);
}

CASE(the_loopback_interface) {
    char name[IF_NAMESIZE];
    struct ifaddrs *all, *one;
    CHECK(strcmp(if_indextoname(if_nametoindex("lo"), name), "lo") == 0);
    CHECK_OK(getifaddrs(&all));
    for (one = all; one; one = one->ifa_next)
        if ((one->ifa_flags & IFF_LOOPBACK) && one->ifa_addr && one->ifa_addr->sa_family == AF_INET) break;
    CHECK(one && ((struct sockaddr_in *)one->ifa_addr)->sin_addr.s_addr == htonl(INADDR_LOOPBACK));
    freeifaddrs(all);
}

RUN_CASES
