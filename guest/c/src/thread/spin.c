/* Spin locks. They sleep, because on one core the owner cannot unlock while a waiter spins. */
#include "wait.h"

enum { FREE, LOCKED, CONTENDED };

LIBC int pthread_spin_init(pthread_spinlock_t *lock, int sharing) {
  (void)sharing;
  *lock = FREE;
  return 0;
}

LIBC int pthread_spin_destroy(pthread_spinlock_t *lock) {
  (void)lock;
  return 0;
}

LIBC int pthread_spin_trylock(pthread_spinlock_t *lock) {
  if (*lock != FREE) return EBUSY;
  *lock = LOCKED;
  return 0;
}

LIBC int pthread_spin_lock(pthread_spinlock_t *lock) {
  /* A thread that has slept cannot know that it was the only one. */
  int taken = LOCKED;
  while (*lock != FREE) {
    *lock = taken = CONTENDED;
    __wakefd_futex_wait(lock, CONTENDED, FOR_EVER, 0);
  }
  *lock = taken;
  return 0;
}

LIBC int pthread_spin_unlock(pthread_spinlock_t *lock) {
  bool contended = *lock == CONTENDED;
  *lock = FREE;
  if (!contended) return 0;
  __wakefd_futex_wake(lock, 1);
  /* A spinner on another core would have the lock by now. */
  SYSCALL_RAW(sched_yield);
  return 0;
}
