/* syscall(2), with x86-64's numbers and this platform's layouts. */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "../stack.h"
#include "../syscall.h"

/* As in registers, an argument is a word that the callee gives a type. */
#pragma clang diagnostic ignored "-Wint-conversion"

/* Those of fadvise64, whose offsets take two words each and are aligned. */
#define MAX_WORDS 7

/* Each returns the kernel's result. `a` holds the arguments as words. */
typedef int dispatcher(long number, const long a[MAX_WORDS]);

#define AS(name, call, ...)                                                                                            \
  case SYS_##name: return __wakefd_##call(__VA_ARGS__)
#define CALL(name, ...) case SYS_##name: return __wakefd_##name(__VA_ARGS__)
/* For the calls that Linux also tells the size of a signal set. */
#define WITH_SET(name, size, ...)                                                                                      \
  case SYS_##name: return (size) == sizeof(sigset_t) ? __wakefd_##name(__VA_ARGS__) : -EINVAL
#define SIZE_IF(set, size) ((set) ? (size_t)(size) : sizeof(sigset_t))
/* For the calls that the C library builds from others. They run handlers, which must not be sheltered. */
#define LIBRARY(name, ...)                                                                                             \
  case SYS_##name: return leave_shelter(), raw_result(name(__VA_ARGS__))

static void leave_shelter(void) {
  if (__wakefd_set_sheltered) __wakefd_set_sheltered(0);
}

static int raw_result(long result) {
  return result == -1 ? -errno : result;
}

/* An `off_t` takes two words, from the even index `first`. */
static off_t offset_at(const long *a, int first) {
  return (off_t)a[first + 1] << 32 | (unsigned long)a[first];
}

static int descriptor_call(long number, const long *a) {
  switch (number) {
    CALL(read, a[0], a[1], a[2]);
    CALL(write, a[0], a[1], a[2]);
    CALL(readv, a[0], a[1], a[2]);
    CALL(writev, a[0], a[1], a[2]);
    CALL(pread64, a[0], a[1], a[2], offset_at(a, 4));
    CALL(pwrite64, a[0], a[1], a[2], offset_at(a, 4));
    CALL(preadv, a[0], a[1], a[2], offset_at(a, 4));
    CALL(pwritev, a[0], a[1], a[2], offset_at(a, 4));
    case SYS_lseek: {
      off_t position = __wakefd_lseek(a[0], offset_at(a, 2), a[4]);
      return position > LONG_MAX ? -EOVERFLOW : position;
    }
    CALL(close, a[0]);
    CALL(close_range, a[0], a[1], a[2]);
    CALL(dup, a[0]);
    CALL(dup2, a[0], a[1]);
    CALL(dup3, a[0], a[1], a[2]);
    CALL(fcntl, a[0], a[1], a[2]);
    CALL(ioctl, a[0], a[1], a[2]);
    CALL(fstat, a[0], a[1]);
    AS(pipe, pipe2, a[0], 0);
    CALL(pipe2, a[0], a[1]);
    AS(eventfd, eventfd2, a[0], 0);
    CALL(eventfd2, a[0], a[1]);
    CALL(getrandom, a[0], a[1], a[2]);
    CALL(epoll_create, a[0]);
    CALL(epoll_create1, a[0]);
    CALL(epoll_ctl, a[0], a[1], a[2], a[3]);
    CALL(epoll_wait, a[0], a[1], a[2], a[3]);
    WITH_SET(epoll_pwait, SIZE_IF(a[4], a[5]), a[0], a[1], a[2], a[3], a[4]);
    WITH_SET(epoll_pwait2, SIZE_IF(a[4], a[5]), a[0], a[1], a[2], a[3], a[4]);
    CALL(poll, a[0], a[1], a[2]);
    WITH_SET(ppoll, SIZE_IF(a[3], a[4]), a[0], a[1], a[2], a[3]);
    CALL(select, a[0], a[1], a[2], a[3], a[4]);
    case SYS_pselect6: {
      const long *set_and_size = a[5] ? (const long *)a[5] : (const long[2]){0};
      if (SIZE_IF(set_and_size[0], set_and_size[1]) != sizeof(sigset_t)) return -EINVAL;
      return __wakefd_pselect6(a[0], a[1], a[2], a[3], a[4], set_and_size[0]);
    }
    default: return -ENOSYS;
  }
}

static int time_call(long number, const long *a) {
  switch (number) {
    CALL(clock_gettime, a[0], a[1]);
    CALL(clock_getres, a[0], a[1]);
    CALL(clock_settime, a[0], a[1]);
    LIBRARY(gettimeofday, a[0], a[1]);
    CALL(nanosleep, a[0], a[1]);
    CALL(clock_nanosleep, a[0], a[1], a[2], a[3]);
    CALL(timerfd_create, a[0], a[1]);
    CALL(timerfd_settime, a[0], a[1], a[2], a[3]);
    CALL(timerfd_gettime, a[0], a[1]);
    CALL(timer_create, a[0], a[1], a[2]);
    CALL(timer_settime, a[0], a[1], a[2], a[3]);
    CALL(timer_gettime, a[0], a[1]);
    CALL(timer_getoverrun, a[0]);
    CALL(timer_delete, a[0]);
    CALL(setitimer, a[0], a[1], a[2]);
    CALL(getitimer, a[0], a[1]);
    CALL(alarm, a[0]);
    case SYS_times: {
      /* The count wraps, and must not come to look like an error. */
      long long ticks = __wakefd_times(a[0]);
      return ticks < 0 ? ticks : ticks & LONG_MAX;
    }
    default: return -ENOSYS;
  }
}

static int signal_call(long number, const long *a) {
  switch (number) {
    WITH_SET(rt_sigprocmask, a[3], a[0], a[1], a[2]);
    WITH_SET(rt_sigpending, a[1], a[0]);
    WITH_SET(rt_sigsuspend, a[1], a[0]);
    WITH_SET(rt_sigtimedwait, a[3], a[0], a[1], a[2]);
    CALL(rt_sigqueueinfo, a[0], a[1], a[2]);
    CALL(rt_tgsigqueueinfo, a[0], a[1], a[2], a[3]);
    CALL(kill, a[0], a[1]);
    CALL(tkill, a[0], a[1]);
    CALL(tgkill, a[0], a[1], a[2]);
    CALL(pause);
    CALL(sigaltstack, a[0], a[1], __wakefd_get_stack_pointer());
    WITH_SET(signalfd4, a[2], a[0], a[1], a[3]);
    case SYS_signalfd: return a[2] == sizeof(sigset_t) ? __wakefd_signalfd4(a[0], a[1], 0) : -EINVAL;
    default: return -ENOSYS;
  }
}

static int task_call(long number, const long *a) {
  switch (number) {
    case SYS_fork: return raw_result(_Fork());
    CALL(execve, a[0], a[1], a[2]);
    CALL(exit, a[0]);
    CALL(exit_group, a[0]);
    CALL(wait4, a[0], a[1], a[2], a[3]);
    CALL(waitid, a[0], a[1], a[2], a[3], a[4]);
    CALL(getpid);
    CALL(getppid);
    CALL(gettid);
    CALL(set_tid_address, a[0]);
    AS(getpgrp, getpgid, 0);
    CALL(getpgid, a[0]);
    CALL(setpgid, a[0], a[1]);
    CALL(getsid, a[0]);
    CALL(setsid);
    LIBRARY(getuid);
    LIBRARY(geteuid);
    LIBRARY(getgid);
    LIBRARY(getegid);
    CALL(setuid, a[0]);
    CALL(setgid, a[0]);
    CALL(getresuid, a[0], a[1], a[2]);
    CALL(getresgid, a[0], a[1], a[2]);
    CALL(setresuid, a[0], a[1], a[2]);
    CALL(setresgid, a[0], a[1], a[2]);
    CALL(setreuid, a[0], a[1]);
    CALL(setregid, a[0], a[1]);
    CALL(getgroups, a[0], a[1]);
    CALL(setgroups, a[0], a[1]);
    AS(getrlimit, prlimit64, 0, a[0], NULL, a[1]);
    AS(setrlimit, prlimit64, 0, a[0], a[1], NULL);
    CALL(prlimit64, a[0], a[1], a[2], a[3]);
    CALL(getrusage, a[0], a[1]);
    CALL(uname, a[0]);
    CALL(umask, a[0]);
    LIBRARY(prctl, a[0], a[1]);
    CALL(futex, a[0], a[1], a[2], a[3], a[4], a[5]);
    CALL(sched_yield);
    CALL(sched_setscheduler, a[0], a[1], a[2]);
    CALL(sched_getscheduler, a[0]);
    CALL(sched_setparam, a[0], a[1]);
    CALL(sched_getparam, a[0], a[1]);
    default: return -ENOSYS;
  }
}

static int socket_call(long number, const long *a) {
  switch (number) {
    CALL(socket, a[0], a[1], a[2]);
    CALL(socketpair, a[0], a[1], a[2], a[3]);
    CALL(bind, a[0], a[1], a[2]);
    CALL(listen, a[0], a[1]);
    AS(accept, accept4, a[0], a[1], a[2], 0);
    CALL(accept4, a[0], a[1], a[2], a[3]);
    CALL(connect, a[0], a[1], a[2]);
    CALL(shutdown, a[0], a[1]);
    CALL(getsockname, a[0], a[1], a[2]);
    CALL(getpeername, a[0], a[1], a[2]);
    CALL(getsockopt, a[0], a[1], a[2], a[3], a[4]);
    CALL(setsockopt, a[0], a[1], a[2], a[3], a[4]);
    CALL(sendto, a[0], a[1], a[2], a[3], a[4], a[5]);
    CALL(recvfrom, a[0], a[1], a[2], a[3], a[4], a[5]);
    CALL(sendmsg, a[0], a[1], a[2]);
    CALL(recvmsg, a[0], a[1], a[2]);
    CALL(sendmmsg, a[0], a[1], a[2], a[3]);
    CALL(recvmmsg, a[0], a[1], a[2], a[3], a[4]);
    default: return -ENOSYS;
  }
}

/* Keep in step with __SYS_NEEDS_FILES. */
static int file_call(long number, const long *a) {
  switch (number) {
    AS(open, openat, AT_FDCWD, a[0], a[1], a[2]);
    CALL(openat, a[0], a[1], a[2], a[3]);
    CALL(newfstatat, a[0], a[1], a[2], a[3]);
    CALL(faccessat2, a[0], a[1], a[2], a[3]);
    CALL(mkdirat, a[0], a[1], a[2]);
    CALL(mknodat, a[0], a[1], a[2], a[3]);
    CALL(unlinkat, a[0], a[1], a[2]);
    CALL(renameat2, a[0], a[1], a[2], a[3], a[4]);
    CALL(linkat, a[0], a[1], a[2], a[3], a[4]);
    CALL(symlinkat, a[0], a[1], a[2]);
    CALL(readlinkat, a[0], a[1], a[2], a[3]);
    CALL(utimensat, a[0], a[1], a[2], a[3]);
    CALL(fchmodat2, a[0], a[1], a[2], a[3]);
    CALL(fchownat, a[0], a[1], a[2], a[3], a[4]);
    CALL(chdir, a[0]);
    CALL(fchdir, a[0]);
    CALL(getcwd, a[0], a[1]);
    CALL(getdents64, a[0], a[1], a[2]);
    CALL(ftruncate, a[0], offset_at(a, 2));
    CALL(fsync, a[0]);
    CALL(fdatasync, a[0]);
    CALL(fadvise64, a[0], offset_at(a, 2), offset_at(a, 4), a[6]);
    CALL(sendfile, a[0], a[1], a[2], a[3]);
    CALL(fallocate, a[0], a[1], offset_at(a, 2), offset_at(a, 4));
    default: return -ENOSYS;
  }
}

static int fileless_call(long number, const long *a) {
  static dispatcher *const groups[] = {task_call, descriptor_call, time_call, signal_call, socket_call};
  int result = -ENOSYS;
  for (size_t i = 0; i < sizeof groups / sizeof *groups && result == -ENOSYS; i++) result = groups[i](number, a);
  return result;
}

static long invoke(dispatcher *dispatch, long number, va_list rest) {
  /* Variable arguments are passed in memory, so reading those that the caller left out is harmless. */
  long a[MAX_WORDS];
  for (int i = 0; i < MAX_WORDS; i++) a[i] = va_arg(rest, long);
  return INVOKE(SETTLE_ERRNO, SHELTERED(dispatch(number, a)));
}

long __syscall_fileless(long number, ...) {
  va_list rest;
  va_start(rest, number);
  long result = invoke(fileless_call, number, rest);
  va_end(rest);
  return result;
}

LIBC long syscall(long number, ...) {
  va_list rest;
  va_start(rest, number);
  long result = invoke(__SYS_NEEDS_FILES(number) ? file_call : fileless_call, number, rest);
  va_end(rest);
  return result;
}
