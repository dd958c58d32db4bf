/* The scheduling of threads, and the boosts of PTHREAD_PRIO_INHERIT and PTHREAD_PRIO_PROTECT.
 *
 * The kernel knows only a thread's effective priority. While a mutex raises that, the record keeps the real one. */
#include "priority.h"

static int max(int left, int right) {
  return left > right ? left : right;
}

static int read_scheduling(int tid, struct scheduling *scheduling) {
  scheduling->policy = SYSCALL_RAW(sched_getscheduler, tid);
  if (scheduling->policy < 0) return -scheduling->policy;
  return -SYSCALL_RAW(sched_getparam, tid, &scheduling->priority);
}

/* Another thread may end during any call into the kernel, so it is looked up again after each. */
static thread_t *find_running(unsigned serial) {
  FOR_EACH_THREAD(thread) {
    if (thread->serial == serial) return thread->finished ? NULL : thread;
  }
  return NULL;
}

static thread_t *find_with_base(unsigned serial) {
  thread_t *thread = find_running(serial);
  if (!thread || thread->knows_base) return thread;
  struct scheduling base;
  if (read_scheduling(thread->tid, &base) != 0) return NULL;
  thread = find_running(serial);
  if (thread && !thread->knows_base) {
    thread->base = base;
    thread->knows_base = true;
  }
  return thread;
}

static int priority_lent_by(const struct mutex *mutex) {
  if (mutex->kind.protocol == PTHREAD_PRIO_PROTECT) return mutex->kind.ceiling;
  int priority = 0;
  FOR_EACH_THREAD(waiter) {
    if (waiter->awaited_mutex == mutex) priority = max(priority, max(waiter->base.priority, waiter->boost));
  }
  return priority;
}

static int boost_for(const thread_t *thread) {
  int priority = 0;
  for (const struct mutex *mutex = thread->held_mutexes; mutex; mutex = mutex->next_held) {
    if (mutex->kind.protocol != PTHREAD_PRIO_NONE) priority = max(priority, priority_lent_by(mutex));
  }
  return priority > thread->base.priority ? priority : 0;
}

/* Repeats if the boost changed during the call, because two such calls may reach the kernel in either order. */
static int apply_boost(unsigned serial) {
  int error = 0, applied = -1;
  for (thread_t *thread; (thread = find_running(serial)) && thread->boost != applied;) {
    applied = thread->boost;
    struct scheduling wanted = thread->base;
    if (applied) wanted = (struct scheduling){wanted.priority > 0 ? wanted.policy : SCHED_FIFO, applied};
    error = -SYSCALL_RAW(sched_setscheduler, thread->tid, wanted.policy, &wanted.priority);
  }
  return error;
}

/* Updates a thread, then the owner of the mutex that it waits for, and so on until nothing changes. */
static int update_boosts(unsigned serial) {
  for (thread_t *thread; (thread = find_with_base(serial));) {
    int boost = boost_for(thread);
    if (boost == thread->boost) break;
    thread->boost = boost;
    unsigned blocker = thread->awaited_mutex ? thread->awaited_mutex->owner : 0;
    int error = apply_boost(serial);
    if (error || blocker == 0) return error;
    serial = blocker;
  }
  return 0;
}

int __wakefd_base_priority(void) {
  find_with_base(self->serial);
  return self->base.priority;
}

int __wakefd_update_own_boost(void) {
  return update_boosts(self->serial);
}

void __wakefd_lend_priority(struct mutex *mutex) {
  bool has_priority = __wakefd_base_priority() > 0 || self->boost;
  self->awaited_mutex = mutex;
  if (has_priority) update_boosts(mutex->owner);
}

void __wakefd_recall_priority(void *mutex) {
  self->awaited_mutex = NULL;
  if (self->base.priority > 0 || self->boost) update_boosts(((struct mutex *)mutex)->owner);
}

LIBC int pthread_getschedparam(pthread_t thread, int *policy, struct sched_param *parameters) {
  if (!thread || thread->tid == 0) return ESRCH;
  struct scheduling scheduling = thread->base;
  int error = thread->boost ? 0 : read_scheduling(thread->tid, &scheduling);
  if (error) return error;
  *policy = scheduling.policy;
  parameters->sched_priority = scheduling.priority;
  return 0;
}

LIBC int pthread_setschedparam(pthread_t thread, int policy, const struct sched_param *parameters) {
  if (!thread || thread->tid == 0) return ESRCH;
  unsigned serial = thread->serial;
  int error = -SYSCALL_RAW(sched_setscheduler, thread->tid, policy, parameters);
  if (error || !(thread = find_running(serial))) return error;
  thread->base = (struct scheduling){policy, parameters->sched_priority};
  thread->knows_base = true;
  thread->boost = 0;
  unsigned blocker = thread->awaited_mutex ? thread->awaited_mutex->owner : 0;
  update_boosts(serial);
  if (blocker != 0) update_boosts(blocker);
  return 0;
}

LIBC int pthread_setschedprio(pthread_t thread, int priority) {
  int policy;
  struct sched_param parameters;
  int error = pthread_getschedparam(thread, &policy, &parameters);
  return error ? error : pthread_setschedparam(thread, policy, &(struct sched_param){priority});
}
