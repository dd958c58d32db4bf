/* The ioctl requests that sockets answer. */
#pragma once

#include <sys/ioctl.h>

#define SIOCINQ FIONREAD
#define SIOCOUTQ TIOCOUTQ
