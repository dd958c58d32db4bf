/* Adds temporary files and wait statuses to wasi-libc's header. */
#pragma once

#include <features.h>
#include_next <stdlib.h>

#ifdef __WAKEFD_POSIX
#include <bits/wait_status.h>
#include <sys/types.h>

__BEGIN_DECLS
int mkstemp(char *);
int mkstemps(char *, int);
int mkostemp(char *, int);
int mkostemps(char *, int, int);
char *mkdtemp(char *);
char *mktemp(char *);
void *memalign(size_t, size_t);
void *valloc(size_t);
void *reallocarray(void *, size_t, size_t);
#ifdef _GNU_SOURCE
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
#endif
__END_DECLS
#endif
