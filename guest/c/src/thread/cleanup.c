/* Each thread's stack of cleanup handlers. The records live in the frames that pushed them. */
#include "../stack.h"
#include "thread.h"

static _Thread_local struct __wakefd_cleanup *innermost;

void __wakefd_cleanup_push(struct __wakefd_cleanup *cleanup, void (*routine)(void *), void *argument) {
  *cleanup = (struct __wakefd_cleanup){innermost, routine, argument, false};
  innermost = cleanup;
}

void __wakefd_guard(struct __wakefd_cleanup *cleanup, void (*routine)(void *), void *argument) {
  __wakefd_cleanup_push(cleanup, routine, argument);
  cleanup->__runs_on_jump = true;
}

void __wakefd_cleanup_pop(struct __wakefd_cleanup *cleanup, int execute) {
  innermost = cleanup->__outer;
  if (execute) __wakefd_call(cleanup->__routine, (intptr_t)cleanup->__argument, 0, 0);
}

void __wakefd_run_cleanups(void) {
  while (innermost) __wakefd_cleanup_pop(innermost, true);
}

void *__wakefd_mark_cleanups(void) {
  return innermost;
}

void __wakefd_unwind_cleanups(void *mark) {
  while (innermost && innermost != mark) __wakefd_cleanup_pop(innermost, innermost->__runs_on_jump);
}
