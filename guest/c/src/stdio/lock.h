/* Locks on streams. The prebuilt FILE has no room for one, so they are kept beside it. */
#pragma once

#include <stdio.h>

#include "../thread/thread.h"

/* One thread's hold on a stream, or its place in the queue for it. */
struct stream_claim {
  struct stream_claim *earlier, *later;
  const FILE *stream;
  unsigned owner;
  /* A futex: 0 while the thread waits, then how many times it holds the stream. */
  int depth;
  /* Made by flockfile, and so on the heap. */
  bool is_allocated;
};

/* The lock that one stdio call takes. It is given up if the thread is cancelled or jumps out of the call. */
struct stream_guard {
  struct stream_claim claim;
  struct __wakefd_cleanup cleanup;
};

/* Stands for the list of open streams, whose lock is taken before any stream's. */
#define ALL_STREAMS NULL

void __wakefd_lock_stream(struct stream_guard *guard, const FILE *stream);
void __wakefd_unlock_stream(struct stream_guard *guard);

/* Gives up the caller's flockfile on a stream that it has closed. */
void __wakefd_stream_closed(const FILE *stream);

/* Defined beside pthread_create. In a program without that the test is constant, and the locks are optimised away. */
HOOK extern bool __wakefd_has_threads;
#define NEEDS_LOCKS (&__wakefd_has_threads && __wakefd_has_threads)
