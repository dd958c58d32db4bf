/* What the resolver knows, in place of /etc/hosts and /etc/services. */
#pragma once

#include <netinet/in.h>

#define LOOPBACK_HOST "localhost"

union inet_address {
  struct sockaddr any;
  struct sockaddr_in v4;
  struct sockaddr_in6 v6;
};

/* Ports are in host order. `protocol` is IPPROTO_TCP or IPPROTO_UDP. These give 0 and null for an unknown service. */
int __wakefd_service_port(const char *name, int protocol);
const char *__wakefd_service_name(int port, int protocol);
