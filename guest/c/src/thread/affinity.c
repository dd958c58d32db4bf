/* Processor sets. There is one processor, number 0, and every thread runs on it. */
#include <stdlib.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "thread.h"

/* `getpgid` knows the id of any thread, and a pid also once the first thread has ended. */
static int check_thread(pid_t tid) {
  return tid < 0 || SYSCALL_RAW(getpgid, tid) < 0 ? ESRCH : 0;
}

static int get_affinity(pid_t tid, size_t size, cpu_set_t *set) {
  if (size == 0 || size % sizeof(long) != 0) return EINVAL;
  int error = check_thread(tid);
  if (error || !set) return error ? error : EFAULT;
  CPU_ZERO_S(size, set);
  CPU_SET_S(0, size, set);
  return 0;
}

static int set_affinity(pid_t tid, size_t size, const cpu_set_t *set) {
  int error = set ? check_thread(tid) : EFAULT;
  return error || CPU_ISSET_S(0, size, set) ? error : EINVAL;
}

LIBC int get_nprocs(void) {
  return sysconf(_SC_NPROCESSORS_ONLN);
}

LIBC int get_nprocs_conf(void) {
  return sysconf(_SC_NPROCESSORS_CONF);
}

LIBC int sched_getcpu(void) {
  return 0;
}

LIBC int sched_getaffinity(pid_t tid, size_t size, cpu_set_t *set) {
  int error = get_affinity(tid, size, set);
  return error ? __wakefd_fail(error) : 0;
}

LIBC int sched_setaffinity(pid_t tid, size_t size, const cpu_set_t *set) {
  int error = set_affinity(tid, size, set);
  return error ? __wakefd_fail(error) : 0;
}

LIBC int pthread_getaffinity_np(pthread_t thread, size_t size, cpu_set_t *set) {
  return thread->tid ? get_affinity(thread->tid, size, set) : ESRCH;
}

LIBC int pthread_setaffinity_np(pthread_t thread, size_t size, const cpu_set_t *set) {
  return thread->tid ? set_affinity(thread->tid, size, set) : ESRCH;
}

/* A set from CPU_ALLOC may be larger or smaller than its type. */
static unsigned char *bytes_of(const cpu_set_t *set) {
  return (unsigned char *)set;
}

cpu_set_t *__wakefd_cpu_allocate(size_t size) {
  return malloc(size);
}

void __wakefd_cpu_free(cpu_set_t *set) {
  free(set);
}

void __wakefd_cpu_assign(size_t cpu, size_t size, cpu_set_t *set, int is_member) {
  if (cpu / 8 >= size) return;
  if (is_member) bytes_of(set)[cpu / 8] |= 1 << cpu % 8;
  else bytes_of(set)[cpu / 8] &= ~(1 << cpu % 8);
}

int __wakefd_cpu_test(size_t cpu, size_t size, const cpu_set_t *set) {
  return cpu / 8 < size && (bytes_of(set)[cpu / 8] >> cpu % 8 & 1);
}

int __wakefd_cpu_count(size_t size, const cpu_set_t *set) {
  int count = 0;
  for (size_t index = 0; index < size; index++) count += __builtin_popcount(bytes_of(set)[index]);
  return count;
}

void __wakefd_cpu_combine(size_t size, cpu_set_t *result, const cpu_set_t *left, const cpu_set_t *right, char how) {
  for (size_t index = 0; index < size; index++) {
    unsigned char a = bytes_of(left)[index], b = bytes_of(right)[index];
    bytes_of(result)[index] = how == '&' ? a & b : how == '|' ? a | b : a ^ b;
  }
}
