/* Scheduling policies. */
#include "thread.h"

#define MIN_REALTIME_PRIORITY 1
#define MAX_REALTIME_PRIORITY 99

/* The SLICE of assembly/task/fair-queue.ts. */
#define TIME_SLICE_NS 1000000

LIBC int sched_yield(void) {
  return SYSCALL(sched_yield);
}

LIBC int pthread_yield(void) {
  return sched_yield();
}

/* Makes priority.c ask the kernel again. */
static int forget_base(int tid, int result) {
  FOR_EACH_THREAD(thread) {
    if (result == 0 && !thread->boost && (tid == 0 ? thread == self : thread->tid == tid)) thread->knows_base = false;
  }
  return result;
}

LIBC int sched_setscheduler(pid_t tid, int policy, const struct sched_param *parameters) {
  return forget_base(tid, SYSCALL(sched_setscheduler, tid, policy, parameters));
}

LIBC int sched_getscheduler(pid_t tid) {
  return SYSCALL(sched_getscheduler, tid);
}

LIBC int sched_setparam(pid_t tid, const struct sched_param *parameters) {
  return forget_base(tid, SYSCALL(sched_setparam, tid, parameters));
}

LIBC int sched_getparam(pid_t tid, struct sched_param *parameters) {
  return SYSCALL(sched_getparam, tid, parameters);
}

static int priority_bound(int policy, int realtime_bound) {
  if (policy == SCHED_FIFO || policy == SCHED_RR) return realtime_bound;
  return policy == SCHED_OTHER || policy == SCHED_BATCH || policy == SCHED_IDLE ? 0 : __wakefd_fail(EINVAL);
}

LIBC int sched_get_priority_min(int policy) {
  return priority_bound(policy, MIN_REALTIME_PRIORITY);
}

LIBC int sched_get_priority_max(int policy) {
  return priority_bound(policy, MAX_REALTIME_PRIORITY);
}

LIBC int sched_rr_get_interval(pid_t tid, struct timespec *interval) {
  int policy = sched_getscheduler(tid);
  if (policy < 0) return -1;
  if (!interval) return __wakefd_fail(EFAULT);
  *interval = (struct timespec){.tv_nsec = policy == SCHED_FIFO ? 0 : TIME_SLICE_NS};
  return 0;
}
