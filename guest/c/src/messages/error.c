/* GNU error reporting. */
#include <error.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../syscall.h"

LIBC unsigned error_message_count;
LIBC int error_one_per_line;
LIBC void (*error_print_progname)(void);

static void begin(const char *separator) {
  fflush(stdout);
  if (error_print_progname) error_print_progname();
  else fprintf(stderr, "%s%s", program_invocation_name, separator);
}

static void finish(int status, int cause, const char *format, va_list values) {
  vfprintf(stderr, format, values);
  fprintf(stderr, "%s%s\n", cause ? ": " : "", cause ? strerror(cause) : "");
  error_message_count++;
  if (status) exit(status);
}

LIBC void error(int status, int cause, const char *format, ...) {
  va_list values;
  va_start(values, format);
  begin(": ");
  finish(status, cause, format, values);
  va_end(values);
}

LIBC void error_at_line(int status, int cause, const char *file, unsigned line, const char *format, ...) {
  static const char *last_file;
  static unsigned last_line;
  if (error_one_per_line) {
    if (line == last_line && (file == last_file || (file && last_file && strcmp(file, last_file) == 0))) return;
    last_file = file;
    last_line = line;
  }
  va_list values;
  va_start(values, format);
  begin(":");
  if (file) fprintf(stderr, "%s:%u:", file, line);
  fputc(' ', stderr);
  finish(status, cause, format, values);
  va_end(values);
}
