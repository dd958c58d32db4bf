/* Adds signal and error names to wasi-libc's header. */
#pragma once

#include <features.h>
#include_next <string.h>

__BEGIN_DECLS
#ifdef __WAKEFD_POSIX
char *strsignal(int);
#endif

#ifdef _GNU_SOURCE
const char *strerrorname_np(int);
const char *strerrordesc_np(int);
const char *sigabbrev_np(int);
const char *sigdescr_np(int);

char *__gnu_strerror_r(int, char *, size_t);
#define strerror_r __gnu_strerror_r
#endif
__END_DECLS
