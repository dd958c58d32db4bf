/* Signals. The layouts that the kernel reads are in docs/abi.md. */
#pragma once

#include <bits/signal_numbers.h>
#include <features.h>
#include <sys/types.h>

#define __NEED_sigset_t
#define __NEED_struct_timespec
#include <bits/alltypes.h>

__BEGIN_DECLS
typedef int sig_atomic_t;
typedef void (*__sighandler_t)(int);
typedef __sighandler_t sig_t;

#define SIG_ERR ((__sighandler_t)(-1))
#define SIG_DFL ((__sighandler_t)0)
#define SIG_IGN ((__sighandler_t)1)
#define SIG_HOLD ((__sighandler_t)2)

union sigval {
  int sival_int;
  void *sival_ptr;
};
typedef union sigval sigval_t;

__extension__ typedef struct {
  int si_signo;
  int si_errno;
  int si_code;
  union {
    pid_t si_pid;
    int si_timerid;
    void *si_addr;
    long si_band;
  };
  union {
    uid_t si_uid;
    int si_overrun;
    int si_fd;
  };
  union {
    union sigval si_value;
    int si_int;
    void *si_ptr;
    int si_status;
  };
  int si_utime;
  int si_stime;
  int __reserved[24];
} siginfo_t;

__extension__ struct sigaction {
  union {
    void (*sa_handler)(int);
    void (*sa_sigaction)(int, siginfo_t *, void *);
  };
  sigset_t sa_mask;
  int sa_flags;
  void (*sa_restorer)(void);
};

__extension__ typedef struct sigevent {
  union sigval sigev_value;
  int sigev_signo;
  int sigev_notify;
  union {
    /* glibc has no other name for the thread id, so programs use this one. */
    struct {
      pid_t _tid;
    } _sigev_un;
    void (*sigev_notify_function)(union sigval);
  };
  pthread_attr_t *sigev_notify_attributes;
  int __reserved[11];
} sigevent_t;
#define sigev_notify_thread_id _sigev_un._tid

typedef struct {
  void *ss_sp;
  int ss_flags;
  size_t ss_size;
} stack_t;

/* Wasm has no registers to show. */
typedef struct {
  unsigned long __reserved;
} mcontext_t;

typedef struct ucontext_t {
  unsigned long uc_flags;
  struct ucontext_t *uc_link;
  stack_t uc_stack;
  mcontext_t uc_mcontext;
  sigset_t uc_sigmask;
} ucontext_t;

int sigemptyset(sigset_t *);
int sigfillset(sigset_t *);
int sigaddset(sigset_t *, int);
int sigdelset(sigset_t *, int);
int sigismember(const sigset_t *, int);

__sighandler_t signal(int, __sighandler_t);
int sigaction(int, const struct sigaction *__restrict, struct sigaction *__restrict);
int sigaltstack(const stack_t *__restrict, stack_t *__restrict);
int sigprocmask(int, const sigset_t *__restrict, sigset_t *__restrict);
int pthread_sigmask(int, const sigset_t *__restrict, sigset_t *__restrict);
int sigpending(sigset_t *);

int raise(int);
int kill(pid_t, int);
int killpg(pid_t, int);
int sigqueue(pid_t, int, union sigval);
int pthread_kill(pthread_t, int);

int sigsuspend(const sigset_t *);
int sigwait(const sigset_t *__restrict, int *__restrict);
int sigwaitinfo(const sigset_t *__restrict, siginfo_t *__restrict);
int sigtimedwait(const sigset_t *__restrict, siginfo_t *__restrict, const struct timespec *__restrict);

void psignal(int, const char *);
void psiginfo(const siginfo_t *, const char *);

int sighold(int);
int sigrelse(int);
int sigignore(int);
int sigpause(int);
int siginterrupt(int, int);
__sighandler_t sigset(int, __sighandler_t);
__sighandler_t bsd_signal(int, __sighandler_t);

#ifdef _GNU_SOURCE
typedef __sighandler_t sighandler_t;

int sigisemptyset(const sigset_t *);
int sigandset(sigset_t *, const sigset_t *, const sigset_t *);
int sigorset(sigset_t *, const sigset_t *, const sigset_t *);
__sighandler_t sysv_signal(int, __sighandler_t);
int tgkill(pid_t, pid_t, int);
int pthread_sigqueue(pthread_t, int, union sigval);
#endif
__END_DECLS
