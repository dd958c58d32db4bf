/* Spins with no system call. */
#include <unistd.h>

int main(void) {
  write(STDOUT_FILENO, "spinning\n", 9);
  for (volatile unsigned turns = 0;; turns++) {}
}
