/* Start-up. wasi-libc's entry points, for commands and reactors alike, call `__wasi_init_tp` before any constructor. */
#include <stdlib.h>
#include <string.h>
#include <wasi/api.h>

#include "legacy.h"
#include "stack.h"
#include "syscall.h"

/* The status of a program that could not be started, as in the shell. */
#define CANNOT_START 127

char *program_invocation_name = "";
char *program_invocation_short_name = "";

static size_t argument_count;
static char **arguments;

/* As on Linux, the arguments take their room from the stack, so a program need not link malloc. They lie at its far
 * end. Returns the first address after them. */
static uintptr_t load_arguments(void) {
  size_t text_size;
  if (__wasi_args_sizes_get(&argument_count, &text_size) != 0) _Exit(CANNOT_START);
  arguments = (char **)LOWEST_ADDRESS;
  uint8_t *text = (uint8_t *)(arguments + argument_count + 1);
  uintptr_t end = (uintptr_t)text + text_size;
  if (end > __wakefd_get_stack_pointer() || __wasi_args_get((uint8_t **)arguments, text) != 0) _Exit(CANNOT_START);
  arguments[argument_count] = NULL;
  return end;
}

void __wasi_init_tp(void) {
  __wakefd_runtime_attach((int *)&__wakefd_signal_flag, &__wakefd_legacy_errno, LOWEST_ADDRESS);
  __wakefd_set_stack_limit(load_arguments());
  if (argument_count == 0) return;
  char *slash = strrchr(arguments[0], '/');
  program_invocation_name = arguments[0];
  program_invocation_short_name = slash ? slash + 1 : arguments[0];
}

/* Clang gives a `main` with two parameters this name. For other shapes, see main.c. */
int __main_argc_argv(int count, char **values);

/* A `main` with no parameters replaces this one. */
__attribute__((weak)) int __main_void(void) {
  exit(__wakefd_call(__main_argc_argv, argument_count, (intptr_t)arguments, 0));
}

LIBC void _Exit(int status) {
  __wakefd_exit_group(status);
  __builtin_unreachable();
}

LIBC _Noreturn void _exit(int status) {
  _Exit(status);
}
