/* Read-write locks. As in glibc, readers overtake waiting writers unless the lock's kind says otherwise. */
#include "sharing.h"
#include "wait.h"

struct __attribute__((may_alias)) rwlock_attributes {
  int kind;
  bool shared;
};

struct __attribute__((may_alias)) rwlock {
  /* First, because the static initialisers set it. */
  int kind;
  unsigned readers;
  /* A thread's serial, or 0. */
  unsigned writer;
  struct wait_queue read_queue;
  struct wait_queue write_queue;
};
FITS(struct rwlock, pthread_rwlock_t);

DEFINE_ATTRIBUTE_BASICS(pthread_rwlockattr, struct rwlock_attributes)

LIBC int pthread_rwlockattr_getkind_np(const pthread_rwlockattr_t *attributes, int *kind) {
  *kind = ((const struct rwlock_attributes *)attributes)->kind;
  return 0;
}

LIBC int pthread_rwlockattr_setkind_np(pthread_rwlockattr_t *attributes, int kind) {
  if (kind < PTHREAD_RWLOCK_PREFER_READER_NP || kind > PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP) return EINVAL;
  ((struct rwlock_attributes *)attributes)->kind = kind;
  return 0;
}

static struct rwlock *rwlock_of(pthread_rwlock_t *lock) {
  return (struct rwlock *)lock;
}

LIBC int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes) {
  *rwlock_of(lock) = (struct rwlock){.kind = PTHREAD_RWLOCK_DEFAULT_NP};
  return attributes ? pthread_rwlockattr_getkind_np(attributes, &rwlock_of(lock)->kind) : 0;
}

LIBC int pthread_rwlock_destroy(pthread_rwlock_t *lock) {
  (void)lock;
  return 0;
}

static bool admits_reader(const struct rwlock *lock) {
  bool yields_to_writer = lock->kind == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP && lock->write_queue.sleepers;
  return lock->writer == 0 && !yields_to_writer;
}

static bool admits_writer(const struct rwlock *lock) {
  return lock->writer == 0 && lock->readers == 0;
}

/* Wakes those who can go on. The last reader to unlock wakes a writer in its turn. */
static void wake_next(struct rwlock *lock) {
  if (lock->read_queue.sleepers && admits_reader(lock)) __wakefd_queue_wake(&lock->read_queue, EVERYONE);
  else if (lock->write_queue.sleepers && admits_writer(lock)) __wakefd_queue_wake(&lock->write_queue, 1);
}

static int wait_for_admission(struct rwlock *lock, struct wait_queue *queue, bool admits(const struct rwlock *),
                              struct deadline deadline) {
  if (!can_wait_on(deadline.clock) || !is_valid_time(deadline.time)) return EINVAL;
  if (lock->writer == self->serial) return EDEADLK;
  for (int options = 0; !admits(lock); options = OVERTAKEN) {
    int error = __wakefd_queue_wait(queue, deadline, options);
    if (!error) continue;
    /* Others may have been held back for this thread's sake. */
    wake_next(lock);
    return error;
  }
  return 0;
}

LIBC int pthread_rwlock_tryrdlock(pthread_rwlock_t *public) {
  struct rwlock *lock = rwlock_of(public);
  if (!admits_reader(lock)) return EBUSY;
  if (lock->readers == UINT_MAX) return EAGAIN;
  lock->readers++;
  return 0;
}

LIBC int pthread_rwlock_trywrlock(pthread_rwlock_t *public) {
  struct rwlock *lock = rwlock_of(public);
  if (!admits_writer(lock)) return EBUSY;
  lock->writer = self->serial;
  return 0;
}

LIBC int pthread_rwlock_clockrdlock(pthread_rwlock_t *public, clockid_t clock, const struct timespec *time) {
  struct rwlock *lock = rwlock_of(public);
  int error = wait_for_admission(lock, &lock->read_queue, admits_reader, (struct deadline){clock, time});
  return error ? error : pthread_rwlock_tryrdlock(public);
}

LIBC int pthread_rwlock_clockwrlock(pthread_rwlock_t *public, clockid_t clock, const struct timespec *time) {
  struct rwlock *lock = rwlock_of(public);
  int error = wait_for_admission(lock, &lock->write_queue, admits_writer, (struct deadline){clock, time});
  return error ? error : pthread_rwlock_trywrlock(public);
}

LIBC int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *time) {
  return pthread_rwlock_clockrdlock(lock, CLOCK_REALTIME, time);
}

LIBC int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *time) {
  return pthread_rwlock_clockwrlock(lock, CLOCK_REALTIME, time);
}

LIBC int pthread_rwlock_rdlock(pthread_rwlock_t *lock) {
  return pthread_rwlock_timedrdlock(lock, NULL);
}

LIBC int pthread_rwlock_wrlock(pthread_rwlock_t *lock) {
  return pthread_rwlock_timedwrlock(lock, NULL);
}

LIBC int pthread_rwlock_unlock(pthread_rwlock_t *public) {
  struct rwlock *lock = rwlock_of(public);
  if (lock->writer == self->serial) lock->writer = 0;
  else if (lock->readers > 0) lock->readers--;
  else return lock->writer ? EPERM : 0;
  wake_next(lock);
  return 0;
}
