/* The one network interface: the loopback. */
#include <ifaddrs.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "../syscall.h"

#define LOOPBACK_NAME "lo"
#define LOOPBACK_INDEX 1

LIBC unsigned if_nametoindex(const char *name) {
  if (strcmp(name, LOOPBACK_NAME) == 0) return LOOPBACK_INDEX;
  errno = ENODEV;
  return 0;
}

LIBC char *if_indextoname(unsigned index, char *name) {
  if (index == LOOPBACK_INDEX) return strcpy(name, LOOPBACK_NAME);
  errno = ENXIO;
  return NULL;
}

LIBC struct if_nameindex *if_nameindex(void) {
  struct if_nameindex *list = calloc(2, sizeof *list);
  if (list) list[0] = (struct if_nameindex){LOOPBACK_INDEX, LOOPBACK_NAME};
  return list;
}

LIBC void if_freenameindex(struct if_nameindex *list) {
  free(list);
}

LIBC int getifaddrs(struct ifaddrs **result) {
  struct {
    struct ifaddrs v4, v6;
    struct sockaddr_in v4_address, v4_mask;
    struct sockaddr_in6 v6_address, v6_mask;
  } *all = malloc(sizeof *all);
  if (!all) return -1;
  all->v4_address = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  all->v4_mask = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = {htonl(IN_CLASSA_NET)}};
  all->v6_address = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_addr = IN6ADDR_LOOPBACK_INIT};
  all->v6_mask = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_addr.s6_addr32 = {~0u, ~0u, ~0u, ~0u}};

  all->v4 = all->v6 = (struct ifaddrs){.ifa_name = LOOPBACK_NAME, .ifa_flags = IFF_UP | IFF_LOOPBACK | IFF_RUNNING};
  all->v4.ifa_next = &all->v6;
  all->v4.ifa_addr = (struct sockaddr *)&all->v4_address;
  all->v4.ifa_netmask = (struct sockaddr *)&all->v4_mask;
  all->v6.ifa_addr = (struct sockaddr *)&all->v6_address;
  all->v6.ifa_netmask = (struct sockaddr *)&all->v6_mask;
  *result = &all->v4;
  return 0;
}

LIBC void freeifaddrs(struct ifaddrs *list) {
  free(list);
}
