/* Included first by every header. */
#pragma once

/* Without this, wasi-libc's <time.h> marks `clock` as deprecated. */
#ifndef _WASI_EMULATED_PROCESS_CLOCKS
#define _WASI_EMULATED_PROCESS_CLOCKS 1
#endif

/* Threaded programs ask for POSIX this way. */
#if defined(_REENTRANT) && defined(__STRICT_ANSI__) && !defined(_POSIX_C_SOURCE) && !defined(_XOPEN_SOURCE)
#define _POSIX_C_SOURCE 199506L
#endif

#include_next <features.h>

/* The program asked for more than ISO C. */
#if defined(_POSIX_SOURCE) || defined(_POSIX_C_SOURCE) || defined(_XOPEN_SOURCE) || defined(_GNU_SOURCE) ||            \
    defined(_BSD_SOURCE)
#define __WAKEFD_POSIX 1
#endif

#ifdef __cplusplus
#define __BEGIN_DECLS extern "C" {
#define __END_DECLS }
#else
#define __BEGIN_DECLS
#define __END_DECLS
#endif

/* Prebuilt libc and libc++ call these with WASI's flags and layouts, so the Linux ones have other symbols. */
#pragma redefine_extname fchmodat __linux_fchmodat
#pragma redefine_extname fcntl __linux_fcntl
#pragma redefine_extname getopt __linux_getopt
#pragma redefine_extname open __linux_open
#pragma redefine_extname openat __linux_openat
#pragma redefine_extname readdir __linux_readdir
#pragma redefine_extname strerror __linux_strerror
#pragma redefine_extname unlinkat __linux_unlinkat
#pragma redefine_extname utimensat __linux_utimensat
