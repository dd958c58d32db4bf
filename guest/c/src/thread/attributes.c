/* The attributes that a thread is created with. */
#include "attributes.h"

#include <limits.h>
#include <string.h>

#define DEFAULT_STACK_SIZE (128 * 1024)
/* Only reported: every move of the stack pointer is checked, so no memory is set aside. */
#define DEFAULT_GUARD_SIZE 4096

struct attributes __wakefd_default_attributes = {.stack_size = DEFAULT_STACK_SIZE, .guard_size = DEFAULT_GUARD_SIZE};

LIBC int pthread_attr_init(pthread_attr_t *attributes) {
  *attributes_of(attributes) = (struct attributes){.guard_size = DEFAULT_GUARD_SIZE};
  return 0;
}

LIBC int pthread_attr_destroy(pthread_attr_t *attributes) {
  (void)attributes;
  return 0;
}

LIBC int pthread_getattr_default_np(pthread_attr_t *attributes) {
  *attributes_of(attributes) = __wakefd_default_attributes;
  return 0;
}

LIBC int pthread_setattr_default_np(const pthread_attr_t *attributes) {
  struct attributes defaults = *attributes_of(attributes);
  if (defaults.stack_top) return EINVAL;
  defaults.stack_size = stack_size_of(&defaults);
  __wakefd_default_attributes = defaults;
  return 0;
}

LIBC int pthread_attr_getdetachstate(const pthread_attr_t *attributes, int *state) {
  *state = attributes_of(attributes)->detached ? PTHREAD_CREATE_DETACHED : PTHREAD_CREATE_JOINABLE;
  return 0;
}

LIBC int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state) {
  if (state != PTHREAD_CREATE_DETACHED && state != PTHREAD_CREATE_JOINABLE) return EINVAL;
  attributes_of(attributes)->detached = state == PTHREAD_CREATE_DETACHED;
  return 0;
}

LIBC int pthread_attr_getguardsize(const pthread_attr_t *attributes, size_t *size) {
  *size = attributes_of(attributes)->guard_size;
  return 0;
}

LIBC int pthread_attr_setguardsize(pthread_attr_t *attributes, size_t size) {
  attributes_of(attributes)->guard_size = size;
  return 0;
}

LIBC int pthread_attr_getstacksize(const pthread_attr_t *attributes, size_t *size) {
  *size = stack_size_of(attributes_of(attributes));
  return 0;
}

LIBC int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size) {
  if (size < PTHREAD_STACK_MIN) return EINVAL;
  attributes_of(attributes)->stack_size = size;
  return 0;
}

LIBC int pthread_attr_getstackaddr(const pthread_attr_t *attributes, void **top) {
  *top = attributes_of(attributes)->stack_top;
  return 0;
}

LIBC int pthread_attr_setstackaddr(pthread_attr_t *attributes, void *top) {
  attributes_of(attributes)->stack_top = top;
  return 0;
}

LIBC int pthread_attr_getstack(const pthread_attr_t *attributes, void **base, size_t *size) {
  char *top = attributes_of(attributes)->stack_top;
  *size = attributes_of(attributes)->stack_size;
  *base = top ? top - *size : NULL;
  return 0;
}

LIBC int pthread_attr_setstack(pthread_attr_t *attributes, void *base, size_t size) {
  int error = pthread_attr_setstacksize(attributes, size);
  if (!error) attributes_of(attributes)->stack_top = (char *)((uintptr_t)base + size);
  return error;
}

LIBC int pthread_attr_getscope(const pthread_attr_t *attributes, int *scope) {
  (void)attributes;
  *scope = PTHREAD_SCOPE_SYSTEM;
  return 0;
}

LIBC int pthread_attr_setscope(pthread_attr_t *attributes, int scope) {
  (void)attributes;
  if (scope == PTHREAD_SCOPE_SYSTEM) return 0;
  return scope == PTHREAD_SCOPE_PROCESS ? ENOTSUP : EINVAL;
}

LIBC int pthread_attr_getinheritsched(const pthread_attr_t *attributes, int *source) {
  *source = attributes_of(attributes)->explicit_scheduling ? PTHREAD_EXPLICIT_SCHED : PTHREAD_INHERIT_SCHED;
  return 0;
}

LIBC int pthread_attr_setinheritsched(pthread_attr_t *attributes, int source) {
  if (source != PTHREAD_EXPLICIT_SCHED && source != PTHREAD_INHERIT_SCHED) return EINVAL;
  attributes_of(attributes)->explicit_scheduling = source == PTHREAD_EXPLICIT_SCHED;
  return 0;
}

LIBC int pthread_attr_getschedpolicy(const pthread_attr_t *attributes, int *policy) {
  *policy = attributes_of(attributes)->policy;
  return 0;
}

LIBC int pthread_attr_setschedpolicy(pthread_attr_t *attributes, int policy) {
  if (policy != SCHED_OTHER && policy != SCHED_FIFO && policy != SCHED_RR) return EINVAL;
  attributes_of(attributes)->policy = policy;
  return 0;
}

LIBC int pthread_attr_getschedparam(const pthread_attr_t *attributes, struct sched_param *parameters) {
  parameters->sched_priority = attributes_of(attributes)->priority;
  return 0;
}

LIBC int pthread_attr_setschedparam(pthread_attr_t *attributes, const struct sched_param *parameters) {
  int policy = attributes_of(attributes)->policy;
  int priority = parameters->sched_priority;
  if (priority < sched_get_priority_min(policy) || priority > sched_get_priority_max(policy)) return EINVAL;
  attributes_of(attributes)->priority = priority;
  return 0;
}

LIBC int pthread_attr_getsigmask_np(const pthread_attr_t *attributes, sigset_t *mask) {
  *mask = attributes_of(attributes)->mask;
  return attributes_of(attributes)->has_mask ? 0 : PTHREAD_ATTR_NO_SIGMASK_NP;
}

LIBC int pthread_attr_setsigmask_np(pthread_attr_t *attributes, const sigset_t *mask) {
  attributes_of(attributes)->has_mask = mask != NULL;
  attributes_of(attributes)->mask = (sigset_t){mask ? mask->__bits & ~RESERVED_SIGNALS : 0};
  return 0;
}

LIBC int pthread_attr_getaffinity_np(const pthread_attr_t *attributes, size_t size, cpu_set_t *set) {
  const struct attributes *source = attributes_of(attributes);
  memset(set, source->has_processors ? 0 : 0xff, size);
  if (!source->has_processors) return 0;
  memcpy(set, source->processors, size < sizeof source->processors ? size : sizeof source->processors);
  return 0;
}

LIBC int pthread_attr_setaffinity_np(pthread_attr_t *attributes, size_t size, const cpu_set_t *set) {
  struct attributes *target = attributes_of(attributes);
  target->has_processors = set && size > 0;
  if (!target->has_processors) return 0;
  memset(target->processors, 0, sizeof target->processors);
  memcpy(target->processors, set, size < sizeof target->processors ? size : sizeof target->processors);
  return 0;
}

LIBC int pthread_getattr_np(pthread_t thread, pthread_attr_t *attributes) {
  int policy;
  struct sched_param parameters;
  int error = pthread_getschedparam(thread, &policy, &parameters);
  if (error) return error;
  *attributes_of(attributes) = (struct attributes){
      .detached = thread->join_state == DETACHED,
      .has_processors = true,
      .processors = {1},
      .policy = policy,
      .priority = parameters.sched_priority,
      .stack_size = thread->stack_size,
      .guard_size = thread->guard_size,
      .stack_top = thread->stack_base + thread->stack_size,
  };
  return 0;
}
