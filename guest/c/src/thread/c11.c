/* <threads.h>, in terms of POSIX threads. */
#include <threads.h>

#include "thread.h"

FITS(pthread_mutex_t, mtx_t);
FITS(pthread_cond_t, cnd_t);

static int result_of(int error) {
  switch (error) {
  case 0: return thrd_success;
  case EBUSY: return thrd_busy;
  case ENOMEM: return thrd_nomem;
  case ETIMEDOUT: return thrd_timedout;
  default: return thrd_error;
  }
}

/* An int and a pointer are the same to Wasm, so the routine needs no adapter. */
LIBC int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument) {
  return result_of(pthread_create(thread, NULL, (void *)routine, argument));
}

LIBC void thrd_exit(int result) {
  pthread_exit((void *)(intptr_t)result);
}

LIBC int thrd_join(thrd_t thread, int *result) {
  void *returned;
  int error = pthread_join(thread, &returned);
  if (!error && result) *result = (intptr_t)returned;
  return result_of(error);
}

LIBC int thrd_detach(thrd_t thread) {
  return result_of(pthread_detach(thread));
}

LIBC thrd_t thrd_current(void) {
  return self;
}

LIBC int thrd_equal(thrd_t left, thrd_t right) {
  return left == right;
}

LIBC int thrd_sleep(const struct timespec *duration, struct timespec *left) {
  int result = SYSCALL_RAW_CANCEL(nanosleep, duration, left);
  if (result == 0) return 0;
  return result == -EINTR ? -1 : -2;
}

LIBC void thrd_yield(void) {
  sched_yield();
}

LIBC int mtx_init(mtx_t *mutex, int type) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  if (type & mtx_recursive) pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
  return result_of(pthread_mutex_init((pthread_mutex_t *)mutex, &attributes));
}

LIBC void mtx_destroy(mtx_t *mutex) {
  pthread_mutex_destroy((pthread_mutex_t *)mutex);
}

LIBC int mtx_lock(mtx_t *mutex) {
  return result_of(pthread_mutex_lock((pthread_mutex_t *)mutex));
}

LIBC int mtx_trylock(mtx_t *mutex) {
  return result_of(pthread_mutex_trylock((pthread_mutex_t *)mutex));
}

LIBC int mtx_timedlock(mtx_t *mutex, const struct timespec *time) {
  return result_of(pthread_mutex_timedlock((pthread_mutex_t *)mutex, time));
}

LIBC int mtx_unlock(mtx_t *mutex) {
  return result_of(pthread_mutex_unlock((pthread_mutex_t *)mutex));
}

LIBC int cnd_init(cnd_t *condition) {
  return result_of(pthread_cond_init((pthread_cond_t *)condition, NULL));
}

LIBC void cnd_destroy(cnd_t *condition) {
  pthread_cond_destroy((pthread_cond_t *)condition);
}

LIBC int cnd_signal(cnd_t *condition) {
  return result_of(pthread_cond_signal((pthread_cond_t *)condition));
}

LIBC int cnd_broadcast(cnd_t *condition) {
  return result_of(pthread_cond_broadcast((pthread_cond_t *)condition));
}

LIBC int cnd_wait(cnd_t *condition, mtx_t *mutex) {
  return result_of(pthread_cond_wait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex));
}

LIBC int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *time) {
  return result_of(pthread_cond_timedwait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex, time));
}

LIBC int tss_create(tss_t *key, tss_dtor_t destructor) {
  return result_of(pthread_key_create(key, destructor));
}

LIBC void tss_delete(tss_t key) {
  pthread_key_delete(key);
}

LIBC void *tss_get(tss_t key) {
  return pthread_getspecific(key);
}

LIBC int tss_set(tss_t key, void *value) {
  return result_of(pthread_setspecific(key, value));
}

LIBC void call_once(once_flag *once, void (*routine)(void)) {
  pthread_once(once, routine);
}
