/* Claims on a stream are queued in order of arrival. The first holds the lock, and hands it straight to the second. */
#include "lock.h"

#include <stdlib.h>

#include "../thread/wait.h"

#define BUCKET_BITS 7

/* The claims on all streams whose addresses have one hash. */
static struct bucket {
  struct stream_claim *first, *last;
} buckets[1 << BUCKET_BITS];

static struct bucket *bucket_of(const FILE *stream) {
  /* Fibonacci hashing. */
  return &buckets[(uint32_t)(uintptr_t)stream * 2654435769U >> (32 - BUCKET_BITS)];
}

static struct stream_claim *holder_of(const FILE *stream) {
  struct stream_claim *claim = bucket_of(stream)->first;
  while (claim && claim->stream != stream) claim = claim->later;
  return claim;
}

static struct stream_claim *own_hold_on(const FILE *stream) {
  struct stream_claim *holder = holder_of(stream);
  return holder && holder->owner == self->serial ? holder : NULL;
}

static void enqueue(struct stream_claim *claim, const FILE *stream, bool is_allocated) {
  struct bucket *bucket = bucket_of(stream);
  *claim = (struct stream_claim){bucket->last, NULL, stream, self->serial, holder_of(stream) ? 0 : 1, is_allocated};
  *(bucket->last ? &bucket->last->later : &bucket->first) = claim;
  bucket->last = claim;
}

static void dequeue(struct stream_claim *claim) {
  struct bucket *bucket = bucket_of(claim->stream);
  *(claim->earlier ? &claim->earlier->later : &bucket->first) = claim->later;
  *(claim->later ? &claim->later->earlier : &bucket->last) = claim->earlier;
  if (claim->is_allocated) free(claim);
}

static void withdraw(void *claim) {
  const FILE *stream = ((struct stream_claim *)claim)->stream;
  dequeue(claim);
  struct stream_claim *next = holder_of(stream);
  if (!next || next->depth > 0) return;
  next->depth = 1;
  __wakefd_futex_wake(&next->depth, 1);
}

static void await_turn(struct stream_claim *claim) {
  while (claim->depth == 0) __wakefd_futex_wait(&claim->depth, 0, FOR_EVER, 0);
}

void __wakefd_lock_stream(struct stream_guard *guard, const FILE *stream) {
  /* An inner call ends before the hold that it runs under, so it needs no claim. */
  guard->claim.owner = 0;
  if (own_hold_on(stream)) return;
  enqueue(&guard->claim, stream, false);
  __wakefd_guard(&guard->cleanup, withdraw, &guard->claim);
  await_turn(&guard->claim);
}

void __wakefd_unlock_stream(struct stream_guard *guard) {
  if (guard->claim.owner == 0) return;
  __wakefd_cleanup_pop(&guard->cleanup, false);
  withdraw(&guard->claim);
}

void __wakefd_stream_closed(const FILE *stream) {
  struct stream_claim *hold = own_hold_on(stream);
  if (hold && hold->is_allocated) withdraw(hold);
}

void __wakefd_forget_streams(void) {
  if (!NEEDS_LOCKS) return;
  for (struct bucket *bucket = buckets; bucket < buckets + (1 << BUCKET_BITS); bucket++) {
    for (struct stream_claim *claim = bucket->first, *later; claim; claim = later) {
      later = claim->later;
      if (claim->owner != self->serial) dequeue(claim);
      else if (claim->depth == 0) claim->depth = 1;
    }
  }
}

LIBC void flockfile(FILE *stream) {
  struct stream_claim *claim = own_hold_on(stream);
  if (claim) {
    claim->depth++;
    return;
  }
  /* There is no way to report a failure. */
  if (!(claim = malloc(sizeof *claim))) abort();
  struct __wakefd_cleanup cleanup;
  enqueue(claim, stream, true);
  __wakefd_guard(&cleanup, withdraw, claim);
  await_turn(claim);
  __wakefd_cleanup_pop(&cleanup, false);
}

LIBC int ftrylockfile(FILE *stream) {
  if (holder_of(stream) && !own_hold_on(stream)) return EBUSY;
  flockfile(stream);
  return 0;
}

LIBC void funlockfile(FILE *stream) {
  struct stream_claim *claim = own_hold_on(stream);
  if (!claim) return;
  if (claim->depth > 1) claim->depth--;
  else if (claim->is_allocated) withdraw(claim);
}
