/* What libc++'s headers expect of their library on Linux for atomic::wait, and so for latches, barriers and
 * semaphores. The prebuilt library has only WASI's version, which polls and has other types. */
#include "wait.h"

#define SLOTS 256

/* Shared by all addresses with one hash. */
static struct slot {
  /* Counts notifications. Atomics that are not 32 bits wide wait on this futex instead of on themselves. */
  int turn;
  /* A notification makes no call while this is 0. */
  int sleepers;
} slots[SLOTS];

static struct slot *slot_of(const void *address) {
  return &slots[(uintptr_t)address / sizeof(int) % SLOTS];
}

static void sleep_on(const void *address, int *word, int expected, struct deadline deadline) {
  slot_of(address)->sleepers++;
  __wakefd_futex_wait(word, expected, deadline, 0);
  slot_of(address)->sleepers--;
}

static void sleep_at_most(const void *address, int *word, int expected, uint64_t nanoseconds) {
  struct timespec end;
  SYSCALL_RAW(clock_gettime, CLOCK_MONOTONIC, &end);
  uint64_t fraction = end.tv_nsec + nanoseconds % NANOSECONDS;
  end = (struct timespec){end.tv_sec + nanoseconds / NANOSECONDS + fraction / NANOSECONDS, fraction % NANOSECONDS};
  sleep_on(address, word, expected, (struct deadline){CLOCK_MONOTONIC, &end});
}

/* Starts the definition of a function of namespace std, given the rest of its mangled name. */
#define STD_FUNCTION(declaration, mangled)                                                                             \
  declaration __asm__("_ZNSt3__2" mangled);                                                                            \
  declaration

STD_FUNCTION(void wait_on_word(int *word, const int *old), "20__atomic_wait_nativeILm4EEEvPKvS2_") {
  sleep_on(word, word, *old, FOR_EVER);
}

STD_FUNCTION(void timed_wait_on_word(int *word, const int *old, uint64_t nanoseconds),
             "33__atomic_wait_native_with_timeoutILm4EEEvPKvS2_y") {
  sleep_at_most(word, word, *old, nanoseconds);
}

STD_FUNCTION(void notify_one_on_word(int *word), "26__atomic_notify_one_nativeILm4EEEvPKv") {
  if (slot_of(word)->sleepers) __wakefd_futex_wake(word, 1);
}

STD_FUNCTION(void notify_all_on_word(int *word), "26__atomic_notify_all_nativeILm4EEEvPKv") {
  if (slot_of(word)->sleepers) __wakefd_futex_wake(word, EVERYONE);
}

STD_FUNCTION(int turn_of_slot(const void *address), "23__atomic_monitor_globalEPKv") {
  return slot_of(address)->turn;
}

STD_FUNCTION(void wait_on_slot(const void *address, int turn), "26__atomic_wait_global_tableEPKvi") {
  sleep_on(address, &slot_of(address)->turn, turn, FOR_EVER);
}

STD_FUNCTION(void timed_wait_on_slot(const void *address, int turn, uint64_t nanoseconds),
             "39__atomic_wait_global_table_with_timeoutEPKviy") {
  sleep_at_most(address, &slot_of(address)->turn, turn, nanoseconds);
}

STD_FUNCTION(void notify_all_on_slot(const void *address), "32__atomic_notify_all_global_tableEPKv") {
  struct slot *slot = slot_of(address);
  slot->turn = (unsigned)slot->turn + 1;
  if (slot->sleepers) __wakefd_futex_wake(&slot->turn, EVERYONE);
}

/* The first sleeper may be waiting for another address. */
STD_FUNCTION(void notify_one_on_slot(const void *address), "32__atomic_notify_one_global_tableEPKv") {
  notify_all_on_slot(address);
}
