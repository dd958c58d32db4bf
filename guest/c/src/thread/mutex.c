/* Mutexes of every type. A default one that nobody waits for costs a load and a store each way. */
#include "priority.h"

/* Passed for a deadline by a caller that does not wait. */
#define NEVER_WAIT NULL

/* Whether the mutex is on its owner's `held_mutexes`. */
static bool is_listed(const struct mutex *mutex) {
  return mutex->kind.robust || mutex->kind.protocol != PTHREAD_PRIO_NONE;
}

static bool checks_owner(const struct mutex *mutex) {
  return mutex->kind.type == PTHREAD_MUTEX_RECURSIVE || mutex->kind.type == PTHREAD_MUTEX_ERRORCHECK || is_listed(mutex);
}

static void unlist(struct mutex *mutex) {
  struct mutex **link = &self->held_mutexes;
  while (*link && *link != mutex) link = &(*link)->next_held;
  if (*link) *link = mutex->next_held;
}

static void release(struct mutex *mutex) {
  mutex->owner = 0;
  if (mutex->queue.sleepers) __wakefd_queue_wake(&mutex->queue, mutex->kind.health == UNRECOVERABLE ? EVERYONE : 1);
}

static int wait_lending_priority(struct mutex *mutex, struct deadline deadline, int options) {
  struct __wakefd_cleanup cleanup;
  __wakefd_guard(&cleanup, __wakefd_recall_priority, mutex);
  __wakefd_lend_priority(mutex);
  int error = mutex->owner ? __wakefd_queue_wait(&mutex->queue, deadline, options) : 0;
  __wakefd_cleanup_pop(&cleanup, true);
  return error;
}

static int wait_until_free(struct mutex *mutex, const struct deadline *deadline) {
  for (int options = 0; mutex->owner != 0; options = OVERTAKEN) {
    if (deadline == NEVER_WAIT) return EBUSY;
    int error = mutex->kind.protocol == PTHREAD_PRIO_INHERIT ? wait_lending_priority(mutex, *deadline, options)
                                                             : __wakefd_queue_wait(&mutex->queue, *deadline, options);
    if (error) return error;
  }
  return 0;
}

static int take_listed(struct mutex *mutex) {
  mutex->next_held = self->held_mutexes;
  self->held_mutexes = mutex;
  if (mutex->kind.protocol == PTHREAD_PRIO_INHERIT && mutex->queue.sleepers) __wakefd_update_own_boost();
  int error = mutex->kind.protocol == PTHREAD_PRIO_PROTECT ? __wakefd_update_own_boost() : 0;
  if (!error) return mutex->kind.health == OWNER_DIED ? EOWNERDEAD : 0;
  unlist(mutex);
  release(mutex);
  __wakefd_update_own_boost();
  return error;
}

__attribute__((noinline)) static int lock_slowly(struct mutex *mutex, const struct deadline *deadline) {
  if (mutex->owner == self->serial) {
    if (mutex->kind.type == PTHREAD_MUTEX_ERRORCHECK && deadline != NEVER_WAIT) return EDEADLK;
    if (mutex->kind.type == PTHREAD_MUTEX_RECURSIVE) {
      if (mutex->depth == UINT_MAX) return EAGAIN;
      mutex->depth++;
      return 0;
    }
  }
  if (mutex->kind.protocol == PTHREAD_PRIO_PROTECT && __wakefd_base_priority() > mutex->kind.ceiling) return EINVAL;
  int error = wait_until_free(mutex, deadline);
  if (error) return error;
  if (mutex->kind.health == UNRECOVERABLE) return ENOTRECOVERABLE;
  mutex->owner = self->serial;
  return is_listed(mutex) ? take_listed(mutex) : 0;
}

static inline int lock(struct mutex *mutex, const struct deadline *deadline) {
  if (UNLIKELY(mutex->is_special | mutex->owner)) return lock_slowly(mutex, deadline);
  mutex->owner = self->serial;
  return 0;
}

__attribute__((noinline)) static int unlock_slowly(struct mutex *mutex) {
  if (checks_owner(mutex) && mutex->owner != self->serial) return EPERM;
  if (mutex->depth > 0) {
    mutex->depth--;
    return 0;
  }
  if (mutex->kind.health == OWNER_DIED) mutex->kind.health = UNRECOVERABLE;
  if (is_listed(mutex)) unlist(mutex);
  /* The waiter is woken first, or a thread of middle priority could run between the two steps. */
  release(mutex);
  if (self->boost) __wakefd_update_own_boost();
  return 0;
}

LIBC int pthread_mutex_lock(pthread_mutex_t *mutex) {
  static const struct deadline for_ever = FOR_EVER;
  return lock(mutex_of(mutex), &for_ever);
}

LIBC int pthread_mutex_trylock(pthread_mutex_t *mutex) {
  return lock(mutex_of(mutex), NEVER_WAIT);
}

LIBC int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *time) {
  return can_wait_on(clock) ? lock(mutex_of(mutex), &(struct deadline){clock, time}) : EINVAL;
}

LIBC int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time) {
  return pthread_mutex_clocklock(mutex, CLOCK_REALTIME, time);
}

LIBC int pthread_mutex_unlock(pthread_mutex_t *public) {
  struct mutex *mutex = mutex_of(public);
  if (UNLIKELY(mutex->is_special | mutex->queue.sleepers)) return unlock_slowly(mutex);
  mutex->owner = 0;
  return 0;
}

LIBC int pthread_mutex_init(pthread_mutex_t *public, const pthread_mutexattr_t *attributes) {
  struct mutex *mutex = mutex_of(public);
  *mutex = (struct mutex){0};
  if (!attributes) return 0;
  mutex->kind = *(const struct mutex_kind *)attributes;
  mutex->kind.ceiling = mutex->kind.protocol == PTHREAD_PRIO_PROTECT ? ceiling_of(&mutex->kind) : 0;
  return 0;
}

LIBC int pthread_mutex_destroy(pthread_mutex_t *public) {
  struct mutex *mutex = mutex_of(public);
  if (!mutex->kind.robust) return mutex->owner ? EBUSY : 0;
  /* A robust mutex that cannot be repaired is destroyed by whoever got EOWNERDEAD. */
  unlist(mutex);
  return 0;
}

LIBC int pthread_mutex_consistent(pthread_mutex_t *public) {
  struct mutex *mutex = mutex_of(public);
  if (mutex->kind.health != OWNER_DIED || mutex->owner == 0) return EINVAL;
  mutex->kind.health = CONSISTENT;
  return 0;
}

LIBC int pthread_mutex_getprioceiling(const pthread_mutex_t *mutex, int *ceiling) {
  if (mutex_of(mutex)->kind.protocol != PTHREAD_PRIO_PROTECT) return EINVAL;
  *ceiling = mutex_of(mutex)->kind.ceiling;
  return 0;
}

LIBC int pthread_mutex_setprioceiling(pthread_mutex_t *public, int ceiling, int *old) {
  struct mutex *mutex = mutex_of(public);
  if (mutex->kind.protocol != PTHREAD_PRIO_PROTECT || !is_valid_ceiling(ceiling)) return EINVAL;
  bool is_own = mutex->owner == self->serial;
  if (is_own && mutex->kind.type == PTHREAD_MUTEX_ERRORCHECK) return EDEADLK;
  if (!is_own) wait_until_free(mutex, &FOR_EVER);
  if (old) *old = mutex->kind.ceiling;
  mutex->kind.ceiling = ceiling;
  if (is_own) return __wakefd_update_own_boost();
  /* Passes on the wake-up that ended the wait. */
  release(mutex);
  return 0;
}

/* Robust mutexes pass to the next thread, with EOWNERDEAD. The others stay locked. */
void __wakefd_abandon_mutexes(void) {
  while (self->held_mutexes) {
    struct mutex *mutex = self->held_mutexes;
    self->held_mutexes = mutex->next_held;
    if (!mutex->kind.robust) continue;
    mutex->kind.health = OWNER_DIED;
    mutex->depth = 0;
    release(mutex);
  }
}
