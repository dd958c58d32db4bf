/* From addresses to names. */
#include <arpa/inet.h>
#include <net/if.h>
#include <netdb.h>
#include <stdio.h>

#include "../syscall.h"
#include "names.h"

#define KNOWN_FLAGS (NI_NUMERICHOST | NI_NUMERICSERV | NI_NOFQDN | NI_NAMEREQD | NI_DGRAM)

static int check_fit(int written, socklen_t size) {
  return (socklen_t)written < size ? 0 : EAI_OVERFLOW;
}

static int name_host(const union inet_address *address, char *name, socklen_t size, int flags) {
  int is_v4 = address->any.sa_family == AF_INET;
  const struct in6_addr *v6 = &address->v6.sin6_addr;
  int is_loopback = is_v4 ? address->v4.sin_addr.s_addr == htonl(INADDR_LOOPBACK) : IN6_IS_ADDR_LOOPBACK(v6);
  if (is_loopback && !(flags & NI_NUMERICHOST)) return check_fit(snprintf(name, size, LOOPBACK_HOST), size);
  if (flags & NI_NAMEREQD) return EAI_NONAME;

  char digits[INET6_ADDRSTRLEN], interface[IF_NAMESIZE];
  inet_ntop(address->any.sa_family, is_v4 ? (const void *)&address->v4.sin_addr : v6, digits, sizeof digits);
  unsigned scope = is_v4 ? 0 : address->v6.sin6_scope_id;
  if (!scope) return check_fit(snprintf(name, size, "%s", digits), size);
  if (IN6_IS_ADDR_LINKLOCAL(v6) && if_indextoname(scope, interface))
    return check_fit(snprintf(name, size, "%s%%%s", digits, interface), size);
  return check_fit(snprintf(name, size, "%s%%%u", digits, scope), size);
}

static int name_service(int port, char *name, socklen_t size, int flags) {
  int protocol = flags & NI_DGRAM ? IPPROTO_UDP : IPPROTO_TCP;
  const char *known = flags & NI_NUMERICSERV ? NULL : __wakefd_service_name(port, protocol);
  return check_fit(known ? snprintf(name, size, "%s", known) : snprintf(name, size, "%d", port), size);
}

LIBC int getnameinfo(const struct sockaddr *given, socklen_t length, char *host, socklen_t host_size, char *service,
                     socklen_t service_size, int flags) {
  const union inet_address *address = (const void *)given;
  if (flags & ~KNOWN_FLAGS) return EAI_BADFLAGS;
  if (!given || length < sizeof address->v4) return EAI_FAMILY;
  if (given->sa_family != AF_INET && (given->sa_family != AF_INET6 || length < sizeof address->v6)) return EAI_FAMILY;
  if ((flags & NI_NAMEREQD) && !host && !service) return EAI_NONAME;

  int error = host && host_size ? name_host(address, host, host_size, flags) : 0;
  if (!error && service && service_size)
    error = name_service(ntohs(address->v4.sin_port), service, service_size, flags);
  return error;
}
