/* The older host look-ups, over getaddrinfo and getnameinfo. */
#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "../syscall.h"
#include "names.h"

static _Thread_local int last_error;

LIBC int *__h_errno_location(void) {
  return &last_error;
}

static struct hostent *fail(int error) {
  last_error = error;
  return NULL;
}

static struct hostent *describe(const char *name, const union inet_address *address) {
  static char kept_name[64];
  static union inet_address kept;
  static char *addresses[2], *no_aliases[1];
  static struct hostent entry;
  int is_v4 = address->any.sa_family == AF_INET;
  memcpy(&kept, address, is_v4 ? sizeof kept.v4 : sizeof kept.v6);
  addresses[0] = is_v4 ? (char *)&kept.v4.sin_addr : (char *)&kept.v6.sin6_addr;
  memmove(kept_name, name, strnlen(name, sizeof kept_name - 2) + 1);
  entry = (struct hostent){kept_name, no_aliases, kept.any.sa_family, is_v4 ? 4 : 16, addresses};
  return &entry;
}

LIBC struct hostent *gethostbyname2(const char *name, int family) {
  struct addrinfo hints = {.ai_family = family, .ai_socktype = SOCK_STREAM}, *found;
  if (getaddrinfo(name, NULL, &hints, &found) != 0) return fail(HOST_NOT_FOUND);
  struct hostent *entry = describe(name, (const void *)found->ai_addr);
  freeaddrinfo(found);
  return entry;
}

LIBC struct hostent *gethostbyname(const char *name) {
  return gethostbyname2(name, AF_INET);
}

LIBC struct hostent *gethostbyaddr(const void *host, socklen_t length, int family) {
  union inet_address address = {.v6.sin6_family = family};
  char name[sizeof LOOPBACK_HOST];
  if (family == AF_INET && length == 4) memcpy(&address.v4.sin_addr, host, length);
  else if (family == AF_INET6 && length == 16) memcpy(&address.v6.sin6_addr, host, length);
  else return fail(NO_RECOVERY);
  if (getnameinfo(&address.any, sizeof address, name, sizeof name, NULL, 0, NI_NAMEREQD)) return fail(HOST_NOT_FOUND);
  return describe(name, &address);
}

LIBC const char *hstrerror(int error) {
  switch (error) {
  case HOST_NOT_FOUND: return "Unknown host";
  case TRY_AGAIN: return "Host name lookup failure";
  case NO_RECOVERY: return "Unknown server error";
  case NO_DATA: return "No address associated with name";
  default: return "Unknown resolver error";
  }
}

LIBC void herror(const char *prefix) {
  if (prefix && *prefix) fprintf(stderr, "%s: ", prefix);
  fprintf(stderr, "%s\n", hstrerror(last_error));
}
