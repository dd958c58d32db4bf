/* system and popen. They run /bin/sh, which exists only if the host or the file system provides one. */
#include <fcntl.h>
#include <paths.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../syscall.h"
#include "spawn.h"

static int spawn_shell(pid_t *child, const char *command, const posix_spawn_file_actions_t *actions,
                       const posix_spawnattr_t *attributes) {
  char *arguments[] = {"sh", "-c", (char *)command, NULL};
  return posix_spawn(child, _PATH_BSHELL, actions, attributes, arguments, environ);
}

static int wait_for(pid_t child, int options) {
  int status, result;
  do result = INVOKE(options, __wakefd_wait4(child, &status, 0, NULL));
  while (result == -EINTR);
  return result < 0 ? __wakefd_fail(-result) : status;
}

/* The keyboard's signals are ignored while any thread is in `system`. */
static int running_commands;
static struct sigaction saved_interrupt, saved_quit;

static void end_command(void) {
  if (--running_commands > 0) return;
  sigaction(SIGINT, &saved_interrupt, NULL);
  sigaction(SIGQUIT, &saved_quit, NULL);
}

static void abandon_command(void *child) {
  kill((pid_t)child, SIGKILL);
  wait_for((pid_t)child, 0);
  end_command();
}

/* A cancelled caller takes its command with it. */
static int await_command(pid_t child) {
  int status;
  pthread_cleanup_push(abandon_command, (void *)child);
  status = wait_for(child, SETTLE_CANCEL);
  pthread_cleanup_pop(false);
  return status;
}

LIBC int system(const char *command) {
  if (!command) return system("exit 0") == 0;
  if (running_commands++ == 0) {
    sigaction(SIGINT, &(struct sigaction){.sa_handler = SIG_IGN}, &saved_interrupt);
    sigaction(SIGQUIT, &(struct sigaction){.sa_handler = SIG_IGN}, &saved_quit);
  }
  posix_spawnattr_t attributes = {.__flags = POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK};
  if (saved_interrupt.sa_handler != SIG_IGN) sigaddset(&attributes.__defaults, SIGINT);
  if (saved_quit.sa_handler != SIG_IGN) sigaddset(&attributes.__defaults, SIGQUIT);
  sigset_t only_child = {0};
  sigaddset(&only_child, SIGCHLD);
  sigprocmask(SIG_BLOCK, &only_child, &attributes.__mask);

  pid_t child;
  int error = spawn_shell(&child, command, NULL, &attributes);
  int status = error ? W_EXITCODE(EXEC_FAILED, 0) : await_command(child);

  end_command();
  sigprocmask(SIG_SETMASK, &attributes.__mask, NULL);
  if (error) errno = error;
  return status;
}

struct command_stream {
  struct command_stream *next;
  FILE *stream;
  int fd;
  pid_t child;
};

static struct command_stream *command_streams;

/* Starts the command with `fd` as its `standard_fd`, and without the streams of earlier commands. */
static int spawn_piped(pid_t *child, const char *command, int fd, int standard_fd) {
  posix_spawn_file_actions_t actions = {0};
  int error = 0;
  for (struct command_stream *other = command_streams; other && !error; other = other->next) {
    error = posix_spawn_file_actions_addclose(&actions, other->fd);
  }
  if (!error) error = posix_spawn_file_actions_adddup2(&actions, fd, standard_fd);
  if (!error) error = spawn_shell(child, command, &actions, NULL);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

LIBC FILE *popen(const char *command, const char *mode) {
  bool reads = strchr(mode, 'r'), writes = strchr(mode, 'w');
  if (reads == writes || mode[strspn(mode, "rwe")]) {
    errno = EINVAL;
    return NULL;
  }
  int fds[2];
  if (pipe2(fds, O_CLOEXEC) < 0) return NULL;
  int ours = fds[writes], theirs = fds[reads];
  pid_t child;
  struct command_stream *opened = malloc(sizeof *opened);
  FILE *stream = opened ? fdopen(ours, reads ? "r" : "w") : NULL;
  int error = stream ? spawn_piped(&child, command, theirs, reads ? STDOUT_FILENO : STDIN_FILENO) : ENOMEM;
  SYSCALL_RAW(close, theirs);
  if (error) {
    if (stream) fclose(stream);
    else SYSCALL_RAW(close, ours);
    free(opened);
    errno = error;
    return NULL;
  }
  *opened = (struct command_stream){command_streams, stream, ours, child};
  command_streams = opened;
  if (!strchr(mode, 'e')) fcntl(ours, F_SETFD, 0);
  return stream;
}

LIBC int pclose(FILE *stream) {
  struct command_stream **link = &command_streams;
  while (*link && (*link)->stream != stream) link = &(*link)->next;
  struct command_stream *closed = *link;
  if (!closed) return __wakefd_fail(ECHILD);
  pid_t child = closed->child;
  *link = closed->next;
  free(closed);
  fclose(stream);
  return wait_for(child, 0);
}
