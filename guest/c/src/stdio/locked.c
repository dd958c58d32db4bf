/* Puts locks around wasi-libc's stdio, which has none and can block in the middle of a call.
 *
 * The linker sends every call of NAME to __wrap_NAME; flags.json lists the names. A function that only forwards to
 * one of these, as printf and fputs do, needs no wrapper. */
#include <stdarg.h>
#include <wchar.h>

#include "lock.h"

/* The locking half is a function of its own, so that a program with one thread does not even set up a frame. */
#define LOCKED(result_type, name, parameters, arguments, stream)                                                       \
  result_type __real_##name parameters;                                                                                \
  __attribute__((noinline)) static result_type locked_##name parameters {                                              \
    struct stream_guard guard;                                                                                         \
    __wakefd_lock_stream(&guard, stream);                                                                              \
    result_type result = __real_##name arguments;                                                                      \
    __wakefd_unlock_stream(&guard);                                                                                    \
    return result;                                                                                                     \
  }                                                                                                                    \
  LIBC result_type __wrap_##name parameters {                                                                          \
    return NEEDS_LOCKS ? locked_##name arguments : __real_##name arguments;                                            \
  }

#define LOCKED_VOID(name, parameters, arguments, stream)                                                               \
  void __real_##name parameters;                                                                                       \
  LIBC void __wrap_##name parameters {                                                                                 \
    if (!NEEDS_LOCKS) return __real_##name arguments;                                                                  \
    struct stream_guard guard;                                                                                         \
    __wakefd_lock_stream(&guard, stream);                                                                              \
    __real_##name arguments;                                                                                           \
    __wakefd_unlock_stream(&guard);                                                                                    \
  }

LOCKED(int, vfprintf, (FILE *f, const char *format, va_list values), (f, format, values), f)
LOCKED(size_t, fwrite, (const void *items, size_t size, size_t count, FILE *f), (items, size, count, f), f)
LOCKED(int, fputc, (int byte, FILE *f), (byte, f), f)
LOCKED(int, putc, (int byte, FILE *f), (byte, f), f)
LOCKED(int, putchar, (int byte), (byte), stdout)
LOCKED(int, puts, (const char *line), (line), stdout)
LOCKED_VOID(perror, (const char *prefix), (prefix), stderr)

LOCKED(int, vfscanf, (FILE *f, const char *format, va_list targets), (f, format, targets), f)
LOCKED(size_t, fread, (void *items, size_t size, size_t count, FILE *f), (items, size, count, f), f)
LOCKED(char *, fgets, (char *line, int size, FILE *f), (line, size, f), f)
LOCKED(ssize_t, getdelim, (char **line, size_t *size, int end, FILE *f), (line, size, end, f), f)
LOCKED(int, fgetc, (FILE *f), (f), f)
LOCKED(int, getc, (FILE *f), (f), f)
LOCKED(int, getchar, (void), (), stdin)
LOCKED(int, ungetc, (int byte, FILE *f), (byte, f), f)

LOCKED(int, vfwprintf, (FILE *f, const wchar_t *format, va_list values), (f, format, values), f)
LOCKED(wint_t, fputwc, (wchar_t character, FILE *f), (character, f), f)
LOCKED(int, fputws, (const wchar_t *text, FILE *f), (text, f), f)
LOCKED(int, vfwscanf, (FILE *f, const wchar_t *format, va_list targets), (f, format, targets), f)
LOCKED(wint_t, fgetwc, (FILE *f), (f), f)
LOCKED(wchar_t *, fgetws, (wchar_t *line, int size, FILE *f), (line, size, f), f)
LOCKED(wint_t, ungetwc, (wint_t character, FILE *f), (character, f), f)

LOCKED(int, fseek, (FILE *f, long offset, int origin), (f, offset, origin), f)
LOCKED(int, fseeko, (FILE *f, off_t offset, int origin), (f, offset, origin), f)
LOCKED(int, fsetpos, (FILE *f, const fpos_t *position), (f, position), f)
LOCKED_VOID(rewind, (FILE *f), (f), f)
LOCKED(long, ftell, (FILE *f), (f), f)
LOCKED(off_t, ftello, (FILE *f), (f), f)
LOCKED(int, fgetpos, (FILE *f, fpos_t *position), (f, position), f)
LOCKED(FILE *, freopen, (const char *path, const char *mode, FILE *f), (path, mode, f), f)
