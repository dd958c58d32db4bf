/* The calling thread's identity, from the start of the program and across fork. */
#include "../stack.h"
#include "thread.h"

/* The linker's name for the top of the first stack. */
extern char __stack_high;

static thread_t main_thread = {.serial = 1, .previous = &main_thread, .next = &main_thread};

_Thread_local thread_t *__wakefd_self = &main_thread;
unsigned __wakefd_running_threads = 1;
unsigned __wakefd_fork_depth;

/* Priorities up to 100 run before any of the program's own constructors. */
#pragma clang diagnostic ignored "-Wunknown-warning-option"
#pragma clang diagnostic ignored "-Wpriority-ctor-dtor"
__attribute__((constructor(50))) static void adopt_main_thread(void) {
  main_thread.tid = __wakefd_set_tid_address(&main_thread.tid);
  main_thread.stack_base = (char *)LOWEST_ADDRESS;
  main_thread.stack_size = (uintptr_t)&__stack_high - LOWEST_ADDRESS;
}

void __wakefd_forked(void) {
  self->tid = __wakefd_set_tid_address(&self->tid);
  self->joiner = NULL;
  self->held_mutexes = NULL;
  __wakefd_running_threads = 1;
  __wakefd_fork_depth++;
  __wakefd_cancel_requests = self->cancel_requested;
  if (__wakefd_forget_streams) __wakefd_forget_streams();
  if (__wakefd_forget_timers) __wakefd_forget_timers();
  if (__wakefd_forget_semaphore_lock) __wakefd_forget_semaphore_lock();
  /* Last, because the others may read the stacks that this frees. */
  if (__wakefd_forget_threads) __wakefd_forget_threads();
}

LIBC pthread_t pthread_self(void) {
  return self;
}

LIBC int pthread_equal(pthread_t left, pthread_t right) {
  return left == right;
}
