/* From names to addresses. */
#include <arpa/inet.h>
#include <net/if.h>
#include <netdb.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "../syscall.h"
#include "names.h"

#define KNOWN_FLAGS (AI_PASSIVE | AI_CANONNAME | AI_NUMERICHOST | AI_V4MAPPED | AI_ALL | AI_ADDRCONFIG | AI_NUMERICSERV)

struct hosts {
  int count;
  union inet_address addresses[2];
};

struct transport {
  int type;
  int protocol;
  int port;
};

struct transports {
  int count;
  struct transport each[3];
};

/* One allocation an entry, so that a caller may free any tail of the list. */
struct entry {
  struct addrinfo info;
  union inet_address address;
  char canonical_name[];
};

/* The value of a string of decimal digits, or -1 if it is not one or is above `most`. */
static long parse_decimal(const char *text, long most) {
  long value = 0;
  do {
    if (*text < '0' || *text > '9' || (value = value * 10 + (*text - '0')) > most) return -1;
  } while (*++text);
  return value;
}

static int find_transports(const char *service, const struct addrinfo *hints, struct transports *found) {
  static const struct transport all[] = {{SOCK_STREAM, IPPROTO_TCP, 0}, {SOCK_DGRAM, IPPROTO_UDP, 0}, {SOCK_RAW, 0, 0}};
  long number = service && *service ? parse_decimal(service, 65535) : 0;
  int hinted = hints->ai_socktype || hints->ai_protocol;
  int error = EAI_SOCKTYPE;
  if (number < 0 && (hints->ai_flags & AI_NUMERICSERV)) return EAI_NONAME;

  for (int i = 0; i < 3; i++) {
    struct transport one = all[i];
    if (one.type == SOCK_RAW) one.protocol = hints->ai_protocol;
    if (hints->ai_socktype && hints->ai_socktype != one.type) continue;
    if (hints->ai_protocol && hints->ai_protocol != one.protocol) continue;
    error = EAI_SERVICE;
    if (one.type == SOCK_RAW && (number < 0 || (hinted && service))) break;
    one.port = number < 0 ? __wakefd_service_port(service, one.protocol) : number;
    if (number >= 0 || one.port) found->each[found->count++] = one;
    if (hinted) break;
  }
  return found->count ? 0 : error;
}

static void add_v6(struct hosts *hosts, struct in6_addr host, unsigned scope) {
  hosts->addresses[hosts->count++].v6 =
      (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_addr = host, .sin6_scope_id = scope};
}

/* Adds `host` in the form that `family` asks for. */
static void add_v4(struct hosts *hosts, in_addr_t host, int family) {
  if (family == AF_INET6) add_v6(hosts, (struct in6_addr){.s6_addr32 = {0, 0, htonl(0xffff), host}}, 0);
  else hosts->addresses[hosts->count++].v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = {host}};
}

/* Parses ADDRESS or ADDRESS%INTERFACE. */
static int parse_v6(const char *text, struct in6_addr *host, unsigned *scope) {
  char bare[INET6_ADDRSTRLEN] = {0};
  size_t length = strcspn(text, "%");
  if (length >= sizeof bare || inet_pton(AF_INET6, memcpy(bare, text, length), host) != 1) return 0;
  *scope = 0;
  if (!text[length]) return 1;
  *scope = if_nametoindex(text + length + 1);
  long number = *scope ? (long)*scope : parse_decimal(text + length + 1, 0xffffff);
  *scope = number;
  return number >= 0;
}

static int find_hosts(const char *node, const struct addrinfo *hints, struct hosts *found) {
  int family = hints->ai_family, flags = hints->ai_flags;
  struct in_addr v4;
  struct in6_addr v6;
  unsigned scope;

  if (!node && (flags & AI_PASSIVE)) {
    if (family != AF_INET6) add_v4(found, htonl(INADDR_ANY), AF_INET);
    if (family != AF_INET) add_v6(found, in6addr_any, 0);
  } else if (!node || (!(flags & AI_NUMERICHOST) && strcasecmp(node, LOOPBACK_HOST) == 0)) {
    /* A name's IPv4 address comes first, as the passive one does, so a client and a server that take the first meet. */
    bool v4_first = node && family == AF_UNSPEC;
    if (v4_first) add_v4(found, htonl(INADDR_LOOPBACK), family);
    if (family != AF_INET) add_v6(found, in6addr_loopback, 0);
    if (family != AF_INET6 ? !v4_first : (node && (flags & AI_V4MAPPED) && (flags & AI_ALL)))
      add_v4(found, htonl(INADDR_LOOPBACK), family);
  } else if (inet_aton(node, &v4)) {
    if (family == AF_INET6 && !(flags & AI_V4MAPPED)) return EAI_ADDRFAMILY;
    add_v4(found, v4.s_addr, family);
  } else if (parse_v6(node, &v6, &scope)) {
    if (family != AF_INET) add_v6(found, v6, scope);
    else if (IN6_IS_ADDR_V4MAPPED(&v6)) add_v4(found, v6.s6_addr32[3], family);
    else return EAI_ADDRFAMILY;
  }
  return found->count ? 0 : EAI_NONAME;
}

static struct addrinfo *new_entry(union inet_address address, struct transport transport, int flags, const char *name) {
  struct entry *entry = malloc(sizeof *entry + (name ? strlen(name) + 1 : 0));
  if (!entry) return NULL;
  entry->address = address;
  entry->address.v4.sin_port = htons(transport.port); /* Both families keep the port here. */
  entry->info = (struct addrinfo){
      .ai_flags = flags,
      .ai_family = address.any.sa_family,
      .ai_socktype = transport.type,
      .ai_protocol = transport.protocol,
      .ai_addrlen = address.any.sa_family == AF_INET ? sizeof address.v4 : sizeof address.v6,
      .ai_addr = &entry->address.any,
      .ai_canonname = name ? strcpy(entry->canonical_name, name) : NULL,
  };
  return &entry->info;
}

LIBC int getaddrinfo(const char *node, const char *service, const struct addrinfo *hints, struct addrinfo **result) {
  static const struct addrinfo no_hints = {.ai_flags = AI_V4MAPPED | AI_ADDRCONFIG};
  if (!hints) hints = &no_hints;
  if (!node && !service) return EAI_NONAME;
  if ((hints->ai_flags & ~KNOWN_FLAGS) || (!node && (hints->ai_flags & AI_CANONNAME))) return EAI_BADFLAGS;
  if (hints->ai_family != AF_UNSPEC && hints->ai_family != AF_INET && hints->ai_family != AF_INET6) return EAI_FAMILY;

  struct transports transports = {0};
  struct hosts hosts = {0};
  int error = find_transports(service, hints, &transports);
  if (!error) error = find_hosts(node, hints, &hosts);
  if (error) return error;

  struct addrinfo *first = NULL, **link = &first;
  for (int host = 0; host < hosts.count; host++) {
    for (int transport = 0; transport < transports.count; transport++) {
      const char *name = !first && (hints->ai_flags & AI_CANONNAME) ? node : NULL;
      *link = new_entry(hosts.addresses[host], transports.each[transport], hints->ai_flags, name);
      if (!*link) {
        freeaddrinfo(first);
        return EAI_MEMORY;
      }
      link = &(*link)->ai_next;
    }
  }
  *result = first;
  return 0;
}

LIBC void freeaddrinfo(struct addrinfo *list) {
  while (list) {
    struct addrinfo *next = list->ai_next;
    free(list);
    list = next;
  }
}

LIBC const char *gai_strerror(int error) {
  switch (error) {
  case 0: return "Success";
  case EAI_BADFLAGS: return "Bad value for ai_flags";
  case EAI_NONAME: return "Name or service not known";
  case EAI_AGAIN: return "Temporary failure in name resolution";
  case EAI_FAIL: return "Non-recoverable failure in name resolution";
  case EAI_NODATA: return "No address associated with hostname";
  case EAI_FAMILY: return "ai_family not supported";
  case EAI_SOCKTYPE: return "ai_socktype not supported";
  case EAI_SERVICE: return "Servname not supported for ai_socktype";
  case EAI_ADDRFAMILY: return "Address family for hostname not supported";
  case EAI_MEMORY: return "Memory allocation failure";
  case EAI_SYSTEM: return "System error";
  case EAI_OVERFLOW: return "Result too large for supplied buffer";
  default: return "Unknown error";
  }
}
