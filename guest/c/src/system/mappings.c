/* Private mappings, as page-aligned blocks of the heap. A block goes back once its last page is unmapped. */
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../syscall.h"
#include "page.h"

#define READ_WRITE (PROT_READ | PROT_WRITE)

enum page_state { UNMAPPED, ANONYMOUS, FROM_FILE };

/* A range of page numbers, without `end`. */
struct pages {
  size_t first, end;
};

struct block {
  struct block *next;
  struct pages pages;
  size_t mapped_count;
  /* An `enum page_state` for each page. */
  unsigned char states[];
};

static struct block *blocks;

static struct pages pages_of(const void *address, size_t length) {
  size_t first = (uintptr_t)address / PAGE_SIZE;
  return (struct pages){first, first + length / PAGE_SIZE + (length % PAGE_SIZE != 0)};
}

static struct pages overlap(struct pages a, struct pages b) {
  return (struct pages){a.first > b.first ? a.first : b.first, a.end < b.end ? a.end : b.end};
}

static void *address_of(size_t page) {
  return (void *)(page * PAGE_SIZE);
}

static bool is_aligned(const void *address) {
  return (uintptr_t)address % PAGE_SIZE == 0;
}

static void set_state(struct block *block, struct pages wanted, enum page_state state) {
  struct pages pages = overlap(block->pages, wanted);
  for (size_t page = pages.first; page < pages.end; page++) {
    unsigned char *current = &block->states[page - block->pages.first];
    block->mapped_count += (state != UNMAPPED) - (*current != UNMAPPED);
    *current = state;
  }
}

static size_t count_in_state(struct pages wanted, enum page_state state) {
  size_t count = 0;
  for (struct block *block = blocks; block; block = block->next) {
    struct pages pages = overlap(block->pages, wanted);
    for (size_t page = pages.first; page < pages.end; page++) count += block->states[page - block->pages.first] == state;
  }
  return count;
}

/* Returns 0 if every page is mapped, else fails as Linux does. */
static int check_mapped(const void *address, size_t length) {
  if (!is_aligned(address)) return __wakefd_fail(EINVAL);
  struct pages pages = pages_of(address, length);
  size_t mapped = count_in_state(pages, ANONYMOUS) + count_in_state(pages, FROM_FILE);
  return mapped == pages.end - pages.first ? 0 : __wakefd_fail(ENOMEM);
}

static struct block *new_block(size_t count) {
  struct block *block = calloc(1, sizeof *block + count);
  void *memory = block && count <= SIZE_MAX / PAGE_SIZE ? aligned_alloc(PAGE_SIZE, count * PAGE_SIZE) : NULL;
  if (!memory) {
    free(block);
    return NULL;
  }
  block->pages = pages_of(memory, count * PAGE_SIZE);
  block->next = blocks;
  return blocks = block;
}

static struct block *block_around(struct pages pages) {
  struct block *block = blocks;
  while (block && (pages.first < block->pages.first || pages.end > block->pages.end)) block = block->next;
  return block;
}

static int check_request(void *address, size_t length, int flags, int fd, off_t offset) {
  if (offset < 0 || offset % PAGE_SIZE != 0) return EINVAL;
  bool has_file = !(flags & MAP_ANONYMOUS);
  struct stat status;
  if (has_file && SYSCALL_RAW(fstat, fd, &status) < 0) return EBADF;
  if (length == 0 || ((flags & MAP_FIXED) && !is_aligned(address))) return EINVAL;
  int type = flags & MAP_TYPE;
  if (type != MAP_PRIVATE) return type == MAP_SHARED || type == MAP_SHARED_VALIDATE ? ENODEV : EINVAL;
  if (!has_file) return 0;
  if ((fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY) return EACCES;
  return S_ISREG(status.st_mode) ? 0 : ENODEV;
}

static int read_file(int fd, char *memory, size_t size, off_t offset) {
  for (size_t done = 0; done < size;) {
    int count = SYSCALL_RAW(pread64, fd, memory + done, size - done, offset + done);
    if (count == 0) break;
    if (count > 0) done += count;
    else if (count != -EINTR) return -count;
  }
  return 0;
}

static void *refuse(int error) {
  __wakefd_fail(error);
  return MAP_FAILED;
}

LIBC void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset) {
  (void)protection;
  int error = check_request(address, length, flags, fd, offset);
  if (error) return refuse(error);

  struct pages pages = pages_of(address, length);
  size_t count = pages.end - pages.first;
  /* Any other fixed address would belong to malloc. */
  struct block *block = flags & MAP_FIXED ? block_around(pages) : new_block(count);
  if (!block) return refuse(ENOMEM);
  if (!(flags & MAP_FIXED)) pages = block->pages;
  set_state(block, pages, flags & MAP_ANONYMOUS ? ANONYMOUS : FROM_FILE);

  void *memory = memset(address_of(pages.first), 0, count * PAGE_SIZE);
  if (!(flags & MAP_ANONYMOUS)) error = read_file(fd, memory, count * PAGE_SIZE, offset);
  if (!error) return memory;
  munmap(memory, length);
  return refuse(error);
}

LIBC int munmap(void *address, size_t length) {
  if (!is_aligned(address) || length == 0) return __wakefd_fail(EINVAL);
  for (struct block **link = &blocks, *block; (block = *link);) {
    set_state(block, pages_of(address, length), UNMAPPED);
    if (block->mapped_count > 0) {
      link = &block->next;
      continue;
    }
    *link = block->next;
    free(address_of(block->pages.first));
    free(block);
  }
  return 0;
}

/* All memory can be read and written, and none executed. */
LIBC int mprotect(void *address, size_t length, int protection) {
  if (!is_aligned(address)) return __wakefd_fail(EINVAL);
  return protection == READ_WRITE || length == 0 ? 0 : __wakefd_fail(ENOSYS);
}

/* A private mapping has nothing to write back. */
LIBC int msync(void *address, size_t length, int flags) {
  if (UNLIKELY(__wakefd_cancel_requests)) __wakefd_test_cancel();
  bool is_known = !(flags & ~(MS_ASYNC | MS_SYNC | MS_INVALIDATE));
  if (!is_known || ((flags & MS_ASYNC) && (flags & MS_SYNC))) return __wakefd_fail(EINVAL);
  return check_mapped(address, length);
}

LIBC int madvise(void *address, size_t length, int advice) {
  if ((advice < MADV_NORMAL || advice > MADV_DONTNEED) && advice != MADV_FREE) return __wakefd_fail(EINVAL);
  if (check_mapped(address, length) < 0) return -1;
  if (advice != MADV_DONTNEED) return 0;
  struct pages pages = pages_of(address, length);
  if (count_in_state(pages, FROM_FILE) > 0) return __wakefd_fail(ENOSYS);
  memset(address, 0, (pages.end - pages.first) * PAGE_SIZE);
  return 0;
}
