/* The layout of sem_t. */
#pragma once

#include <semaphore.h>

#include "wait.h"

struct __attribute__((may_alias)) semaphore {
  /* A named semaphore lives in the kernel, where other processes can reach it. */
  bool is_named;
  union {
    struct {
      unsigned value;
      struct wait_queue queue;
    };
    struct {
      int handle;
      /* Calls of sem_open that no sem_close has matched. */
      unsigned opens;
      struct semaphore *next_open;
    };
  };
};
FITS(struct semaphore, sem_t);

static inline struct semaphore *semaphore_of(sem_t *semaphore) {
  return (struct semaphore *)semaphore;
}
