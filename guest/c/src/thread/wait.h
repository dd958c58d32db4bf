/* Blocking on a futex, and the two patterns that the locks are made of. */
#pragma once

#include <limits.h>

#include "thread.h"

struct deadline {
  clockid_t clock;
  /* Absolute. Null waits for ever. */
  const struct timespec *time;
};

#define FOR_EVER ((struct deadline){CLOCK_MONOTONIC, NULL})
#define EVERYONE INT_MAX
/* In a second. */
#define NANOSECONDS 1000000000

enum wait_options {
  CANCELLABLE = 1,   /* The wait is a cancellation point. */
  INTERRUPTIBLE = 2, /* A handler ends the wait with EINTR. */
  OVERTAKEN = 4,     /* The caller was woken before, and another thread took what it waited for. */
};

static inline bool can_wait_on(clockid_t clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC;
}

static inline bool is_valid_time(const struct timespec *time) {
  return !time || (unsigned long)time->tv_nsec < NANOSECONDS;
}

/* The kernel takes a time before 1970 for an invalid one, where the library must say that it has passed. */
static inline const struct timespec *kernel_time(struct deadline deadline) {
  static const struct timespec epoch;
  return deadline.time && deadline.time->tv_sec < 0 ? &epoch : deadline.time;
}

/* Blocks if `*word` is `expected`. Returns 0, which may be spurious, or ETIMEDOUT, EINVAL or EINTR. */
int __wakefd_futex_wait(int *word, int expected, struct deadline deadline, int options);
void __wakefd_futex_wake(int *word, int count);

/* The threads that wait for a lock to be free. All zero when new. */
struct wait_queue {
  /* A futex that moves on with each wake-up, so that none is lost between a thread's check and its sleep. */
  int turn;
  unsigned sleepers : 31;
  /* A sleeper was overtaken. On one core a busy owner could do that for ever, so the next wake-up yields. */
  unsigned starving : 1;
};

/* Sleeps until the next wake-up. The caller then checks its condition again. Returns as `__wakefd_futex_wait`. */
int __wakefd_queue_wait(struct wait_queue *queue, struct deadline deadline, int options);
void __wakefd_queue_wake(struct wait_queue *queue, int count);

/* The threads inside a call on an object. The object may be destroyed as soon as they have been woken, so its
 * destructor waits until they have stopped touching it. */
struct visitors {
  int count;
  bool awaited;
};

void __wakefd_leave(struct visitors *visitors);
void __wakefd_await_departures(struct visitors *visitors);
