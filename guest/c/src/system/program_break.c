/* The end of the heap, which malloc moves. It replaces wasi-libc's, which grows the memory at every move.
 *
 * A grow can cost a JavaScript engine a full garbage collection, so each takes an eighth of the heap ahead of need. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "../syscall.h"

#define WASM_PAGE 65536
#define AHEAD_DIVISOR 8

/* The run of pages that the break moves in. 64 bits, because the end of a full memory is 2^32. */
static uint64_t start, program_break, end;

static bool grow(uint64_t bytes) {
  uint64_t pages = (bytes + WASM_PAGE - 1) / WASM_PAGE;
  if (__builtin_wasm_memory_grow(0, pages) == SIZE_MAX) return false;
  end += pages * WASM_PAGE;
  return true;
}

LIBC void *sbrk(intptr_t change) {
  uint64_t memory_end = (uint64_t)__builtin_wasm_memory_size(0) * WASM_PAGE;
  /* The first call, or the program has grown the memory itself and owns the new pages. */
  if (end != memory_end) start = program_break = end = memory_end;
  uint64_t old = program_break, wanted = old + change;
  bool fits = wanted >= start && wanted <= UINT32_MAX &&
              (wanted <= end || grow(wanted - end + (end - start) / AHEAD_DIVISOR) || grow(wanted - end));
  if (!fits) return (void *)(intptr_t)__wakefd_fail(ENOMEM);
  /* What is given back reads as zero when it is next taken. */
  if (wanted < old) memset((void *)(uintptr_t)wanted, 0, old - wanted);
  program_break = wanted;
  return (void *)(uintptr_t)old;
}
