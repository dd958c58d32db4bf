/* Adds temporary files, locks and pipes to wasi-libc's header. */
#pragma once

#include <features.h>

/* wasi-libc declares these two as deprecated, which no later declaration can undo. */
#define tmpfile __wasi_tmpfile
#define tmpnam __wasi_tmpnam
#include_next <stdio.h>
#undef tmpfile
#undef tmpnam

#define L_tmpnam 20
#define TMP_MAX 238328

__BEGIN_DECLS
FILE *tmpfile(void);
char *tmpnam(char *);

#ifdef __WAKEFD_POSIX
#define P_tmpdir "/tmp"

FILE *popen(const char *, const char *);
int pclose(FILE *);
void flockfile(FILE *);
int ftrylockfile(FILE *);
void funlockfile(FILE *);
#endif

/* X/Open had these here before POSIX moved them to <unistd.h>. */
#if defined(_XOPEN_SOURCE) && _XOPEN_SOURCE + 0 < 600
extern char *optarg;
extern int optind, opterr, optopt;
int getopt(int, char *const[], const char *);
#endif

#ifdef _GNU_SOURCE
#define RENAME_NOREPLACE 1
#define RENAME_EXCHANGE 2
#define RENAME_WHITEOUT 4

int renameat2(int, const char *, int, const char *, unsigned);
#endif
__END_DECLS
