/* BSD error reporting. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../syscall.h"

static void report(const char *format, va_list values, const char *cause) {
  fprintf(stderr, "%s: ", program_invocation_short_name);
  if (format) vfprintf(stderr, format, values);
  fprintf(stderr, "%s%s\n", format && cause ? ": " : "", cause ? cause : "");
}

LIBC void vwarn(const char *format, va_list values) {
  report(format, values, strerror(errno));
}

LIBC void vwarnx(const char *format, va_list values) {
  report(format, values, NULL);
}

LIBC void verr(int status, const char *format, va_list values) {
  vwarn(format, values);
  exit(status);
}

LIBC void verrx(int status, const char *format, va_list values) {
  vwarnx(format, values);
  exit(status);
}

LIBC void warn(const char *format, ...) {
  va_list values;
  va_start(values, format);
  vwarn(format, values);
  va_end(values);
}

LIBC void warnx(const char *format, ...) {
  va_list values;
  va_start(values, format);
  vwarnx(format, values);
  va_end(values);
}

LIBC void err(int status, const char *format, ...) {
  va_list values;
  va_start(values, format);
  verr(status, format, values);
}

LIBC void errx(int status, const char *format, ...) {
  va_list values;
  va_start(values, format);
  verrx(status, format, values);
}
