/* The eventfd row of calls.c for WASIX, which makes an eventfd through an import of its own. */
#include <stdint.h>
#include <unistd.h>

#include "measure.h"

__attribute__((import_module("wasix_32v1"), import_name("fd_event"))) int fd_event(uint64_t count, int flags, int *fd);

static int counter;

static void eventfd_pair(int count) {
  for (uint64_t value = 1; count--;) CHECK(write(counter, &value, 8) == 8 && read(counter, &value, 8) == 8);
}

int main(void) {
  CHECK(fd_event(0, 0, &counter) == 0);
  measure("wasix", eventfd_pair);
}
