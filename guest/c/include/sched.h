/* Scheduling policies and processor sets. All threads share one core, number 0. */
#pragma once
#include <features.h>
#include <time.h>

#define __NEED_pid_t
#define __NEED_size_t
#include <bits/alltypes.h>

#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2
#define SCHED_BATCH 3
#define SCHED_IDLE 5
#define SCHED_RESET_ON_FORK 0x40000000

struct sched_param {
  int sched_priority;
};

__BEGIN_DECLS
int sched_yield(void);
int sched_setscheduler(pid_t, int, const struct sched_param *);
int sched_getscheduler(pid_t);
int sched_setparam(pid_t, const struct sched_param *);
int sched_getparam(pid_t, struct sched_param *);
int sched_get_priority_min(int);
int sched_get_priority_max(int);
int sched_rr_get_interval(pid_t, struct timespec *);

#define __WAKEFD_CPU_COUNT 1024

typedef struct {
  unsigned char __bytes[__WAKEFD_CPU_COUNT / 8];
} cpu_set_t;

#ifdef _GNU_SOURCE
int sched_getcpu(void);
int sched_getaffinity(pid_t, size_t, cpu_set_t *);
int sched_setaffinity(pid_t, size_t, const cpu_set_t *);

cpu_set_t *__wakefd_cpu_allocate(size_t);
void __wakefd_cpu_free(cpu_set_t *);
void __wakefd_cpu_assign(size_t, size_t, cpu_set_t *, int);
int __wakefd_cpu_test(size_t, size_t, const cpu_set_t *);
int __wakefd_cpu_count(size_t, const cpu_set_t *);
void __wakefd_cpu_combine(size_t, cpu_set_t *, const cpu_set_t *, const cpu_set_t *, char);

#define CPU_SETSIZE __WAKEFD_CPU_COUNT
#define CPU_ALLOC_SIZE(count) (((size_t)(count) + 31) / 32 * 4)
#define CPU_ALLOC(count) __wakefd_cpu_allocate(CPU_ALLOC_SIZE(count))
#define CPU_FREE(set) __wakefd_cpu_free(set)

#define CPU_ZERO_S(size, set) ((void)__builtin_memset(set, 0, size))
#define CPU_SET_S(cpu, size, set) __wakefd_cpu_assign(cpu, size, set, 1)
#define CPU_CLR_S(cpu, size, set) __wakefd_cpu_assign(cpu, size, set, 0)
#define CPU_ISSET_S(cpu, size, set) __wakefd_cpu_test(cpu, size, set)
#define CPU_COUNT_S(size, set) __wakefd_cpu_count(size, set)
#define CPU_EQUAL_S(size, left, right) (__builtin_memcmp(left, right, size) == 0)
#define CPU_AND_S(size, result, left, right) __wakefd_cpu_combine(size, result, left, right, '&')
#define CPU_OR_S(size, result, left, right) __wakefd_cpu_combine(size, result, left, right, '|')
#define CPU_XOR_S(size, result, left, right) __wakefd_cpu_combine(size, result, left, right, '^')

#define CPU_ZERO(set) CPU_ZERO_S(sizeof(cpu_set_t), set)
#define CPU_SET(cpu, set) CPU_SET_S(cpu, sizeof(cpu_set_t), set)
#define CPU_CLR(cpu, set) CPU_CLR_S(cpu, sizeof(cpu_set_t), set)
#define CPU_ISSET(cpu, set) CPU_ISSET_S(cpu, sizeof(cpu_set_t), set)
#define CPU_COUNT(set) CPU_COUNT_S(sizeof(cpu_set_t), set)
#define CPU_EQUAL(left, right) CPU_EQUAL_S(sizeof(cpu_set_t), left, right)
#define CPU_AND(result, left, right) CPU_AND_S(sizeof(cpu_set_t), result, left, right)
#define CPU_OR(result, left, right) CPU_OR_S(sizeof(cpu_set_t), result, left, right)
#define CPU_XOR(result, left, right) CPU_XOR_S(sizeof(cpu_set_t), result, left, right)
#endif
__END_DECLS
