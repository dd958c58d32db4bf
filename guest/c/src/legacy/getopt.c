/* glibc's getopt also finds options after the first operand. Of the prebuilt functions, only getopt_long does. */
#include <features.h>
#include <getopt.h>
#include <stdlib.h>

#include "../syscall.h"

int legacy_getopt(int count, char *const *values, const char *options) __asm__("getopt");

LIBC int getopt(int count, char *const *values, const char *options) {
  if (getenv("POSIXLY_CORRECT")) return legacy_getopt(count, values, options);
  return getopt_long(count, values, options, NULL, NULL);
}
