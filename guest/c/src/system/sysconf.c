/* What the system says of itself. */
#include <limits.h>
#include <paths.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "../syscall.h"
#include "page.h"

/* For an option that is absent, or a limit that is not fixed. errno stays as it is. */
#define NONE (-1)

/* A process's address space stands in for the machine's memory. */
#define WASM_PAGE_SIZE 65536
#define MAX_WASM_PAGES 65536
#define PAGES_IN(wasm_pages) ((wasm_pages) * (WASM_PAGE_SIZE / PAGE_SIZE))

static long soft_limit(int resource) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) < 0 || limit.rlim_cur == RLIM_INFINITY) return NONE;
  return limit.rlim_cur > LONG_MAX ? LONG_MAX : limit.rlim_cur;
}

LIBC long sysconf(int name) {
  switch (name) {
    case _SC_CHILD_MAX: return soft_limit(RLIMIT_NPROC);
    case _SC_OPEN_MAX: return soft_limit(RLIMIT_NOFILE);
    case _SC_SIGQUEUE_MAX: return soft_limit(RLIMIT_SIGPENDING);
    case _SC_PHYS_PAGES: return PAGES_IN(MAX_WASM_PAGES);
    case _SC_AVPHYS_PAGES: return PAGES_IN(MAX_WASM_PAGES - __builtin_wasm_memory_size(0));

    case _SC_ARG_MAX: return 2 << 20;
    case _SC_ATEXIT_MAX: return INT_MAX;
    case _SC_CLK_TCK: return 100;
    case _SC_DELAYTIMER_MAX: return DELAYTIMER_MAX;
    case _SC_GETGR_R_SIZE_MAX:
    case _SC_GETPW_R_SIZE_MAX: return 1024;
    case _SC_HOST_NAME_MAX: return HOST_NAME_MAX;
    case _SC_IOV_MAX: return IOV_MAX;
    case _SC_LINE_MAX: return LINE_MAX;
    case _SC_LOGIN_NAME_MAX: return LOGIN_NAME_MAX;
    case _SC_MINSIGSTKSZ: return MINSIGSTKSZ;
    case _SC_NGROUPS_MAX: return NGROUPS_MAX;
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN: return 1;
    case _SC_PAGESIZE: return PAGE_SIZE;
    case _SC_RE_DUP_MAX: return RE_DUP_MAX;
    case _SC_RTSIG_MAX: return RTSIG_MAX;
    case _SC_SEM_VALUE_MAX: return SEM_VALUE_MAX;
    case _SC_SIGSTKSZ: return SIGSTKSZ;
    case _SC_STREAM_MAX: return 16;
    case _SC_SYMLOOP_MAX: return SYMLOOP_MAX;
    case _SC_THREAD_DESTRUCTOR_ITERATIONS: return PTHREAD_DESTRUCTOR_ITERATIONS;
    case _SC_THREAD_KEYS_MAX: return PTHREAD_KEYS_MAX;
    case _SC_THREAD_STACK_MIN: return PTHREAD_STACK_MIN;
    case _SC_TTY_NAME_MAX: return TTY_NAME_MAX;
    case _SC_XOPEN_VERSION: return _XOPEN_VERSION;

    case _SC_JOB_CONTROL:
    case _SC_REGEXP:
    case _SC_SAVED_IDS:
    case _SC_XOPEN_UNIX: return 1;

    case _SC_2_VERSION:
    case _SC_BARRIERS:
    case _SC_CLOCK_SELECTION:
    case _SC_CPUTIME:
    case _SC_FSYNC:
    case _SC_IPV6:
    case _SC_MONOTONIC_CLOCK:
    case _SC_PRIORITY_SCHEDULING:
    case _SC_READER_WRITER_LOCKS:
    case _SC_REALTIME_SIGNALS:
    case _SC_SEMAPHORES:
    case _SC_SPAWN:
    case _SC_SPIN_LOCKS:
    case _SC_THREADS:
    case _SC_THREAD_ATTR_STACKADDR:
    case _SC_THREAD_ATTR_STACKSIZE:
    case _SC_THREAD_CPUTIME:
    case _SC_THREAD_PRIORITY_SCHEDULING:
    case _SC_THREAD_PRIO_INHERIT:
    case _SC_THREAD_PRIO_PROTECT:
    case _SC_THREAD_SAFE_FUNCTIONS:
    case _SC_TIMEOUTS:
    case _SC_TIMERS:
    case _SC_VERSION: return _POSIX_VERSION;

    default: return name >= 0 && name <= _SC_SIGSTKSZ ? NONE : __wakefd_fail(EINVAL);
  }
}

static long file_limit(int name) {
  switch (name) {
    case _PC_CHOWN_RESTRICTED:
    case _PC_NO_TRUNC: return 1;
    case _PC_FILESIZEBITS: return FILESIZEBITS;
    case _PC_MAX_CANON: return MAX_CANON;
    case _PC_MAX_INPUT: return MAX_INPUT;
    case _PC_NAME_MAX: return NAME_MAX;
    case _PC_PATH_MAX: return PATH_MAX;
    case _PC_PIPE_BUF: return PIPE_BUF;
    case _PC_VDISABLE: return _POSIX_VDISABLE;
    default: return name >= 0 && name <= _PC_SYMLINK_MAX ? NONE : __wakefd_fail(EINVAL);
  }
}

LIBC long pathconf(const char *path, int name) {
  struct stat status;
  return stat(path, &status) < 0 ? -1 : file_limit(name);
}

LIBC long fpathconf(int fd, int name) {
  struct stat status;
  return fstat(fd, &status) < 0 ? -1 : file_limit(name);
}

LIBC size_t confstr(int name, char *buffer, size_t size) {
  if (name == _CS_PATH) return strlcpy(buffer, _PATH_DEFPATH, buffer ? size : 0) + 1;
  errno = EINVAL;
  return 0;
}

LIBC int getpagesize(void) {
  return PAGE_SIZE;
}

LIBC int getdtablesize(void) {
  long limit = soft_limit(RLIMIT_NOFILE);
  return limit == NONE ? INT_MAX : limit;
}

LIBC int uname(struct utsname *names) {
  return SYSCALL(uname, names);
}

LIBC int gethostname(char *name, size_t size) {
  struct utsname names;
  if (uname(&names) < 0) return -1;
  strncpy(name, names.nodename, size);
  return strlen(names.nodename) < size ? 0 : __wakefd_fail(ENAMETOOLONG);
}
