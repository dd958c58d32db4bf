/* Thread-specific data. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "../stack.h"
#include "thread.h"

#define FIRST_CAPACITY 8

static struct {
  /* Odd while the key exists. It moves on at each create and delete, which makes every older value stale. */
  unsigned generation;
  void (*destructor)(void *);
} keys[PTHREAD_KEYS_MAX];

struct slot {
  unsigned generation;
  void *value;
};

/* Indexed by key, and grown on demand. */
static _Thread_local struct slot *slots;
static _Thread_local unsigned capacity;

static bool exists(pthread_key_t key) {
  return key < PTHREAD_KEYS_MAX && keys[key].generation % 2 == 1;
}

LIBC int pthread_key_create(pthread_key_t *created, void (*destructor)(void *)) {
  for (pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; key++) {
    if (exists(key)) continue;
    keys[key].generation++;
    keys[key].destructor = destructor;
    *created = key;
    return 0;
  }
  return EAGAIN;
}

LIBC int pthread_key_delete(pthread_key_t key) {
  if (!exists(key)) return EINVAL;
  keys[key].generation++;
  return 0;
}

LIBC void *pthread_getspecific(pthread_key_t key) {
  return key < capacity && slots[key].generation == keys[key].generation ? slots[key].value : NULL;
}

static bool make_room(pthread_key_t key) {
  unsigned wanted = FIRST_CAPACITY;
  while (wanted <= key) wanted *= 2;
  struct slot *grown = realloc(slots, wanted * sizeof *slots);
  if (!grown) return false;
  memset(grown + capacity, 0, (wanted - capacity) * sizeof *slots);
  slots = grown;
  capacity = wanted;
  return true;
}

LIBC int pthread_setspecific(pthread_key_t key, const void *value) {
  if (!exists(key)) return EINVAL;
  if (key >= capacity && !value) return 0;
  if (key >= capacity && !make_room(key)) return ENOMEM;
  slots[key] = (struct slot){keys[key].generation, (void *)value};
  return 0;
}

/* Returns whether any destructor ran, and so may have stored a new value. */
static bool run_destructors(void) {
  bool ran = false;
  for (pthread_key_t key = 0; key < capacity; key++) {
    void *value = pthread_getspecific(key);
    slots[key].value = NULL;
    if (!value || !keys[key].destructor) continue;
    __wakefd_call(keys[key].destructor, (intptr_t)value, 0, 0);
    ran = true;
  }
  return ran;
}

void __wakefd_destroy_keys(void) {
  for (int round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS && run_destructors(); round++) continue;
  free(slots);
  slots = NULL;
  capacity = 0;
}
