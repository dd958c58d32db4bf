/* The stdio calls that walk or change the list of open streams, with locks. See locked.c. */
#include <stdio_ext.h>

#include "lock.h"

/* The start of wasi-libc's FILE. Its own walk of the list would flush each stream without the lock. */
struct listed_stream {
  void *buffer_and_methods[12];
  FILE *previous, *next;
};

/* Returns the head of the list, which leaves out the standard streams. It locks nothing. */
FILE **__ofl_lock(void);

int __real_fflush(FILE *stream);

static int flush_one(FILE *stream) {
  struct stream_guard guard;
  __wakefd_lock_stream(&guard, stream);
  int result = __real_fflush(stream);
  __wakefd_unlock_stream(&guard);
  return result;
}

/* A stream with no output is passed over: a thread may hold it while it waits for input. */
static int flush_all(void) {
  struct stream_guard guard;
  int result = 0;
  __wakefd_lock_stream(&guard, ALL_STREAMS);
  if (__fpending(stdout)) result |= flush_one(stdout);
  if (__fpending(stderr)) result |= flush_one(stderr);
  for (FILE *stream = *__ofl_lock(); stream; stream = ((struct listed_stream *)stream)->next) {
    if (__fpending(stream)) result |= flush_one(stream);
  }
  __wakefd_unlock_stream(&guard);
  return result;
}

LIBC int __wrap_fflush(FILE *stream) {
  if (!NEEDS_LOCKS) return __real_fflush(stream);
  return stream ? flush_one(stream) : flush_all();
}

int __real_fclose(FILE *stream);

/* Flushes first, so that the list of streams is not locked while a full pipe drains. */
__attribute__((noinline)) static int locked_fclose(FILE *stream) {
  struct stream_guard list_guard, guard;
  int flushed = flush_one(stream);
  __wakefd_lock_stream(&list_guard, ALL_STREAMS);
  __wakefd_lock_stream(&guard, stream);
  __wakefd_stream_closed(stream);
  int closed = __real_fclose(stream);
  __wakefd_unlock_stream(&guard);
  __wakefd_unlock_stream(&list_guard);
  return flushed | closed;
}

LIBC int __wrap_fclose(FILE *stream) {
  return NEEDS_LOCKS ? locked_fclose(stream) : __real_fclose(stream);
}

void __real___stdio_exit(void);

/* Without the locks, a buffer that another thread is half way through writing would be written twice. */
void __wrap___stdio_exit(void) {
  if (NEEDS_LOCKS) {
    static struct stream_guard list_guard, output_guard;
    self->cancel_disabled = true;
    flush_all();
    __wakefd_lock_stream(&list_guard, ALL_STREAMS);
    __wakefd_lock_stream(&output_guard, stdout);
  }
  __real___stdio_exit();
}
