/* A plugin that misbehaves: it takes all the memory that it can, tries to multiply, and then never waits again. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void *volatile hoard;

int main(void) {
  char message[32];
  read(3, message, sizeof message);

  int mebibytes = 0;
  while ((hoard = malloc(1 << 20))) mebibytes++;
  printf("malloc failed after %d MiB\n", mebibytes);
  if (fork() < 0) printf("fork: %s\n", strerror(errno));
  fflush(stdout);
  for (;;) hoard = NULL;
}
