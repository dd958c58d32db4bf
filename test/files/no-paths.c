/* Uses stdio and descriptors, and no path. */
#include <stdio.h>
#include <sys/eventfd.h>

int main(void) {
  printf("%d\n", eventfd(0, 0));
}
