/* The file actions of posix_spawn. */
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../syscall.h"
#include "spawn.h"

typedef struct __spawn_action action_t;

static int run_close(const action_t *action, int report) {
  (void)report;
  /* It is no error if the descriptor was not open. */
  __wakefd_close(action->fd);
  return 0;
}

static int run_closefrom(const action_t *action, int report) {
  if (report < action->fd) return __wakefd_close_range(action->fd, ~0U, 0);
  __wakefd_close_range(action->fd, report - 1, 0);
  return __wakefd_close_range(report + 1, ~0U, 0);
}

static int run_dup2(const action_t *action, int report) {
  (void)report;
  if (action->source == action->fd) return __wakefd_fcntl(action->fd, F_SETFD, 0);
  return __wakefd_dup2(action->source, action->fd);
}

static int run_open(const action_t *action, int report) {
  (void)report;
  __wakefd_close(action->fd);
  int opened = SYSCALL_RAW(openat, AT_FDCWD, action->path, action->flags, action->mode);
  if (opened < 0 || opened == action->fd) return opened;
  int result = __wakefd_dup2(opened, action->fd);
  __wakefd_close(opened);
  return result;
}

static int run_chdir(const action_t *action, int report) {
  (void)report;
  return __wakefd_chdir(action->path);
}

static int run_fchdir(const action_t *action, int report) {
  (void)report;
  return __wakefd_fchdir(action->fd);
}

static bool is_in_range(int fd) {
  return fd >= 0 && fd < getdtablesize();
}

static int add(posix_spawn_file_actions_t *actions, action_t action, const char *path) {
  action_t *added = malloc(sizeof *added + strlen(path) + 1);
  if (!added) return ENOMEM;
  *added = action;
  strcpy(added->path, path);
  if (actions->__last) actions->__last->next = added;
  else actions->__first = added;
  actions->__last = added;
  return 0;
}

LIBC int posix_spawn_file_actions_init(posix_spawn_file_actions_t *actions) {
  *actions = (posix_spawn_file_actions_t){0};
  return 0;
}

LIBC int posix_spawn_file_actions_destroy(posix_spawn_file_actions_t *actions) {
  for (action_t *action = actions->__first, *next; action; action = next) {
    next = action->next;
    free(action);
  }
  return posix_spawn_file_actions_init(actions);
}

LIBC int posix_spawn_file_actions_addopen(posix_spawn_file_actions_t *actions, int fd, const char *path, int flags,
                                          mode_t mode) {
  if (!is_in_range(fd)) return EBADF;
  return add(actions, (action_t){.run = run_open, .fd = fd, .source = -1, .flags = flags, .mode = mode}, path);
}

LIBC int posix_spawn_file_actions_addclose(posix_spawn_file_actions_t *actions, int fd) {
  return is_in_range(fd) ? add(actions, (action_t){.run = run_close, .fd = fd, .source = -1}, "") : EBADF;
}

LIBC int posix_spawn_file_actions_addclosefrom_np(posix_spawn_file_actions_t *actions, int fd) {
  return is_in_range(fd) ? add(actions, (action_t){.run = run_closefrom, .fd = fd, .source = -1}, "") : EBADF;
}

LIBC int posix_spawn_file_actions_adddup2(posix_spawn_file_actions_t *actions, int source, int fd) {
  if (!is_in_range(source) || !is_in_range(fd)) return EBADF;
  return add(actions, (action_t){.run = run_dup2, .fd = fd, .source = source}, "");
}

LIBC int posix_spawn_file_actions_addchdir_np(posix_spawn_file_actions_t *actions, const char *path) {
  return add(actions, (action_t){.run = run_chdir, .fd = -1, .source = -1}, path);
}

LIBC int posix_spawn_file_actions_addfchdir_np(posix_spawn_file_actions_t *actions, int fd) {
  return is_in_range(fd) ? add(actions, (action_t){.run = run_fchdir, .fd = fd, .source = -1}, "") : EBADF;
}
