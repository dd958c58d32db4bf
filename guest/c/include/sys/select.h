/* select and pselect. */
#pragma once

#include <__struct_timespec.h>
#include <__struct_timeval.h>
#include <__typedef_sigset_t.h>
#include <features.h>

#define FD_SETSIZE 1024
#define NFDBITS 32

typedef long fd_mask;

typedef struct {
  fd_mask fds_bits[FD_SETSIZE / NFDBITS];
} fd_set;

#define __FD_WORD(fd, set) ((set)->fds_bits[(fd) / NFDBITS])
#define __FD_BIT(fd) ((fd_mask)(1UL << ((fd) % NFDBITS)))

#define FD_ZERO(set) ((void)__builtin_memset((set), 0, sizeof(fd_set)))
#define FD_SET(fd, set) ((void)(__FD_WORD(fd, set) |= __FD_BIT(fd)))
#define FD_CLR(fd, set) ((void)(__FD_WORD(fd, set) &= ~__FD_BIT(fd)))
#define FD_ISSET(fd, set) ((__FD_WORD(fd, set) & __FD_BIT(fd)) != 0)

__BEGIN_DECLS
int select(int, fd_set *__restrict, fd_set *__restrict, fd_set *__restrict, struct timeval *__restrict);
int pselect(int, fd_set *__restrict, fd_set *__restrict, fd_set *__restrict, const struct timespec *__restrict,
            const sigset_t *__restrict);
__END_DECLS
