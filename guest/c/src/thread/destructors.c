/* The destructors of C++ thread_local objects, which the prebuilt C++ library leaves to the C library. */
#include <stdlib.h>

#include "../stack.h"
#include "thread.h"

struct destructor {
  struct destructor *earlier;
  void (*routine)(void *);
  void *object;
};

static _Thread_local struct destructor *latest;

LIBC int __cxa_thread_atexit(void (*routine)(void *), void *object, void *library) {
  (void)library;
  struct destructor *added = malloc(sizeof *added);
  if (!added) return -1;
  *added = (struct destructor){latest, routine, object};
  latest = added;
  return 0;
}

void __wakefd_destroy_thread_locals(void) {
  while (latest) {
    struct destructor taken = *latest;
    free(latest);
    latest = taken.earlier;
    __wakefd_call(taken.routine, (intptr_t)taken.object, 0, 0);
  }
}

void __real___funcs_on_exit(void);

/* `exit` destroys the caller's objects before any static one. */
void __wrap___funcs_on_exit(void) {
  __wakefd_destroy_thread_locals();
  __real___funcs_on_exit();
}
