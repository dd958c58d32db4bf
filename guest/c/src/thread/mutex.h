/* The layouts of pthread_mutex_t and pthread_mutexattr_t. */
#pragma once

#include "wait.h"

enum mutex_health { CONSISTENT, OWNER_DIED, UNRECOVERABLE };

/* All zero for a default mutex. The static initialisers set only `type`, which comes first for that reason. */
struct __attribute__((may_alias)) mutex_kind {
  unsigned char type;
  unsigned char protocol;
  /* For PTHREAD_PRIO_PROTECT. In an attribute, 0 stands for the lowest realtime priority. */
  unsigned char ceiling;
  unsigned char robust : 1;
  unsigned char shared : 1;
  /* A mutex_health. */
  unsigned char health : 2;
};

struct __attribute__((may_alias)) mutex {
  union {
    struct mutex_kind kind;
    /* Zero if none of the slow paths applies. */
    unsigned is_special;
  };
  /* A thread's serial, or 0 if the mutex is free. */
  unsigned owner;
  /* Locks by the owner beyond the first. */
  unsigned depth;
  /* Link of the owner's `held_mutexes`. */
  struct mutex *next_held;
  struct wait_queue queue;
};
FITS(struct mutex, pthread_mutex_t);

static inline struct mutex *mutex_of(const pthread_mutex_t *mutex) {
  return (struct mutex *)mutex;
}

static inline bool is_valid_ceiling(int ceiling) {
  return ceiling >= sched_get_priority_min(SCHED_FIFO) && ceiling <= sched_get_priority_max(SCHED_FIFO);
}

static inline int ceiling_of(const struct mutex_kind *kind) {
  return kind->ceiling ? kind->ceiling : sched_get_priority_min(SCHED_FIFO);
}
