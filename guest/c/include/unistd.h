/* The POSIX system interface. */
#pragma once

#include <__seek.h>
#include <bits/configuration.h>
#include <features.h>
#include <stddef.h>
#include <sys/types.h>

#define __NEED_intptr_t
#define __NEED_socklen_t
#include <bits/alltypes.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

__BEGIN_DECLS
ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
ssize_t pread(int, void *, size_t, off_t);
ssize_t pwrite(int, const void *, size_t, off_t);
off_t lseek(int, off_t, int);
int close(int);
void closefrom(int);
int dup(int);
int dup2(int, int);
int pipe(int[2]);
int fsync(int);
int fdatasync(int);
int ftruncate(int, off_t);
int truncate(const char *, off_t);

int isatty(int);
pid_t tcgetpgrp(int);
int tcsetpgrp(int, pid_t);

int access(const char *, int);
int faccessat(int, const char *, int, int);
int link(const char *, const char *);
int linkat(int, const char *, int, const char *, int);
int symlink(const char *, const char *);
int symlinkat(const char *, int, const char *);
ssize_t readlink(const char *__restrict, char *__restrict, size_t);
ssize_t readlinkat(int, const char *__restrict, char *__restrict, size_t);
int unlink(const char *);
int unlinkat(int, const char *, int);
int rmdir(const char *);
int chown(const char *, uid_t, gid_t);
int lchown(const char *, uid_t, gid_t);
int fchown(int, uid_t, gid_t);
int fchownat(int, const char *, uid_t, gid_t, int);
int chdir(const char *);
int fchdir(int);
char *getcwd(char *, size_t);

unsigned alarm(unsigned);
useconds_t ualarm(useconds_t, useconds_t);
unsigned sleep(unsigned);
int usleep(useconds_t);
int pause(void);

pid_t fork(void);
pid_t vfork(void);
int daemon(int, int);
int execve(const char *, char *const[], char *const[]);
int execv(const char *, char *const[]);
int execvp(const char *, char *const[]);
int execl(const char *, const char *, ...);
int execle(const char *, const char *, ...);
int execlp(const char *, const char *, ...);
void _exit(int) __attribute__((__noreturn__));

pid_t getpid(void);
pid_t getppid(void);
pid_t getpgrp(void);
int setpgrp(void);
pid_t getpgid(pid_t);
int setpgid(pid_t, pid_t);
pid_t getsid(pid_t);
pid_t setsid(void);

uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);
int setuid(uid_t);
int seteuid(uid_t);
int setreuid(uid_t, uid_t);
int setgid(gid_t);
int setegid(gid_t);
int setregid(gid_t, gid_t);
int getgroups(int, gid_t[]);
char *getlogin(void);

long sysconf(int);
long pathconf(const char *, int);
long fpathconf(int, int);
size_t confstr(int, char *, size_t);
int getpagesize(void);
int getdtablesize(void);
int gethostname(char *, size_t);
int getdomainname(char *, size_t);
long gethostid(void);
int getentropy(void *, size_t);
long syscall(long, ...);
void *sbrk(intptr_t);
char *crypt(const char *, const char *);
void swab(const void *__restrict, void *__restrict, ssize_t);

int getopt(int, char *const[], const char *);
extern char *optarg;
extern int optind, opterr, optopt;

#ifdef _GNU_SOURCE
#define SEEK_DATA 3
#define SEEK_HOLE 4
#define CLOSE_RANGE_UNSHARE 2
#define CLOSE_RANGE_CLOEXEC 4

#define TEMP_FAILURE_RETRY(call)                                                                                       \
  (__extension__({                                                                                                     \
    long __outcome;                                                                                                    \
    while ((__outcome = (long)(call)) == -1 && errno == EINTR) continue;                                               \
    __outcome;                                                                                                         \
  }))

extern char **environ;

int close_range(unsigned, unsigned, int);
int dup3(int, int, int);
int pipe2(int[2], int);
int euidaccess(const char *, int);
char *get_current_dir_name(void);
pid_t _Fork(void);
pid_t gettid(void);
int execvpe(const char *, char *const[], char *const[]);
int getresuid(uid_t *, uid_t *, uid_t *);
int getresgid(gid_t *, gid_t *, gid_t *);
int setresuid(uid_t, uid_t, uid_t);
int setresgid(gid_t, gid_t, gid_t);
#endif
__END_DECLS

#if defined(_GNU_SOURCE) || defined(_LARGEFILE64_SOURCE)
#define lseek64 lseek
#define pread64 pread
#define pwrite64 pwrite
#define truncate64 truncate
#define ftruncate64 ftruncate
#endif
