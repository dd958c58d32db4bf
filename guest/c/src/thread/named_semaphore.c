/* Opening and closing named semaphores. Each open of one semaphore gives the same address. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "semaphore.h"

static struct semaphore *open_semaphores;

/* Keeps a last close from taking away the handle that an open has just been given. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void __wakefd_forget_semaphore_lock(void) {
  lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
}

/* Drops leading slashes. A name with any other becomes the empty one, which the kernel refuses. */
static const char *kernel_name(const char *name) {
  name += strspn(name, "/");
  return strchr(name, '/') ? "" : name;
}

/* Returns the handle's record, which is `spare` if it had none. */
static struct semaphore *record_open(int handle, struct semaphore *spare) {
  struct semaphore *semaphore = open_semaphores;
  while (semaphore && semaphore->handle != handle) semaphore = semaphore->next_open;
  if (!semaphore) {
    *spare = (struct semaphore){.is_named = true, .handle = handle, .next_open = open_semaphores};
    open_semaphores = semaphore = spare;
  }
  semaphore->opens++;
  return semaphore;
}

LIBC sem_t *sem_open(const char *name, int flags, ...) {
  unsigned mode = 0, value = 0;
  if (flags & O_CREAT) {
    va_list rest;
    va_start(rest, flags);
    mode = va_arg(rest, unsigned);
    value = va_arg(rest, unsigned);
    va_end(rest);
  }
  /* Allocated first, so that a failure leaves no new name behind. */
  struct semaphore *spare = malloc(sizeof(sem_t));
  if (!spare) return SEM_FAILED;
  pthread_mutex_lock(&lock);
  int handle = SYSCALL_RAW(sem_open, kernel_name(name), flags, mode, value);
  struct semaphore *semaphore = handle < 0 ? NULL : record_open(handle, spare);
  pthread_mutex_unlock(&lock);
  if (semaphore != spare) free(spare);
  if (handle < 0) __wakefd_fail(-handle);
  return (sem_t *)semaphore;
}

static int record_close(struct semaphore *semaphore) {
  struct semaphore **link = &open_semaphores;
  while (*link && *link != semaphore) link = &(*link)->next_open;
  if (!*link) return -EINVAL;
  if (--semaphore->opens > 0) return 0;
  int handle = semaphore->handle;
  *link = semaphore->next_open;
  free(semaphore);
  return SYSCALL_RAW(sem_close, handle);
}

LIBC int sem_close(sem_t *semaphore) {
  pthread_mutex_lock(&lock);
  int result = record_close(semaphore_of(semaphore));
  pthread_mutex_unlock(&lock);
  return result < 0 ? __wakefd_fail(-result) : 0;
}

LIBC int sem_unlink(const char *name) {
  return SYSCALL(sem_unlink, kernel_name(name));
}
