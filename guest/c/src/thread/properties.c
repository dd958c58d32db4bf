/* What one thread can ask about, or send to, another: names, clocks and signals. */
#include <string.h>
#include <unistd.h>

#include "thread.h"

/* With the final zero. */
#define NAME_SIZE 16

/* The low bits of a clock id that mean "the CPU time of this thread". See docs/abi.md. */
#define THREAD_CPU_CLOCK 6

static int concurrency;

static bool is_running(const thread_t *thread) {
  return thread && thread->tid != 0;
}

LIBC int pthread_setname_np(pthread_t thread, const char *name) {
  if (strlen(name) >= NAME_SIZE) return ERANGE;
  return is_running(thread) ? -SYSCALL_RAW(thread_name, thread->tid, name, NULL) : ENOENT;
}

LIBC int pthread_getname_np(pthread_t thread, char *name, size_t size) {
  if (size < NAME_SIZE) return ERANGE;
  return is_running(thread) ? -SYSCALL_RAW(thread_name, thread->tid, NULL, name) : ENOENT;
}

LIBC int pthread_getcpuclockid(pthread_t thread, clockid_t *clock) {
  if (!is_running(thread)) return ESRCH;
  *clock = ~(unsigned)thread->tid << 3 | THREAD_CPU_CLOCK;
  return 0;
}

LIBC int pthread_getconcurrency(void) {
  return concurrency;
}

LIBC int pthread_setconcurrency(int level) {
  if (level < 0) return EINVAL;
  concurrency = level;
  return 0;
}

static int check_signal(const thread_t *thread, int signal) {
  if (signal != 0 && !is_program_signal(signal)) return EINVAL;
  return thread && thread->join_state != JOINED ? 0 : ESRCH;
}

/* A thread that has ended but is not yet joined still exists, and drops the signal. */
LIBC int pthread_kill(pthread_t thread, int signal) {
  int error = check_signal(thread, signal);
  if (error || !is_running(thread)) return error;
  error = -SYSCALL_RAW(tkill, thread->tid, signal);
  return error == ESRCH ? 0 : error;
}

LIBC int pthread_sigqueue(pthread_t thread, int signal, union sigval value) {
  int error = check_signal(thread, signal);
  if (error) return error;
  if (!is_running(thread)) return ESRCH;
  int tid = thread->tid;
  siginfo_t info = {.si_signo = signal, .si_code = SI_QUEUE, .si_pid = getpid(), .si_uid = getuid(), .si_value = value};
  return -SYSCALL_RAW(rt_tgsigqueueinfo, info.si_pid, tid, signal, &info);
}
