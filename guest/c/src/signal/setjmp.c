/* Non-local jumps, as snapshots of the Wasm call stack. The data stack needs none: a live frame is still there.
 *
 * A snapshot has no fixed size and a jmp_buf has no destructor, so snapshots are on the heap and a jmp_buf holds a
 * serial number. Each setjmp frees those that can no longer be jumped to, which keeps a loop from leaking. */
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../stack.h"
#include "../syscall.h"

/* A program may have copied a jmp_buf before setting it again, so this many older settings stay valid. */
#define OVERWRITTEN_KEPT 3

struct snapshot {
  struct snapshot *older;
  unsigned long long serial;
  const void *buffer;
  /* The limit tells the thread's own stack from an alternate one. */
  uintptr_t stack_pointer, stack_limit;
  void *cleanups;
  size_t size;
  /* Aligned so that it starts past the padding, which an assignment to the struct overwrites. */
  _Alignas(unsigned long long) char context[];
};

static unsigned long long last_serial;
static _Thread_local struct snapshot *newest;
/* The size of the last context, as the guess for the next. */
static _Thread_local size_t likely_size;
static _Thread_local int jump_value;

static _Noreturn void die(const char *message) {
  __wakefd_write(STDERR_FILENO, message, strlen(message));
  abort();
}

static void keep(struct snapshot *added) {
  int overwritten = 0;
  added->older = newest;
  newest = added;
  for (struct snapshot **link = &added->older, *old; (old = *link);) {
    bool has_returned = old->stack_limit == added->stack_limit && old->stack_pointer < added->stack_pointer;
    bool is_overwritten =
        old->buffer == added->buffer && old->stack_pointer == added->stack_pointer && old->size == added->size;
    if (has_returned || (is_overwritten && ++overwritten > OVERWRITTEN_KEPT)) {
      *link = old->older;
      free(old);
    } else {
      link = &old->older;
    }
  }
}

/* This function's data frame is gone by the second return, so it must keep nothing there. */
LIBC int sigsetjmp(sigjmp_buf buffer, int saves_mask) {
  buffer->__has_mask = saves_mask;
  if (saves_mask) SYSCALL_RAW(rt_sigprocmask, SIG_BLOCK, NULL, &buffer->__mask);
  for (;;) {
    size_t capacity = likely_size;
    struct snapshot *snapshot = malloc(sizeof *snapshot + capacity);
    int size = snapshot ? __wakefd_context_save(snapshot->context, capacity) : -ENOMEM;
    if (size < 0) die(size == -ENOMEM ? "setjmp: out of memory\n" : "setjmp: cannot save the call stack\n");
    if (size == 0) break;
    likely_size = size;
    if ((size_t)size <= capacity) {
      buffer->__serial = ++last_serial;
      *snapshot = (struct snapshot){
          .serial = buffer->__serial,
          .buffer = buffer,
          .stack_pointer = __wakefd_get_stack_pointer(),
          .stack_limit = __wakefd_get_stack_limit(),
          .cleanups = __wakefd_mark_cleanups ? __wakefd_mark_cleanups() : NULL,
          .size = size,
      };
      keep(snapshot);
      return 0;
    }
    free(snapshot);
  }
  int value = jump_value;
  if (__wakefd_signal_flag) __wakefd_run_handlers();
  return value;
}

LIBC int setjmp(jmp_buf buffer) {
  return sigsetjmp(buffer, 0);
}
LIBC int _setjmp(jmp_buf buffer) __attribute__((alias("setjmp")));

LIBC void siglongjmp(sigjmp_buf buffer, int value) {
  struct snapshot *target = newest;
  while (target && target->serial != buffer->__serial) target = target->older;
  if (!target) die("longjmp: the function that called setjmp has returned, or is in another thread\n");
  if (__wakefd_unwind_cleanups) __wakefd_unwind_cleanups(target->cleanups);
  /* Handlers that this unblocks run after the jump. */
  if (buffer->__has_mask) __wakefd_rt_sigprocmask(SIG_SETMASK, &buffer->__mask, NULL);
  jump_value = value ? value : 1;
  __wakefd_context_restore(target->context, target->size);
  die("longjmp: cannot restore the call stack\n");
}
LIBC void longjmp(jmp_buf buffer, int value) __attribute__((alias("siglongjmp")));
LIBC void _longjmp(jmp_buf buffer, int value) __attribute__((alias("siglongjmp")));

void __wakefd_release_jumps(void) {
  while (newest) {
    struct snapshot *older = newest->older;
    free(newest);
    newest = older;
  }
}
