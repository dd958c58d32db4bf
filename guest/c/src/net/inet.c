/* Addresses to and from text: wasi-libc's routines, behind Linux's family numbers. */
#include <arpa/inet.h>

#include "../syscall.h"

enum { LEGACY_AF_INET = 1, LEGACY_AF_INET6 = 2 };

int legacy_pton(int family, const char *text, void *address) __asm__("inet_pton");
const char *legacy_ntop(int family, const void *address, char *text, socklen_t size) __asm__("inet_ntop");

static int legacy_family(int family) {
  if (family == AF_INET) return LEGACY_AF_INET;
  return family == AF_INET6 ? LEGACY_AF_INET6 : AF_UNSPEC;
}

LIBC int inet_pton(int family, const char *text, void *address) {
  return legacy_pton(legacy_family(family), text, address);
}

LIBC const char *inet_ntop(int family, const void *address, char *text, socklen_t size) {
  return legacy_ntop(legacy_family(family), address, text, size);
}
