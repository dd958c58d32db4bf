/* A counter behind a descriptor. */
#pragma once

#include <features.h>
#include <linux/eventfd.h>
#include <stdint.h>

typedef uint64_t eventfd_t;

__BEGIN_DECLS
int eventfd(unsigned, int);
int eventfd_read(int, eventfd_t *);
int eventfd_write(int, eventfd_t);
__END_DECLS
