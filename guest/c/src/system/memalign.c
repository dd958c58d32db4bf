/* The older aligned allocators. */
#include <malloc.h>
#include <stdlib.h>

#include "../syscall.h"
#include "page.h"

LIBC void *memalign(size_t alignment, size_t size) {
  return aligned_alloc(alignment, size);
}

LIBC void *valloc(size_t size) {
  return aligned_alloc(PAGE_SIZE, size);
}
