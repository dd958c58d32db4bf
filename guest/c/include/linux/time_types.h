/* The kernel's names for times. */
#pragma once

#include <linux/types.h>

typedef __s64 __kernel_time64_t;

struct __kernel_timespec {
  __kernel_time64_t tv_sec;
  __s64 tv_nsec;
};

struct __kernel_itimerspec {
  struct __kernel_timespec it_interval;
  struct __kernel_timespec it_value;
};
