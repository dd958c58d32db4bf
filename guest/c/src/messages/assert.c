/* A failed assertion, worded as on Linux. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "../syscall.h"

LIBC void __assert_fail(const char *condition, const char *file, int line, const char *function) {
  const char *program = program_invocation_short_name;
  fprintf(stderr, "%s%s%s:%d: %s: Assertion `%s' failed.\n", program, *program ? ": " : "", file, line, function,
          condition);
  abort();
}
