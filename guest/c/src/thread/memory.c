/* Each thread has one allocation:
 *
 *   block                                                  block + block_size
 *   | stack, growing to the left | record | thread-local variables |
 *
 * The most recently released ones are kept, so that creating a thread seldom calls malloc. */
#include <stddef.h>
#include <stdlib.h>

#include "thread.h"

#define MAX_CACHED_BYTES (4 << 20)
#define MAX_CACHED_BLOCKS 32

static unsigned last_serial = 1;

/* Released threads that may still be on their stacks. */
static thread_t *leaving;

static thread_t *cache;
static size_t cached_bytes;
static unsigned cached_blocks;

static uintptr_t align_up(uintptr_t value, size_t alignment) {
  return (value + alignment - 1) & -alignment;
}

static thread_t *take_from_cache(thread_t **link) {
  thread_t *thread = *link;
  *link = thread->next;
  cached_bytes -= thread->block_size;
  cached_blocks--;
  return thread;
}

/* The newest block stays whatever its size: a stale pthread_t then gets ESRCH, as it mostly does with glibc. */
static void add_to_cache(thread_t *thread) {
  if (!thread->block) return;
  while (cache && (cached_blocks == MAX_CACHED_BLOCKS || cached_bytes + thread->block_size > MAX_CACHED_BYTES)) {
    free(take_from_cache(&cache)->block);
  }
  thread->next = cache;
  cache = thread;
  cached_bytes += thread->block_size;
  cached_blocks++;
}

static void collect_leavers(void) {
  for (thread_t **link = &leaving; *link;) {
    thread_t *thread = *link;
    if (thread->tid != 0) {
      link = &thread->next;
      continue;
    }
    *link = thread->next;
    add_to_cache(thread);
  }
}

static char *allocate_block(size_t size) {
  collect_leavers();
  for (thread_t **link = &cache; *link; link = &(*link)->next) {
    if ((*link)->block_size == size) return take_from_cache(link)->block;
  }
  char *block = malloc(size);
  if (block || !cache) return block;
  while (cache) free(take_from_cache(&cache)->block);
  return malloc(size);
}

thread_t *__wakefd_allocate_thread(size_t stack_size) {
  if (stack_size > PTRDIFF_MAX) return NULL;
  size_t record_offset = align_up(stack_size, _Alignof(max_align_t));
  size_t size = record_offset + sizeof(thread_t) + __builtin_wasm_tls_align() + __builtin_wasm_tls_size();
  char *block = allocate_block(size);
  if (!block) return NULL;
  /* Serial 0 means "no owner". */
  if (++last_serial == 0) last_serial = 2;
  thread_t *thread = (thread_t *)(block + record_offset);
  *thread = (thread_t){
      .serial = last_serial, .previous = self, .next = self->next, .block = block, .block_size = size};
  thread->next->previous = thread;
  self->next = thread;
  return thread;
}

void *__wakefd_thread_locals(thread_t *thread) {
  return (void *)align_up((uintptr_t)(thread + 1), __builtin_wasm_tls_align());
}

void __wakefd_release_thread(thread_t *thread) {
  thread->previous->next = thread->next;
  thread->next->previous = thread->previous;
  thread->next = leaving;
  leaving = thread;
  collect_leavers();
}

/* The other threads' blocks are not freed at once: the child may be about to read what lay on their stacks. */
void __wakefd_forget_threads(void) {
  for (thread_t *thread = leaving; thread; thread = thread->next) thread->tid = 0;
  while (self->next != self) {
    thread_t *thread = self->next;
    self->next = thread->next;
    thread->tid = 0;
    thread->finished = true;
    thread->join_state = JOINED;
    thread->next = leaving;
    leaving = thread;
  }
  self->previous = self;
}
