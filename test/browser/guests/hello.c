#include <stdio.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* Uses fork and an eventfd, and no file. */
int main(void) {
  int counter = eventfd(0, 0);
  if (fork() == 0) return eventfd_write(counter, 42);
  eventfd_t count;
  eventfd_read(counter, &count);
  printf("the child sent %d\n", (int)count);
}
