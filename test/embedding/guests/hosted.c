/* Uses all that a WASI runtime supplies, and then what none does: a thread, a timer, a signal handler and fork. */
#include <dirent.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static int bell;

static void ring(int number) {
  eventfd_write(bell, number);
}

static void *listen_for_bell(void *heard) {
  eventfd_read(bell, heard);
  return NULL;
}

static void use_files(void) {
  static char large[300000];
  char line[64] = "";
  fgets(line, sizeof line, fopen("/data/in.txt", "r"));
  printf("file %s\n", line);
  if (mkdir("/data/made", 0777)) perror("mkdir");
  FILE *out = fopen("/data/made/draft", "w");
  memset(large, 'x', sizeof large);
  if (!out || fwrite(large, sizeof large, 1, out) != 1 || fclose(out)) perror("write");
  if (rename("/data/made/draft", "/data/made/out.txt")) perror("rename");
  DIR *directory = opendir("/data/made");
  for (struct dirent *entry; (entry = readdir(directory));) {
    if (entry->d_name[0] != '.') printf("made %s\n", entry->d_name);
  }
}

int main(int count, char **arguments) {
  bell = eventfd(0, 0);
  eventfd_t heard = 0;
  if (strcmp(arguments[1], "hang") == 0) eventfd_read(bell, &heard);
  if (strcmp(arguments[1], "crash") == 0) abort();
  if (strcmp(arguments[1], "return") == 0) return 0;

  char line[64] = "";
  poll(&(struct pollfd){.fd = 0, .events = POLLIN}, 1, -1);
  fgets(line, sizeof line, stdin);
  printf("%d %s, input %s", count, arguments[1], line);
  use_files();

  pthread_t thread;
  signal(SIGALRM, ring);
  pthread_create(&thread, NULL, listen_for_bell, &heard);
  ualarm(5000, 0);
  pthread_join(thread, NULL);
  printf("signal %d\n", (int)heard);

  fflush(stdout);
  if (fork() == 0) return fprintf(stderr, "child sees %s\n", getenv("COLOUR")) < 0;
  wait(NULL);
  return 3;
}
