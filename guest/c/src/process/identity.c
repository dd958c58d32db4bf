/* The ids of a process: its own, its group's, its session's and its user's. */
#include <grp.h>
#include <stdlib.h>
#include <unistd.h>

#include "../syscall.h"

#define UNCHANGED ((uid_t)-1)

LIBC pid_t getpid(void) {
  return SYSCALL(getpid);
}

LIBC pid_t getppid(void) {
  return SYSCALL(getppid);
}

LIBC pid_t gettid(void) {
  return SYSCALL(gettid);
}

LIBC pid_t getpgid(pid_t pid) {
  return SYSCALL(getpgid, pid);
}

LIBC int setpgid(pid_t pid, pid_t group) {
  return SYSCALL(setpgid, pid, group);
}

LIBC pid_t getpgrp(void) {
  return getpgid(0);
}

LIBC int setpgrp(void) {
  return setpgid(0, 0);
}

LIBC pid_t getsid(pid_t pid) {
  return SYSCALL(getsid, pid);
}

LIBC pid_t setsid(void) {
  return SYSCALL(setsid);
}

LIBC int getresuid(uid_t *real, uid_t *effective, uid_t *saved) {
  return SYSCALL(getresuid, real, effective, saved);
}

LIBC int getresgid(gid_t *real, gid_t *effective, gid_t *saved) {
  return SYSCALL(getresgid, real, effective, saved);
}

LIBC uid_t getuid(void) {
  uid_t real, other;
  getresuid(&real, &other, &other);
  return real;
}

LIBC uid_t geteuid(void) {
  uid_t effective, other;
  getresuid(&other, &effective, &other);
  return effective;
}

LIBC gid_t getgid(void) {
  gid_t real, other;
  getresgid(&real, &other, &other);
  return real;
}

LIBC gid_t getegid(void) {
  gid_t effective, other;
  getresgid(&other, &effective, &other);
  return effective;
}

LIBC int setuid(uid_t id) {
  return SYSCALL(setuid, id);
}

LIBC int setgid(gid_t id) {
  return SYSCALL(setgid, id);
}

LIBC int setreuid(uid_t real, uid_t effective) {
  return SYSCALL(setreuid, real, effective);
}

LIBC int setregid(gid_t real, gid_t effective) {
  return SYSCALL(setregid, real, effective);
}

LIBC int setresuid(uid_t real, uid_t effective, uid_t saved) {
  return SYSCALL(setresuid, real, effective, saved);
}

LIBC int setresgid(gid_t real, gid_t effective, gid_t saved) {
  return SYSCALL(setresgid, real, effective, saved);
}

LIBC int seteuid(uid_t id) {
  return id == UNCHANGED ? __wakefd_fail(EINVAL) : setresuid(UNCHANGED, id, UNCHANGED);
}

LIBC int setegid(gid_t id) {
  return id == UNCHANGED ? __wakefd_fail(EINVAL) : setresgid(UNCHANGED, id, UNCHANGED);
}

LIBC int getgroups(int count, gid_t groups[]) {
  return SYSCALL(getgroups, count, groups);
}

LIBC int setgroups(size_t count, const gid_t *groups) {
  return SYSCALL(setgroups, count, groups);
}

/* No exec gains privileges, so the environment is never suspect. */
LIBC char *secure_getenv(const char *name) {
  return getenv(name);
}
