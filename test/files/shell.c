/* Runs its arguments as commands of one operand each, and prints what each gives or why it failed. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char buffer[65536];

static int cat(const char *path) {
  int fd = open(path, O_RDONLY), count = fd < 0 ? -1 : read(fd, buffer, sizeof buffer);
  return count < 0 ? -1 : printf("%.*s\n", count, buffer);
}

static int put(const char *path) {
  int fd = creat(path, 0644);
  return fd < 0 ? -1 : write(fd, "written", 7);
}

static int fill(const char *path) {
  int fd = creat(path, 0644), total = 0, count;
  while ((count = write(fd, buffer, sizeof buffer)) > 0) total += count;
  int error = errno;
  printf("%d\n", total);
  close(fd);
  errno = error;
  return -1;
}

/* Starts to read a directory through one descriptor after another. */
static int list_forever(const char *path) {
  for (;;) {
    DIR *listing = opendir(path);
    if (!listing || !readdir(listing)) return -1;
  }
}

static int run(const char *command, char **operands) {
  if (!strcmp(command, "cat")) return cat(*operands);
  if (!strcmp(command, "put")) return put(*operands);
  if (!strcmp(command, "fill")) return fill(*operands);
  if (!strcmp(command, "rm")) return remove(*operands);
  if (!strcmp(command, "mkdir")) return mkdir(*operands, 0755);
  if (!strcmp(command, "hold")) return open(*operands, O_RDONLY);
  if (!strcmp(command, "list-forever")) return list_forever(*operands);
  if (!strcmp(command, "stretch")) return truncate(*operands, 500 << 20);
  if (!strcmp(command, "reserve")) return fallocate(creat(*operands, 0644), FALLOC_FL_KEEP_SIZE, 0, 500 << 20);
  if (!strcmp(command, "cd")) return chdir(*operands);
  if (!strcmp(command, "mkfifo")) return mkfifo(*operands, 0644);
  if (!strcmp(command, "exec")) return execv(*operands, operands);
  /* Any other command says its operand, and waits for the host's answer. */
  return puts(*operands) < 0 ? -1 : read(0, buffer, 1);
}

int main(int count, char **args) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  for (int i = 1; i + 1 < count; i += 2) {
    if (run(args[i], args + i + 1) < 0) puts(strerror(errno));
  }
}
