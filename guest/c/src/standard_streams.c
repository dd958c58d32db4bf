/* Buffers stdout as glibc does. wasi-libc would flush the first line even into a pipe, and never flush a prompt. */
#include <stdio.h>
#include <stdio_ext.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "syscall.h"

/* wasi-libc keeps the first bytes of a buffer for ungetc. */
#define PUSHBACK_SIZE 8
#define BUFFER_SIZE 4096

size_t __stdio_write(FILE *stream, const unsigned char *bytes, size_t count);
size_t __real___stdio_read(FILE *stream, unsigned char *bytes, size_t count);

/* Prebuilt stdout refers to this function, which is what links the file. */
size_t __stdout_write(FILE *stream, const unsigned char *bytes, size_t count) {
  return __stdio_write(stream, bytes, count);
}

/* Priorities up to 100 run before any of the program's own constructors. */
#pragma clang diagnostic ignored "-Wunknown-warning-option"
#pragma clang diagnostic ignored "-Wpriority-ctor-dtor"
__attribute__((constructor(60))) static void buffer_stdout(void) {
  static char buffer[PUSHBACK_SIZE + BUFFER_SIZE];
  struct termios settings;
  int is_terminal = __wakefd_ioctl(1, TCGETS, &settings) == 0;
  setvbuf(stdout, buffer, is_terminal ? _IOLBF : _IOFBF, sizeof buffer);
}

size_t __wrap___stdio_read(FILE *stream, unsigned char *bytes, size_t count) {
  if (stream == stdin && __flbf(stdout) && __fpending(stdout) > 0) fflush(stdout);
  return __real___stdio_read(stream, bytes, count);
}
