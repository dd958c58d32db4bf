/* What the files of the thread library share.
 *
 * All threads run on one core and this code has no safepoints, so it needs no atomic instructions: nothing changes
 * between two calls into the kernel or the program, and anything may change during one. */
#pragma once

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

#include "../signal/reserved.h"
#include "../syscall.h"

/* The two realtime signals below SIGRTMIN, as in glibc. */
#define CANCEL_SIGNAL __SIGRTMIN
#define TIMER_SIGNAL (__SIGRTMIN + 1)

/* Checks that a private layout fits the public type that holds it. */
#define FITS(private, public) _Static_assert(sizeof(private) <= sizeof(public), #private " must fit " #public)

enum launch_state { AT_ONCE, PREPARING, PREPARED, ABANDONED };
enum join_state { JOINABLE, DETACHED, JOINED };

struct scheduling {
  int policy;
  int priority;
};

struct __pthread {
  /* The kernel's id. The kernel clears it, and wakes it as a futex, once the thread has left its stack for good. */
  int tid;
  /* Names the thread as a lock's owner. Unlike `tid` it survives fork, and unlike the address it is not reused. */
  unsigned serial;
  /* Links of the ring of unreleased threads. Off the ring, `next` links the lists of memory.c. */
  struct __pthread *previous, *next;

  void *routine;
  void *argument;
  /* A futex that holds a launch_state, and the mask to start with if that is not AT_ONCE. */
  int launch;
  sigset_t first_mask;

  void *result;
  enum join_state join_state;
  struct __pthread *joiner;
  /* The thread has run its last code of the program's, though `tid` may not be clear yet. */
  bool finished;

  bool cancel_requested;
  bool cancel_disabled;
  bool cancel_asynchronous;
  /* The thread is in a SHELTERED call. */
  bool sheltered;
  /* The thread is running its cleanup handlers and destructors, or has done so. */
  bool exiting;

  /* The allocation that holds this record, the thread-local variables and, unless the program gave one, the stack. */
  char *block;
  size_t block_size;
  char *stack_base;
  size_t stack_size;
  size_t guard_size;

  /* The robust and priority mutexes that the thread holds, latest first. */
  struct mutex *held_mutexes;
  /* The priority-inheriting mutex that the thread waits for. */
  struct mutex *awaited_mutex;
  /* The priority that mutexes have raised the thread to, or 0. */
  int boost;
  /* What the thread has without a boost. Valid if `knows_base`. */
  struct scheduling base;
  bool knows_base;
};

/* C++ sees pthread_t as an integer, and C as a pointer to this. */
typedef struct __pthread thread_t;

extern _Thread_local thread_t *__wakefd_self;
#define self __wakefd_self

/* Threads that have not finished. */
extern unsigned __wakefd_running_threads;

/* How many forks lie between the program's start and this process. */
extern unsigned __wakefd_fork_depth;

/* Loops over the threads that have not been released. The body must not call the kernel. */
#define FOR_EACH_THREAD(thread)                                                                                        \
  for (thread_t *thread = self; thread; thread = thread->next == self ? NULL : thread->next)

/* memory.c: returns a zeroed record on the ring, with room for a stack of `stack_size` bytes, or null. */
thread_t *__wakefd_allocate_thread(size_t stack_size);
void *__wakefd_thread_locals(thread_t *thread);
/* Takes a thread off the ring. Its memory is reused once its `tid` is clear. */
void __wakefd_release_thread(thread_t *thread);

/* exit.c: all that an exiting thread does before it tells the kernel. */
void __wakefd_finish_thread(void *result);

/* cleanup.c: as pthread_cleanup_push, for the library's own state. The routine also runs if a handler jumps out. */
void __wakefd_guard(struct __wakefd_cleanup *cleanup, void (*routine)(void *), void *argument);
void __wakefd_run_cleanups(void);

/* The parts of a thread's exit, in order. */
HOOK void __wakefd_destroy_thread_locals(void);
HOOK void __wakefd_destroy_keys(void);
HOOK void __wakefd_abandon_mutexes(void);

/* In the child of a fork, each part forgets the threads that were left behind. */
HOOK void __wakefd_forget_streams(void);
HOOK void __wakefd_forget_timers(void);
HOOK void __wakefd_forget_semaphore_lock(void);
HOOK void __wakefd_forget_threads(void);
