/* The user and group databases. They are fixed, so that looking up a user needs no file system. */
#include <grp.h>
#include <pwd.h>
#include <string.h>
#include <unistd.h>

#include "../syscall.h"

#define COUNT 3

static struct passwd users[COUNT] = {
    {"root", "x", 0, 0, "root", "/", "/bin/sh"},
    {"user", "x", 1000, 1000, "user", "/", "/bin/sh"},
    {"nobody", "x", 65534, 65534, "nobody", "/nonexistent", "/usr/sbin/nologin"},
};

static char *no_members[1];
static struct group groups[COUNT] = {
    {"root", "x", 0, no_members},
    {"user", "x", 1000, no_members},
    {"nogroup", "x", 65534, no_members},
};

static int next_user, next_group;

LIBC struct passwd *getpwnam(const char *name) {
  for (int i = 0; i < COUNT; i++) {
    if (strcmp(users[i].pw_name, name) == 0) return &users[i];
  }
  return NULL;
}

LIBC struct passwd *getpwuid(uid_t id) {
  for (int i = 0; i < COUNT; i++) {
    if (users[i].pw_uid == id) return &users[i];
  }
  return NULL;
}

LIBC struct group *getgrnam(const char *name) {
  for (int i = 0; i < COUNT; i++) {
    if (strcmp(groups[i].gr_name, name) == 0) return &groups[i];
  }
  return NULL;
}

LIBC struct group *getgrgid(gid_t id) {
  for (int i = 0; i < COUNT; i++) {
    if (groups[i].gr_gid == id) return &groups[i];
  }
  return NULL;
}

/* The strings of an entry are constant, so the reentrant calls have no use for the caller's buffer. */

LIBC int getpwnam_r(const char *name, struct passwd *entry, char *buffer, size_t size, struct passwd **found) {
  (void)buffer, (void)size;
  if ((*found = getpwnam(name))) *found = memcpy(entry, *found, sizeof *entry);
  return 0;
}

LIBC int getpwuid_r(uid_t id, struct passwd *entry, char *buffer, size_t size, struct passwd **found) {
  (void)buffer, (void)size;
  if ((*found = getpwuid(id))) *found = memcpy(entry, *found, sizeof *entry);
  return 0;
}

LIBC int getgrnam_r(const char *name, struct group *entry, char *buffer, size_t size, struct group **found) {
  (void)buffer, (void)size;
  if ((*found = getgrnam(name))) *found = memcpy(entry, *found, sizeof *entry);
  return 0;
}

LIBC int getgrgid_r(gid_t id, struct group *entry, char *buffer, size_t size, struct group **found) {
  (void)buffer, (void)size;
  if ((*found = getgrgid(id))) *found = memcpy(entry, *found, sizeof *entry);
  return 0;
}

LIBC struct passwd *getpwent(void) {
  return next_user < COUNT ? &users[next_user++] : NULL;
}

LIBC int getpwent_r(struct passwd *entry, char *buffer, size_t size, struct passwd **found) {
  (void)buffer, (void)size;
  if ((*found = getpwent())) *found = memcpy(entry, *found, sizeof *entry);
  return *found ? 0 : ENOENT;
}

LIBC void setpwent(void) {
  next_user = 0;
}
LIBC void endpwent(void) __attribute__((alias("setpwent")));

LIBC struct group *getgrent(void) {
  return next_group < COUNT ? &groups[next_group++] : NULL;
}

LIBC int getgrent_r(struct group *entry, char *buffer, size_t size, struct group **found) {
  (void)buffer, (void)size;
  if ((*found = getgrent())) *found = memcpy(entry, *found, sizeof *entry);
  return *found ? 0 : ENOENT;
}

LIBC void setgrent(void) {
  next_group = 0;
}
LIBC void endgrent(void) __attribute__((alias("setgrent")));

/* No group lists members, so a user has only the given one. */
LIBC int getgrouplist(const char *user, gid_t group, gid_t *list, int *count) {
  (void)user;
  int capacity = *count;
  *count = 1;
  if (capacity < 1) return -1;
  *list = group;
  return 1;
}

LIBC int initgroups(const char *user, gid_t group) {
  (void)user;
  return setgroups(1, &group);
}

LIBC char *getlogin(void) {
  struct passwd *user = getpwuid(getuid());
  if (!user) errno = ENOENT;
  return user ? user->pw_name : NULL;
}
