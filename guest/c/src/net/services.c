/* Well-known services and protocols. */
#include <netdb.h>
#include <string.h>

#include "../syscall.h"
#include "names.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { TCP = 1, UDP = 2 };

static const struct {
  char name[12];
  unsigned short port;
  unsigned short transports;
} services[] = {
    {"echo", 7, TCP | UDP}, {"discard", 9, TCP | UDP}, {"daytime", 13, TCP | UDP}, {"ftp", 21, TCP},
    {"ssh", 22, TCP},       {"telnet", 23, TCP},       {"smtp", 25, TCP},          {"domain", 53, TCP | UDP},
    {"tftp", 69, UDP},      {"http", 80, TCP},         {"www", 80, TCP},           {"pop3", 110, TCP},
    {"ntp", 123, UDP},      {"imap", 143, TCP},        {"https", 443, TCP | UDP},  {"syslog", 514, UDP},
    {"redis", 6379, TCP},   {"postgresql", 5432, TCP}, {"http-alt", 8080, TCP},
};

static char *no_aliases[] = {NULL};

static struct protoent protocols[] = {
    {"ip", no_aliases, IPPROTO_IP},   {"icmp", no_aliases, IPPROTO_ICMP}, {"tcp", no_aliases, IPPROTO_TCP},
    {"udp", no_aliases, IPPROTO_UDP}, {"ipv6", no_aliases, IPPROTO_IPV6}, {"ipv6-icmp", no_aliases, IPPROTO_ICMPV6},
};

static int offers(size_t service, int protocol) {
  return services[service].transports & (protocol == IPPROTO_TCP ? TCP : UDP);
}

int __wakefd_service_port(const char *name, int protocol) {
  for (size_t i = 0; i < COUNT(services); i++)
    if (offers(i, protocol) && strcmp(services[i].name, name) == 0) return services[i].port;
  return 0;
}

const char *__wakefd_service_name(int port, int protocol) {
  for (size_t i = 0; i < COUNT(services); i++)
    if (offers(i, protocol) && services[i].port == port) return services[i].name;
  return NULL;
}

LIBC struct protoent *getprotobyname(const char *name) {
  for (size_t i = 0; i < COUNT(protocols); i++)
    if (strcasecmp(protocols[i].p_name, name) == 0) return &protocols[i];
  return NULL;
}

LIBC struct protoent *getprotobynumber(int number) {
  for (size_t i = 0; i < COUNT(protocols); i++)
    if (protocols[i].p_proto == number) return &protocols[i];
  return NULL;
}

/* Looks up by `name`, or by `port` if that is null. A null `transport` means either. */
static struct servent *find_service(const char *name, int port, const char *transport) {
  static struct servent entry;
  for (int protocol = IPPROTO_TCP; protocol; protocol = protocol == IPPROTO_TCP ? IPPROTO_UDP : 0) {
    char *protocol_name = protocol == IPPROTO_TCP ? "tcp" : "udp";
    if (transport && strcmp(transport, protocol_name) != 0) continue;
    if (name) port = __wakefd_service_port(name, protocol);
    const char *official = __wakefd_service_name(port, protocol);
    if (!official) continue;
    entry = (struct servent){(char *)official, no_aliases, htons(port), protocol_name};
    return &entry;
  }
  return NULL;
}

LIBC struct servent *getservbyname(const char *name, const char *transport) {
  return find_service(name, 0, transport);
}

LIBC struct servent *getservbyport(int port, const char *transport) {
  return find_service(NULL, ntohs(port), transport);
}

/* The strings of an entry are constant, so the reentrant calls have no use for the caller's buffer. */
#define COPY_OUT(lookup) ((void)buffer, (void)size, *found = copy_entry(entry, lookup, sizeof *entry), 0)

static void *copy_entry(void *to, const void *entry, size_t size) {
  return entry ? memcpy(to, entry, size) : NULL;
}

LIBC int getprotobyname_r(const char *name, struct protoent *entry, char *buffer, size_t size,
                          struct protoent **found) {
  return COPY_OUT(getprotobyname(name));
}

LIBC int getprotobynumber_r(int number, struct protoent *entry, char *buffer, size_t size, struct protoent **found) {
  return COPY_OUT(getprotobynumber(number));
}

LIBC int getservbyname_r(const char *name, const char *transport, struct servent *entry, char *buffer, size_t size,
                         struct servent **found) {
  return COPY_OUT(getservbyname(name, transport));
}

LIBC int getservbyport_r(int port, const char *transport, struct servent *entry, char *buffer, size_t size,
                         struct servent **found) {
  return COPY_OUT(getservbyport(port, transport));
}
