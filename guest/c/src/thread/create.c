/* Starting a thread. */
#include "../stack.h"
#include "attributes.h"
#include "wait.h"

/* The linker's: copies the initial values of thread-local variables to `locals`, and makes them the current ones. */
void __wasm_init_tls(void *locals);

/* Set for good by the first pthread_create. Until then stdio takes no locks. */
bool __wakefd_has_threads;

/* Returns false if the creator has given up. */
__attribute__((noinline)) static bool await_launch(void) {
  while (self->launch == PREPARING) __wakefd_futex_wait(&self->launch, PREPARING, FOR_EVER, 0);
  if (self->launch == ABANDONED) return false;
  SYSCALL_RAW(rt_sigprocmask, SIG_SETMASK, &self->first_mask, NULL);
  return true;
}

static void run_thread(void *record) {
  thread_t *thread = record;
  __wasm_init_tls(__wakefd_thread_locals(thread));
  self = thread;
  intptr_t result = 0;
  if (thread->launch == AT_ONCE || await_launch()) {
    if (__wakefd_signal_flag) __wakefd_run_handlers();
    result = __wakefd_call(thread->routine, (intptr_t)thread->argument, 0, 0);
  }
  __wakefd_finish_thread((void *)result);
}

/* Starts with another thread's stack pointer, so it must have no frame. The thread ends when it returns. */
__attribute__((export_name("__wakefd_thread_start"))) void __wakefd_thread_start(thread_t *thread) {
  uintptr_t base = (uintptr_t)thread->stack_base;
  __wakefd_call_on_stack(run_thread, thread, (base + thread->stack_size) & -STACK_ALIGNMENT, base + RED_ZONE);
}

static int start(thread_t *thread) {
  __wakefd_has_threads = true;
  __wakefd_running_threads++;
  int tid = SYSCALL_RAW(thread_create, (uintptr_t)thread, &thread->tid);
  if (tid > 0) return 0;
  __wakefd_running_threads--;
  __wakefd_release_thread(thread);
  return tid == -ENOMEM ? EAGAIN : -tid;
}

static int set_first_scheduling(thread_t *thread, const struct attributes *attributes) {
  if (attributes->explicit_scheduling) {
    return pthread_setschedparam(thread, attributes->policy, &(struct sched_param){attributes->priority});
  }
  /* A priority that mutexes lent the creator is not passed on. */
  return self->boost ? pthread_setschedparam(thread, self->base.policy, &(struct sched_param){self->base.priority}) : 0;
}

/* Starts a thread whose mask or scheduling must be set before it runs. It inherits a full mask, so that no signal
 * reaches it early. */
__attribute__((noinline)) static int start_held_back(thread_t *thread, const struct attributes *attributes) {
  sigset_t everything = {~0ULL}, own_mask;
  SYSCALL_RAW(rt_sigprocmask, SIG_SETMASK, &everything, &own_mask);
  thread->first_mask = attributes->has_mask ? attributes->mask : own_mask;
  thread->launch = PREPARING;
  int error = start(thread);
  if (!error) {
    error = set_first_scheduling(thread, attributes);
    if (error) thread->join_state = DETACHED;
    thread->launch = error ? ABANDONED : PREPARED;
    __wakefd_futex_wake(&thread->launch, 1);
  }
  SYSCALL_RAW(rt_sigprocmask, SIG_SETMASK, &own_mask, NULL);
  return error;
}

LIBC int pthread_create(pthread_t *created, const pthread_attr_t *given, void *(*routine)(void *), void *argument) {
  const struct attributes *attributes = given ? attributes_of(given) : &__wakefd_default_attributes;
  if (attributes->has_processors && !CPU_ISSET_S(0, 1, (const cpu_set_t *)attributes->processors)) return EINVAL;
  size_t stack_size = stack_size_of(attributes);
  thread_t *thread = __wakefd_allocate_thread(attributes->stack_top ? 0 : stack_size);
  if (!thread) return EAGAIN;
  thread->routine = routine;
  thread->argument = argument;
  thread->join_state = attributes->detached ? DETACHED : JOINABLE;
  thread->stack_base = attributes->stack_top ? attributes->stack_top - stack_size : thread->block;
  thread->stack_size = stack_size;
  thread->guard_size = attributes->stack_top ? 0 : attributes->guard_size;
  /* Stored first, because the new thread may read it before this call returns. */
  *created = thread;
  bool needs_setup = attributes->explicit_scheduling || attributes->has_mask || self->boost;
  return needs_setup ? start_held_back(thread, attributes) : start(thread);
}
