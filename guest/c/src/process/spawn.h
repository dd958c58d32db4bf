/* What posix_spawn shares with its file actions, and with system and popen. */
#pragma once

#include <spawn.h>

/* The exit status of a child that could not exec, as in the shell. */
#define EXEC_FAILED 127

struct __spawn_action {
  struct __spawn_action *next;
  /* Runs in the child and returns a negative errno on failure. It must leave the descriptor `report` open.
   * It is a pointer so that only a program that adds a path action imports a path call. */
  int (*run)(const struct __spawn_action *action, int report);
  /* The descriptors that the action names, or -1. */
  int fd, source;
  int flags;
  mode_t mode;
  char path[];
};
