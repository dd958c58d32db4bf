/* Linked only if the program's `main` has a shape that clang does not rename, such as three parameters. */
#include <unistd.h>

#include "stack.h"

int program_main(int count, char **values, char **environment) __asm__("main");

int __main_argc_argv(int count, char **values) {
  return __wakefd_call(program_main, count, (intptr_t)values, (intptr_t)environ);
}
